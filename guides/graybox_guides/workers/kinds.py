"""The kinds of work, the most urgent first."""

from collections.abc import Callable
from typing import Any, NamedTuple

from django.conf import settings
from django.db.models import QuerySet

from graybox_guides.background.broker import wake_worker
from graybox_guides.imports.reading import due_documents, read_next_document
from graybox_guides.jobs.leases import due_steps
from graybox_guides.jobs.steps import do_next_step
from graybox_guides.replays.steps import due_sources, replay_next_source
from graybox_guides.tables.loading import due_uploads, load_next_upload


class Kind(NamedTuple):
    """`due` gives rows of a `Leased` model. `do_next` attempts the first of them, and is false if there is none."""

    name: str
    due: Callable[[], QuerySet[Any]]
    do_next: Callable[[], bool]


def _do_next_step() -> bool:
    return do_next_step(wake_worker) if settings.CELERY_BROKER_URL else do_next_step()


def _do_due_steps() -> None:
    while _do_next_step():
        pass


KINDS = (
    Kind("job", due_steps, _do_next_step),
    Kind("table", due_uploads, lambda: load_next_upload(give_way=_do_due_steps)),
    Kind("document", due_documents, lambda: read_next_document(give_way=_do_due_steps)),
    Kind("replay", due_sources, lambda: replay_next_source(give_way=_do_due_steps)),
)


def is_work_due() -> bool:
    return any(kind.due().exists() for kind in KINDS)


def do_next_work() -> bool:
    return any(kind.do_next() for kind in KINDS)
