"""Give each piece of work to one worker at a time, and to another if that one falls silent."""

import uuid
from datetime import datetime, timedelta
from typing import TypeVar

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from graybox_guides.background.models import Leased

Work = TypeVar("Work", bound=Leased)


class LeaseLostError(Exception):
    """The work has gone to another worker, or has been cancelled or deleted."""


def take_first(due: QuerySet[Work]) -> Work | None:
    with transaction.atomic():
        work = due.select_for_update(skip_locked=True).first()
        if work:
            work.lease, work.due_at, work.attempts = uuid.uuid4(), _in_leases(1), work.attempts + 1
            work.save(update_fields=["lease", "due_at", "attempts"])
    return work


def leased(work: Work) -> QuerySet[Work]:
    """Its row, for as long as the lease is this worker's."""
    return type(work)._default_manager.filter(pk=work.pk, lease=work.lease)


def renew(work: Leased) -> None:
    leased(work).update(due_at=_in_leases(1))


def postpone(work: Leased) -> None:
    """For longer after each attempt, so that a passing fault has time to pass and other work goes ahead."""
    leased(work).update(lease=None, due_at=_in_leases(2**work.attempts / 16))


def end_all_leases(model: type[Leased]) -> None:
    model._default_manager.exclude(lease=None).update(lease=None, due_at=timezone.now())


def _in_leases(count: float) -> datetime:
    return timezone.now() + timedelta(seconds=count * settings.GRAYBOX_JOB_LEASE_SECONDS)
