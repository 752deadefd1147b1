"""Replay one source under a lease. A batch's tally is recorded as it grows, so another worker can go on from there."""

from collections.abc import Callable
from contextlib import suppress
from itertools import islice

from django.conf import settings
from django.db.models import QuerySet
from django.utils import timezone

from graybox.analysis import Tally, replay_examples, replay_samples
from graybox_guides.authoring.compiling import Compiled, compiled
from graybox_guides.jobs.ending import discard_files
from graybox_guides.jobs.faults import cause_of, log_failure
from graybox_guides.jobs.leases import LeaseLostError, leased, postpone, renewing, take_first
from graybox_guides.jobs.models import Job
from graybox_guides.replays.batches import Batch
from graybox_guides.replays.models import Source, SourceKind
from graybox_guides.replays.tallies import discard_tally, store_tally, tally_of


def due_sources() -> QuerySet[Source]:
    """Examples and samples first, since they take a moment."""
    return Source.objects.filter(due_at__lte=timezone.now()).order_by("-kind", "pk")


def replay_next_source(give_way: Callable[[], None] = lambda: None) -> bool:
    """False if none is due. `give_way` is called between the parts of a batch, so that live traffic need not wait."""
    source = take_first(due_sources())
    if source is None:
        return False
    with suppress(LeaseLostError):
        if source.attempts > settings.GRAYBOX_JOB_ATTEMPTS:
            _give_up(source, "the worker stopped")
        else:
            _attempt(source, give_way)
    return True


def _attempt(source: Source, give_way: Callable[[], None]) -> None:
    try:
        with renewing(source):
            _replay(source, give_way)
    except Exception as error:  # noqa: BLE001 - whatever it is, it must not stop other work
        if not leased(source).exists():  # its batch or its draft has gone meanwhile, which is no failure
            return
        log_failure(source, error)
        if source.attempts >= settings.GRAYBOX_JOB_ATTEMPTS:
            _give_up(source, cause_of(error))
        else:
            postpone(source)


def _give_up(source: Source, cause: str) -> None:
    reason = f"It failed on each of {settings.GRAYBOX_JOB_ATTEMPTS} attempts. The last time: {cause}."
    _record(source, due_at=None, lease=None, reason=reason)


def _replay(source: Source, give_way: Callable[[], None]) -> None:
    replay = source.replay
    old = compiled(replay.against).validator
    new = Compiled(replay.against.guide_id, replay.text, replay.base).validator
    if source.job:
        _replay_batch(source, source.job, Batch(source.job, old, new), give_way)
        _record(source, due_at=None, lease=None)
    else:
        tally = (replay_examples if source.kind == SourceKind.EXAMPLES else replay_samples)(old, new)
        _record(source, due_at=None, lease=None, tally=tally.to_dict())


def _replay_batch(source: Source, job: Job, batch: Batch, give_way: Callable[[], None]) -> None:
    tally, position, size = tally_of(source), source.position, 0
    for transaction in islice(batch.transactions(), position, None):
        batch.judge(transaction, tally)
        position, size = position + 1, size + len(transaction.text)
        if size >= settings.GRAYBOX_JOB_PART_BYTES:
            _record_part(source, job, tally, position)
            size = 0
            give_way()
    if size:
        _record_part(source, job, tally, position)


def _record_part(source: Source, job: Job, tally: Tally, position: int) -> None:
    name = store_tally(job.id, tally)
    try:
        _record(source, file=name, position=position, attempts=1)  # attempts that got further do not count
    except LeaseLostError:
        discard_tally(name)
        if not Job.objects.filter(pk=job.id).exists():
            discard_files(job.id)  # storing has made a deleted job's folder again
        raise
    discard_tally(source.file)
    source.file, source.attempts = name, 1


def _record(source: Source, **fields: object) -> None:
    if not leased(source).update(**fields):
        raise LeaseLostError
