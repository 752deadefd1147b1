"""Send a draft for review, and approve or return it. Nothing in it can change while it is in review."""

import hashlib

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
    if version.has_missed_its_date:
        raise RefusedError("Its effective date has passed. Choose a later one, or none to start on publication.")
    version.status = Status.IN_REVIEW
    version.save()
    record(by, "sent for review", version, comment)


@transaction.atomic
def approve(version: Version, *, by: User, seen: str, comment: str = "") -> None:
    """`seen` is the `fingerprint` of the draft as the reviewer read it."""
    Right.REVIEW.demand(by)
    version = locked(version, Status.IN_REVIEW)
    if is_own_work(version, by):
        raise RefusedError("You worked on this draft, so another reviewer has to approve it.")
    replaced = version.guide.timeline().replaced_by(version)
    if seen != _fingerprint(version, replaced):
        raise RefusedError(
            "The draft, its details or the version that it replaces has changed since you opened it. Read it again."
        )
    if reasons := obstacles(version):
        raise RefusedError(f"It cannot be approved. {reasons[0]}")
    version.approved_by, version.approved_against = by, replaced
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


def fingerprint(version: Version) -> str:
    """Stands for all that an approval covers: text, base, label, date, change controls and the version replaced."""
    return _fingerprint(version, version.guide.timeline().replaced_by(version))


def is_own_work(version: Version, user: User) -> bool:
    return not settings.GRAYBOX_ALLOW_SELF_REVIEW and version.saves.filter(author=user, is_set_aside=False).exists()


def _fingerprint(version: Version, replaced: Version | None) -> str:
    controls = list(version.change_controls.values_list("number", "reason"))
    terms = version.digest, version.base_id, version.label, version.effective_date, controls, replaced and replaced.pk
    return hashlib.sha256(repr(terms).encode()).hexdigest()


def _reopen(version: Version) -> Version:
    version = locked(version, Status.IN_REVIEW)
    version.status, version.approved_by, version.approved_against = Status.DRAFT, None, None
    version.save()
    return version
