"""Send a draft for review, and approve or return it. Its text cannot change while it is in review."""

from django.conf import settings
from django.contrib.auth.models import User
from django.db import transaction

from graybox_guides.authoring.actions.common import RefusedError, locked, record
from graybox_guides.authoring.actions.publishing import obstacles
from graybox_guides.authoring.models import Status, Version
from graybox_guides.authoring.roles import Right


@transaction.atomic
def submit(version: Version, *, by: User, comment: str = "") -> None:
    Right.EDIT.demand(by)
    version = locked(version, Status.DRAFT)
    if reasons := obstacles(version):
        raise RefusedError(f"It cannot go to review yet. {reasons[0]}")
    version.status = Status.IN_REVIEW
    version.save()
    record(by, "sent for review", version, comment)


@transaction.atomic
def approve(version: Version, *, by: User, revision: int, comment: str = "") -> None:
    """`revision` is the save that the reviewer read."""
    Right.REVIEW.demand(by)
    version = locked(version, Status.IN_REVIEW)
    if is_own_work(version, by):
        raise RefusedError("You worked on this draft, so another reviewer has to approve it.")
    if revision != version.revision:
        raise RefusedError("The draft has changed since you opened it. Read the changes again.")
    version.approved_by, version.follows = by, version.guide.latest_published()
    version.save()
    record(by, "approved", version, comment)


@transaction.atomic
def return_to_author(version: Version, *, by: User, comment: str) -> None:
    Right.REVIEW.demand(by)
    if not comment.strip():
        raise RefusedError("Say in a comment what the author should change.")
    record(by, "returned", _reopen(version), comment)


@transaction.atomic
def withdraw(version: Version, *, by: User, comment: str = "") -> None:
    Right.EDIT.demand(by)
    record(by, "withdrew from review", _reopen(version), comment)


def is_own_work(version: Version, user: User) -> bool:
    return not settings.GRAYBOX_ALLOW_SELF_REVIEW and version.saves.filter(author=user, is_set_aside=False).exists()


def _reopen(version: Version) -> Version:
    version = locked(version, Status.IN_REVIEW)
    version.status, version.approved_by = Status.DRAFT, None
    version.save()
    return version
