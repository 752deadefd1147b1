"""End a job early, and delete what is no longer to be kept."""

from datetime import timedelta
from functools import partial
from uuid import UUID

from django.db import transaction
from django.db.models import Min
from django.utils import timezone

from graybox import GrayboxError
from graybox_guides.background.faults import log_failure
from graybox_guides.history.expiry import delete_dry_runs, delete_expired_history, dry_runs
from graybox_guides.jobs.models import Job, JobStatus, retention
from graybox_guides.jobs.storage import folders, is_untouched_since, remove_files
from graybox_guides.tables.cleanup import delete_unused_uploads

_LONGEST_UPLOAD = timedelta(hours=1)
"""Files with no job, and no write for this long, are not an upload that is still arriving."""


class WrongStatusError(GrayboxError):
    """The job is not in a state for that."""


def fail(job: Job, reason: str) -> None:
    """For a job that is locked. It keeps its counts so far, and none of its files."""
    job.status, job.reason, job.finished_at = JobStatus.FAILED, reason, timezone.now()
    job.save()
    job.steps.all().delete()
    transaction.on_commit(partial(discard_files, job.id))


@transaction.atomic
def cancel(job: Job) -> Job:
    current = Job.objects.select_for_update().filter(pk=job.pk).first()
    if current is None or current.status == JobStatus.DONE:
        raise WrongStatusError("The job has ended, so it cannot be cancelled.")
    if current.status != JobStatus.FAILED:
        fail(current, "It was cancelled.")
    return current


@transaction.atomic
def delete(job: Job) -> None:
    if current := Job.objects.select_for_update().filter(pk=job.pk).first():
        transaction.on_commit(partial(discard_files, job.id))
        current.delete()


def discard_files(job_id: UUID) -> None:
    try:
        remove_files(job_id)
    except Exception as error:  # noqa: BLE001 - each storage has its own errors, and `delete_strays` tries again
        log_failure(f"deleting the files of job {job_id}", error)


def delete_expired() -> None:
    for job in Job.objects.filter(finished_at__lte=timezone.now() - retention()):
        delete(job)


def delete_old_history() -> None:
    delete_expired_history()
    present = dry_runs()
    unfinished = Job.objects.filter(finished_at=None).values_list("id", flat=True)
    delete_dry_runs(present - set(map(str, unfinished)))


def delete_unread_rows() -> None:
    delete_unused_uploads(Job.objects.filter(finished_at=None).aggregate(oldest=Min("created_at"))["oldest"])


def delete_strays() -> None:
    """Files that a crash left behind, in the middle of an upload or of a deletion."""
    present = set(folders())
    for job_id in present - set(Job.objects.exclude(status=JobStatus.FAILED).values_list("id", flat=True)):
        if is_untouched_since(job_id, timezone.now() - _LONGEST_UPLOAD):
            discard_files(job_id)
