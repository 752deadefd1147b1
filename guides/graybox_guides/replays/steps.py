"""Replay one source under a lease. A batch's tally is recorded as it grows, so another worker can go on from there."""

from collections.abc import Callable
from functools import partial
from itertools import islice

from django.conf import settings
from django.db.models import QuerySet
from django.utils import timezone

from graybox.analysis import Tally, replay_examples, replay_samples
from graybox_guides.authoring.compiling import Compiled, compiled
from graybox_guides.background.attempts import attempt, with_progress
from graybox_guides.background.leases import LeaseLostError, leased, take_first
from graybox_guides.jobs.ending import discard_files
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
    attempt(source, partial(_replay, source, give_way), _give_up)
    return True


def _give_up(source: Source, fault: str) -> None:
    _record(source, due_at=None, lease=None, reason=f"It {fault}")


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
    for transaction in islice(with_progress(batch.transactions()), position, None):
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
