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
from graybox_guides.history.store import withdraw
from graybox_guides.jobs.models import Job, JobStatus, retention
from graybox_guides.jobs.storage import folders, has_files, is_untouched_since, remove_files
from graybox_guides.tables.cleanup import delete_unused_uploads

FILES_GONE = "The job's files are gone from the storage, as after a restore without them. Send the file again."

_LONGEST_UPLOAD = timedelta(hours=1)
"""Files with no job, and no write for this long, are not an upload that is still arriving."""


class WrongStatusError(GrayboxError):
    """The job is not in a state for that."""


class FilesGoneError(GrayboxError):
    """The job is in the database, but its files are not in the storage."""


def has_its_files(job: Job) -> bool:
    """Until it is done its parts come and go, so only what was sent is looked for."""
    names = [job.upload, job.request]
    if job.status == JobStatus.DONE:
        names += [*job.replies.values(), *job.steps.values_list("file", flat=True)]
    return has_files(job.id, filter(None, names))


def require_files(job: Job) -> None:
    """Before any of an answer is sent, since a download cannot fail cleanly halfway."""
    if not has_its_files(job):
        raise FilesGoneError(FILES_GONE)


def fail(job: Job, reason: str) -> None:
    """For a job that is locked. It keeps its counts so far, but none of its files and nothing in the history."""
    _withdraw_history(job)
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
        current.cancelled = True
        fail(current, "It was cancelled.")
    return current


@transaction.atomic
def delete(job: Job) -> None:
    if current := Job.objects.select_for_update().filter(pk=job.pk).first():
        transaction.on_commit(partial(discard_files, job.id))
        _withdraw_history(current)
        current.delete()


def free_idempotency_key(job: Job) -> bool:
    """If the job has no results to give and never will, so that its file can be sent again."""
    if job.status != JobStatus.FAILED and has_its_files(job):
        return False
    with transaction.atomic():
        if unfinished := Job.objects.select_for_update().filter(pk=job.pk, finished_at=None).first():
            fail(unfinished, FILES_GONE)
        Job.objects.filter(pk=job.pk).update(idempotency_key="")
    return True


def _withdraw_history(job: Job) -> None:
    """A job that gives no verdicts must not make repeats of what it was sent."""
    if job.key_id and job.history_days and job.status == JobStatus.RUNNING:
        withdraw(job.key_id, job.id.hex, job.created_at)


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
