"""What the actions share."""

from django.contrib.auth.models import User

from graybox import GrayboxError
from graybox_guides.authoring.models import AuditEntry, Guide, Status, Version


class RefusedError(GrayboxError):
    """The action cannot be taken as things stand. Nothing has changed."""


def locked(version: Version, *statuses: Status) -> Version:
    """The version as it is now, held until the transaction ends."""
    current = Version.objects.select_for_update(no_key=True).filter(pk=version.pk).first()
    if current is None:
        raise RefusedError("This draft has been discarded.")
    if current.status not in statuses:
        advice = " Start a new draft to change it." if current.is_released else ""
        raise RefusedError(f"{current} is {current.get_status_display().lower()} now.{advice}")
    return current


def lock_guides(*guide_ids: str) -> None:
    """Hold their timelines still until the transaction ends. Taken before any version's lock, and in one order."""
    list(Guide.objects.filter(pk__in=guide_ids).order_by("pk").select_for_update(no_key=True))


def record(by: User | None, action: str, subject: object, detail: str = "") -> None:
    """Without a user, it was the loading of plugins."""
    version = subject if isinstance(subject, Version) else None
    who = by.get_username() if by else "(plugins)"
    AuditEntry.objects.create(who=who, action=action, subject=str(subject), detail=detail, version=version)
