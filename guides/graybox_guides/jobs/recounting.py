"""Count, from their results, what release 0.1 did not count of its jobs."""

from contextlib import suppress

from graybox import GrayboxError
from graybox_guides.background.storage import stored
from graybox_guides.jobs.counts import count_transactions
from graybox_guides.jobs.models import Job, JobStatus
from graybox_guides.jobs.results import Results, transactions_in

_COUNTS = ("partly_checked", "broken_rules", "unchecked_rules", "senders")


def recount(job: Job) -> None:
    """Raises GrayboxError if its results cannot be read."""
    if job.partly_checked is None and job.status == JobStatus.DONE:
        counts = Job()
        for step in Results(job).steps:
            count_transactions(list(transactions_in(stored(step.file))), counts)
        Job.objects.filter(pk=job.pk).update(**{name: getattr(counts, name) for name in _COUNTS})
        for name in _COUNTS:
            setattr(job, name, getattr(counts, name))


def recount_stored_jobs() -> None:
    for job in Job.objects.filter(status=JobStatus.DONE, partly_checked=None):
        with suppress(GrayboxError):  # its files are gone, and its page says so
            recount(job)
