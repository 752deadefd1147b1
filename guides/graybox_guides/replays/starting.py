"""Start a draft's replay, in place of its last."""

from collections.abc import Collection
from functools import partial
from uuid import UUID

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone

from graybox_guides.authoring.actions.common import RefusedError, locked, record
from graybox_guides.authoring.compiling import compiled
from graybox_guides.authoring.models import Status, Version
from graybox_guides.background.broker import wake_worker
from graybox_guides.jobs.models import Job
from graybox_guides.replays.access import batches_for, may_replay, may_see_batches
from graybox_guides.replays.models import Replay, Source, SourceKind
from graybox_guides.replays.tallies import discard_tally


def hindrance(version: Version) -> str:
    """Why this draft cannot be replayed. Empty if it can."""
    if version.guide.is_library:
        return "A library judges no transactions, so there is nothing to replay."
    if (against := version.guide.timeline().replaced_by(version)) is None:
        return "It replaces no version of this guide, so there is nothing to replay it against."
    if broken := next((each for each in (version, against) if compiled(each).mistakes), None):
        return f"The text of {broken} has mistakes, so it cannot be replayed."
    return ""


@transaction.atomic
def start_replay(version: Version, batches: Collection[UUID] = (), *, by: User) -> Replay:
    if not may_replay(by):
        raise PermissionDenied("Only analysts, reviewers and publishers can replay a draft.")
    if batches and not may_see_batches(by):
        raise PermissionDenied("Only those who may see jobs can replay stored batches.")
    version = locked(version, Status.DRAFT, Status.IN_REVIEW)
    if reason := hindrance(version):
        raise RefusedError(reason)
    earlier = list(Source.objects.filter(replay__version=version, kind=SourceKind.BATCH))
    # Someone who cannot see the batches must not take them away from the reviewer who can.
    wanted = batches_for(version, by).filter(pk__in=batches)
    if not may_see_batches(by):
        wanted = Job.objects.filter(pk__in=[source.job_id for source in earlier if source.job_id])
    jobs = list(wanted.select_for_update())
    if len(jobs) < len(set(batches)):
        raise RefusedError("One of those batches has been deleted, or is not for this guide. Choose again.")

    Replay.objects.filter(version=version).delete()
    for source in earlier:
        transaction.on_commit(partial(discard_tally, source.file))
    against = version.guide.timeline().replaced_by(version)
    assert against
    replay = Replay.objects.create(
        version=version,
        text=version.text,
        base=version.base,
        digest=version.digest,
        against=against,
        started_by=by.get_username(),
    )
    for kind, job in [(SourceKind.EXAMPLES, None), (SourceKind.SAMPLES, None), *((SourceKind.BATCH, j) for j in jobs)]:
        replay.sources.create(kind=kind, job=job, due_at=timezone.now())
    record(by, "replayed", version, f"Against {against}.")
    transaction.on_commit(wake_worker)
    return replay
