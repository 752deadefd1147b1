"""A document lasts as long as any draft or version that was made of it, and then goes with all that was kept of it."""

from datetime import timedelta

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from graybox_guides.authoring.actions.discarding import KEPT_FOR
from graybox_guides.authoring.models import DiscardedDraft, Version
from graybox_guides.background.storage import storage
from graybox_guides.imports.files import delete_folder, folders, names_in
from graybox_guides.imports.models import Document, FoundGuide, Step

WAITS_FOR = timedelta(days=7)
"""How long a document is kept if no draft is made of it."""

_LONGEST_UPLOAD = timedelta(hours=1)


def in_use() -> QuerySet[FoundGuide]:
    return FoundGuide.objects.filter(_has_its_version())


def delete_unused_documents() -> None:
    now = timezone.now()
    Step.objects.exclude(_has_its_version()).delete()
    with transaction.atomic():
        # Locked first, so that a draft which is being made of one is seen.
        old = list(Document.objects.filter(created_at__lt=now - WAITS_FOR).select_for_update().values_list("pk"))
        Document.objects.filter(pk__in=[pk for (pk,) in old]).exclude(guides__in=in_use()).delete()
    for folder in set(folders()) - set(Document.objects.values_list("folder", flat=True)):
        # A newer file may be one whose document is about to be recorded.
        if all(storage().get_modified_time(name) < now - _LONGEST_UPLOAD for name in names_in(folder)):
            delete_folder(folder)


def _has_its_version() -> Q:
    """Or one that was discarded, and can still be brought back."""
    discarded = DiscardedDraft.objects.filter(discarded_at__gte=timezone.now() - KEPT_FOR)
    return Q(version_id__in=Version.objects.values("pk")) | Q(version_id__in=discarded.values("pk"))
