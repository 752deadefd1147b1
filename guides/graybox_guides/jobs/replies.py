"""A job's 997 and rejects. Each is written at its first download and stored, so it is the same bytes ever after."""

from collections.abc import Callable
from itertools import count
from tempfile import TemporaryFile
from typing import IO

from django.db import transaction

from graybox.validation import RejectWriter, acknowledge, all_findings
from graybox.x12 import (
    AcknowledgmentWriter,
    DecodedText,
    Interchange,
    ReplyFile,
    ReplyNumbers,
    counted_on,
    read,
)
from graybox_guides.background.storage import storage
from graybox_guides.history.control_numbers import next_history_number, site_numbering
from graybox_guides.jobs.ending import WrongStatusError, discard_files
from graybox_guides.jobs.judging import validation_for
from graybox_guides.jobs.models import Job
from graybox_guides.jobs.results import Results
from graybox_guides.jobs.storage import store


def acknowledgment(results: Results) -> IO[bytes]:
    """Raises GrayboxError if the upload has no envelope."""
    return _stored_reply(results, "997", _write_acknowledgment)


def rejects(results: Results) -> IO[bytes]:
    """Raises GrayboxError if the job's guides define none."""
    return _stored_reply(results, "reject", _write_rejects)


def _stored_reply(results: Results, name: str, write: Callable[[Results, DecodedText, ReplyFile], None]) -> IO[bytes]:
    job = results.job
    if name not in job.replies:
        with TemporaryFile() as file, storage().open(job.upload) as upload:
            text = DecodedText(upload)
            write(results, text, ReplyFile(file, text.single_bytes))
            file.seek(0)
            job = _recorded(job, name, store(job.id, name, file))
    return storage().open(job.replies[name])


def _recorded(job: Job, name: str, file: str) -> Job:
    """Of simultaneous first downloads, all send the file that is recorded first."""
    with transaction.atomic():
        if current := Job.objects.select_for_update().filter(pk=job.pk).first():
            current.replies.setdefault(name, file)
            current.save(update_fields=["replies"])
    if current is None:
        discard_files(job.id)
        raise WrongStatusError("The job has just been deleted.")
    if current.replies[name] != file:
        storage().delete(file)
    return current


def _write_acknowledgment(results: Results, upload: DecodedText, out: ReplyFile) -> None:
    for _ in upload:  # read only to learn which characters came as one byte
        pass
    job = results.job
    writer = AcknowledgmentWriter(out, validation_for(job).standard, _numbers(job, "997", job.control_number))
    for outcome in results.outcomes():
        acknowledge(outcome, writer)
    writer.finish()


def _write_rejects(results: Results, upload: DecodedText, out: ReplyFile) -> None:
    """From the stored findings, and the requests read again."""
    job, validation = results.job, validation_for(results.job)
    # The 997 may count one number on from the caller's for each interchange.
    first = job.control_number and counted_on(
        job.control_number, sum(isinstance(outcome, Interchange) for outcome in results.outcomes())
    )
    writer = RejectWriter(out, validation.drafter(), _numbers(job, "reject", first))
    for request, result in results.paired(read(upload, validation.chooser.covered)):
        if not result.valid:
            writer.add(request, all_findings(result))
    writer.finish()


def _numbers(job: Job, reply: str, first: int | None) -> ReplyNumbers:
    numbering = site_numbering()
    if job.dry_run or not job.history_days:
        return ReplyNumbers(first, numbering)
    positions = count()

    def recorded_number(_: Interchange) -> int:
        """So that a download which is cut short, or races another, leaves no gap in the sequence."""
        new = {"number": next_history_number}
        return job.reply_numbers.get_or_create(reply=reply, position=next(positions), defaults=new)[0].number

    # If release 0.1 has sent this reply, its groups were numbered without the counter.
    was_sent = job.reply_numbers.filter(reply=reply).exists()
    counter = None if was_sent else numbering.counter
    return ReplyNumbers(first, numbering._replace(counter=counter, sequence=recorded_number))
