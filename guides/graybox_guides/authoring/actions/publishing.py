"""Put a version in force, retire one, and choose who may read a guide."""

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from graybox.findings import counted
from graybox_guides.authoring.actions.common import RefusedError, locked, record
from graybox_guides.authoring.compiling import compiled
from graybox_guides.authoring.models import Guide, Status, Version
from graybox_guides.authoring.roles import Right


def obstacles(version: Version) -> list[str]:
    """What its author must mend before it can be published."""
    reasons = []
    if mistakes := compiled(version).mistakes:
        reasons.append(f"Its text has {counted(len(mistakes), 'mistake')}. {mistakes[0]}")
    elif errors := compiled(version).errors():
        reasons.append(f"Its check finds {counted(len(errors), 'error')}. {errors[0]}")
    if Version.objects.released().filter(guide=version.guide, label=version.label).exists():
        reasons.append(f'The label "{version.label}" has been published before. Give this version its own.')
    return reasons


@transaction.atomic
def publish(version: Version, *, by: User, comment: str = "") -> Version:
    Right.PUBLISH.demand(by)
    guide = Guide.objects.select_for_update().get(pk=version.guide_id)
    version = locked(version, Status.IN_REVIEW)
    if version.approved_by is None:
        raise RefusedError("A reviewer has to approve it first.")
    if (latest := guide.latest_published()) != version.follows:
        raise RefusedError(f"The published version is now {latest}, so the changes differ. Have it approved again.")
    if reasons := obstacles(version):
        raise RefusedError(f"It cannot be published. {reasons[0]}")
    release(version, by, comment)
    return version


def release(version: Version, by: User | None, comment: str) -> None:
    """Never backdated: what was in force on a past day stays so."""
    today, guide = timezone.localdate(), version.guide
    version.follows = guide.latest_published()
    version.status, version.published_at = Status.PUBLISHED, timezone.now()
    version.effective_date = max(version.effective_date or today, today)
    version.save()
    text = compiled(version)
    guide.title, guide.market = text.listing.title, text.listing.market or ""
    guide.is_library = text.text.heading.kind == "library"
    guide.save(update_fields=["title", "market", "is_library"])
    record(by, "published", version, f"Effective {version.effective_date}. {comment}".strip())


@transaction.atomic
def retire(version: Version, *, by: User, comment: str = "") -> None:
    """If it was in force, the published version before it takes over."""
    Right.PUBLISH.demand(by)
    version = locked(version, Status.PUBLISHED)
    version.status, version.retired_on = Status.RETIRED, timezone.localdate()
    version.save()
    record(by, "retired", version, comment)


@transaction.atomic
def set_private(guide: Guide, is_private: bool, *, by: User) -> None:
    Right.PUBLISH.demand(by)
    Guide.objects.filter(pk=guide.pk).update(is_private=is_private)
    record(by, "made private" if is_private else "made public", guide)
