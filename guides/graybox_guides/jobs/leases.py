"""Give each step to one worker at a time, and to another if that one falls silent."""

import threading
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta
from typing import TypeVar

from django.conf import settings
from django.db import Error, connection, transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from graybox_guides.jobs.models import READING, Job, JobStatus, Leased, Step

_Work = TypeVar("_Work", bound=Leased)


class LeaseLostError(Exception):
    """The step has gone to another worker, or its job has been cancelled or deleted."""


def due_steps() -> QuerySet[Step]:
    """The lowest number first, so that a small job does not wait for the end of a large one.

    With history, a part waits for the one before it: what comes first in the file has to be remembered first.
    """
    unjudged = Step.objects.filter(job__history_days__isnull=False, number__gt=READING, due_at__isnull=False)
    must_wait = Exists(unjudged.filter(job=OuterRef("job"), number=OuterRef("number") - 1))
    return Step.objects.filter(~must_wait, due_at__lte=timezone.now()).order_by("number", "pk")


def take_first(due: QuerySet[_Work]) -> _Work | None:
    with transaction.atomic():
        step = due.select_for_update(skip_locked=True).first()
        if step:
            step.lease, step.due_at, step.attempts = uuid.uuid4(), _in_leases(1), step.attempts + 1
            step.save(update_fields=["lease", "due_at", "attempts"])
    return step


def take_step() -> Step | None:
    if step := take_first(due_steps()):
        Job.objects.filter(pk=step.job_id, status=JobStatus.QUEUED).update(status=JobStatus.RUNNING)
    return step


@contextmanager
def holding(step: Step) -> Iterator[Job]:
    """A transaction in which the step is still this worker's. Gives its job as it is now, locked."""
    with transaction.atomic():
        job = Job.objects.select_for_update().filter(pk=step.job_id).first()
        if job is None or leased(step).select_for_update().first() is None:
            raise LeaseLostError
        yield job


@contextmanager
def renewing(step: Leased) -> Iterator[None]:
    """Keeps the lease for as long as this process lives, however slow the step."""
    has_ended = threading.Event()

    def renew() -> None:
        while not has_ended.wait(settings.GRAYBOX_JOB_LEASE_SECONDS / 3):
            with suppress(Error):  # at worst, the step is done twice
                leased(step).update(due_at=_in_leases(1))
            connection.close()

    threading.Thread(target=renew, name="job-lease", daemon=True).start()
    try:
        yield
    finally:
        has_ended.set()


def postpone(step: Leased) -> None:
    """For longer after each attempt, so that a passing fault has time to pass and other jobs go ahead."""
    leased(step).update(lease=None, due_at=_in_leases(2**step.attempts / 16))


def end_all_leases(model: type[Leased] = Step) -> None:
    model._default_manager.exclude(lease=None).update(lease=None, due_at=timezone.now())


def leased(step: _Work) -> QuerySet[_Work]:
    return type(step)._default_manager.filter(pk=step.pk, lease=step.lease)


def _in_leases(count: float) -> datetime:
    return timezone.now() + timedelta(seconds=count * settings.GRAYBOX_JOB_LEASE_SECONDS)
