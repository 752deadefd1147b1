"""Which of the jobs' steps is next, and whether it is still this worker's."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from graybox_guides.background.leases import LeaseLostError, leased, take_first
from graybox_guides.jobs.models import READING, Job, JobStatus, Step


def due_steps() -> QuerySet[Step]:
    """The lowest number first, so that a small job does not wait for the end of a large one.

    With history, a part waits for the one before it: what comes first in the file has to be remembered first.
    """
    unjudged = Step.objects.filter(job__history_days__isnull=False, number__gt=READING, due_at__isnull=False)
    must_wait = Exists(unjudged.filter(job=OuterRef("job"), number=OuterRef("number") - 1))
    return Step.objects.filter(~must_wait, due_at__lte=timezone.now()).order_by("number", "pk")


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
def while_unfinished(job: Job) -> Iterator[None]:
    """A transaction that cancelling has to wait for, so nothing is added to the history after it is withdrawn."""
    with transaction.atomic():
        if not Job.objects.select_for_update().filter(pk=job.pk, finished_at=None).order_by().values_list("pk"):
            raise LeaseLostError
        yield
