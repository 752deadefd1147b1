"""Keep a batch's tally in its job's folder, so that the customers' data in it goes when the job does."""

import io
import json
from contextlib import suppress
from uuid import UUID

from graybox.analysis import Tally
from graybox_guides.background.storage import storage, stored
from graybox_guides.jobs.storage import store
from graybox_guides.replays.models import Source


def tally_of(source: Source) -> Tally:
    if source.file:
        return Tally.from_dict(json.loads(stored(source.file)))
    return Tally.from_dict(source.tally) if source.tally else Tally()


def store_tally(job_id: UUID, tally: Tally) -> str:
    return store(job_id, "replay", io.BytesIO(json.dumps(tally.to_dict()).encode()))


def discard_tally(name: str) -> None:
    if name:
        with suppress(OSError):  # it goes with the job at the latest
            storage().delete(name)
