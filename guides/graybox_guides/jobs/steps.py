"""Do a job's steps: read the upload into parts, and judge each part.

A step stores a file, then records it in one transaction under its lease. So it counts once, however often it runs.
"""

import io
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache, partial
from itertools import islice

from django.conf import settings
from django.utils import timezone

from graybox.validation import Unpacker, capped, pack_events, pack_outcomes
from graybox.x12 import Event, Transaction
from graybox_guides.background.attempts import attempt, with_progress
from graybox_guides.background.leases import LeaseLostError
from graybox_guides.background.storage import storage
from graybox_guides.jobs.counts import count_part
from graybox_guides.jobs.ending import FILES_GONE, fail, has_its_files
from graybox_guides.jobs.judging import validation_for
from graybox_guides.jobs.leases import holding, take_step
from graybox_guides.jobs.models import READING, Job, JobStatus, Step
from graybox_guides.jobs.storage import remove_files, store
from graybox_guides.metrics.verdicts import count_job_part

_MOST_EVENTS = 5000
"""In one part. Tiny transactions can each have many findings, so bytes alone would not bound its memory."""
_LEAST_CAP = 1000
_BYTES_FOR_A_FINDING = 100

_validation_for = lru_cache(maxsize=2)(validation_for)  # so that a request is not read again for each part


def do_next_step(wake_another: Callable[[], None] = lambda: None) -> bool:
    """False if no step is due. `wake_another` is called whenever there is a new part to judge."""
    step = take_step()
    if step is None:
        _validation_for.cache_clear()
        return False
    do = partial(_read, step, wake_another) if step.number == READING else partial(_judge, step)
    attempt(step, do, _give_up)
    return True


def _give_up(step: Step, fault: str) -> None:
    doing = "Reading the upload" if step.number == READING else f"Judging part {step.number}"
    reason = f"{doing} {fault}"
    with suppress(Exception):  # the storage may be what failed
        reason = reason if has_its_files(step.job) else FILES_GONE
    with holding(step) as job:
        fail(job, reason)


def _read(step: Step, wake_another: Callable[[], None]) -> None:
    """Envelopes are checked here, in one pass. After a crash it passes over what is already in parts."""
    validation = _validation_for(step.job)
    with storage().open(step.job.upload) as upload:
        events = islice(with_progress(validation.events(upload)), step.events, None)
        for part, size in _parts(events):
            with _recording(step, "part", pack_events(part)) as (job, name):
                job.steps.create(number=job.steps.count(), file=name, size=size, due_at=timezone.now())
                step.events, step.attempts = step.events + len(part), 1  # attempts that got further do not count
                step.save(update_fields=["events", "attempts"])
            wake_another()
    with holding(step) as job:
        job.ignored = dict(validation.ignored)
        _complete(step, job)


def _parts(events: Iterable[Event]) -> Iterator[tuple[list[Event], int]]:
    part: list[Event] = []
    size, full = 0, settings.GRAYBOX_JOB_PART_BYTES
    for event in events:
        part.append(event)
        if isinstance(event, Transaction):
            size += len(event.text)
        if size >= full or len(part) >= _MOST_EVENTS:
            yield part, size
            part, size = [], 0
    if part:
        yield part, size


def _judge(step: Step) -> None:
    judge, part = _validation_for(step.job).judge, step.file
    with storage().open(part) as file:
        events = Unpacker().events(file.read())
    judged = (judge(event) if isinstance(event, Transaction) else event for event in with_progress(events))
    outcomes = list(capped(judged, _finding_cap(step)))
    with _recording(step, "results", pack_outcomes(outcomes)) as (job, step.file):
        count_part(outcomes, step, job)
        count_job_part(outcomes)
        _complete(step, job)
    with suppress(OSError):  # it goes with the job at the latest
        storage().delete(part)


def _finding_cap(step: Step) -> int | None:
    """The first part lists as many as a direct call. Later ones go by their size, or many tiny parts would add up."""
    return None if step.number == READING + 1 else max(_LEAST_CAP, step.size // _BYTES_FOR_A_FINDING)


@contextmanager
def _recording(step: Step, label: str, content: bytes) -> Iterator[tuple[Job, str]]:
    name = store(step.job_id, label, io.BytesIO(content))
    try:
        with holding(step) as job:
            yield job, name
    except LeaseLostError:
        storage().delete(name)
        if not Step.objects.filter(job=step.job_id).exists():
            remove_files(step.job_id)  # storing has made a cancelled job's folder again
        raise


def _complete(step: Step, job: Job) -> None:
    Step.objects.filter(pk=step.pk).update(
        due_at=None,
        lease=None,
        file=step.file,
        transactions=step.transactions,
        invalid=step.invalid,
        findings=step.findings,
        file_findings=step.file_findings,
    )
    if not job.steps.exclude(due_at=None).exists():
        job.status, job.finished_at = JobStatus.DONE, timezone.now()
    job.save()
