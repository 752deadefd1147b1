"""Discard a draft, and bring it back. A colleague may be typing in it, so its rows are kept aside for a while."""

from datetime import timedelta

from django.contrib.auth.models import User
from django.core import serializers
from django.db import transaction
from django.db.models import Max
from django.utils import timezone

from graybox_guides.authoring.actions.common import RefusedError, locked, record
from graybox_guides.authoring.models import AuditEntry, DiscardedDraft, Guide, Status, Version
from graybox_guides.authoring.roles import Right

KEPT_FOR = timedelta(days=30)


@transaction.atomic
def discard(version: Version, *, by: User) -> None:
    Right.EDIT.demand(by)
    version = locked(version, Status.DRAFT)
    if version.saves.exclude(author=by).exclude(author=None).exists() and not Right.PUBLISH.is_held_by(by):
        raise RefusedError(
            "Others have worked on this draft, so only an analyst who is also a publisher can discard it."
        )
    record(by, "discarded", version)
    guide = version.guide
    DiscardedDraft.objects.filter(discarded_at__lt=timezone.now() - KEPT_FOR).delete()
    DiscardedDraft.objects.create(
        id=version.pk,
        name=str(version),
        discarded_by=by.get_username(),
        rows=serializers.serialize("json", [guide, version, *version.saves.all(), *version.change_controls.all()]),
        audit_entry_ids=list(version.audit_entries.values_list("pk", flat=True)),
    )
    version.delete()
    if not guide.versions.exists():
        guide.delete()


@transaction.atomic
def bring_back(discarded: DiscardedDraft, *, by: User) -> None:
    """At its old address and with all its saves, so that a page which was open on it can still be saved."""
    Right.EDIT.demand(by)
    if not DiscardedDraft.objects.filter(pk=discarded.pk).delete()[0]:
        return  # someone else has just done so
    guide, draft, *others = serializers.deserialize("json", discarded.rows, ignorenonexistent=True)
    assert isinstance(draft.object, Version)
    if not Guide.objects.select_for_update().filter(pk=guide.object.pk).first():
        guide.save()
    siblings = Version.objects.filter(guide=guide.object.pk)
    draft.object.number = (siblings.aggregate(last=Max("number"))["last"] or 0) + 1
    for row in (draft, *others):
        row.save()
    AuditEntry.objects.filter(pk__in=discarded.audit_entry_ids).update(version=draft.object)
    record(by, "brought back", draft.object, f"{discarded.discarded_by} had discarded it.")
