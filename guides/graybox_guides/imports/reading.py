"""Read a document on a worker, under a lease. One that gives no guide leaves only the reason."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from itertools import count

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from graybox import GrayboxError
from graybox.importing import Draft, Imported, import_document, report_text, summary
from graybox_guides.authoring.actions.saving import storable
from graybox_guides.background.attempts import attempt, with_progress
from graybox_guides.background.leases import LeaseLostError, leased, take_first
from graybox_guides.imports import files
from graybox_guides.imports.models import Document, FoundGuide, Status

_SECONDS_BETWEEN_LOOKS = 0.3


def due_documents() -> QuerySet[Document]:
    return Document.objects.filter(due_at__lte=timezone.now()).order_by("pk")


def read_next_document(give_way: Callable[[], None] = lambda: None) -> bool:
    """False if none is due. `give_way` is called while it is being read, so that jobs need not wait."""
    document = take_first(due_documents())
    if document is None:
        return False
    attempt(document, partial(_read, document, give_way), _give_up)
    return True


def _give_up(document: Document, fault: str) -> None:
    _refuse(document, f"Reading it {fault}")


def _read(document: Document, give_way: Callable[[], None]) -> None:
    try:
        imported, excerpts = _import(document, files.original(document), give_way)
    except GrayboxError as refusal:
        _refuse(document, str(refusal))
        return
    files.keep_excerpts(document, excerpts)
    with transaction.atomic():
        _end(document, Status.READ, report=storable(report_text(imported)))
        FoundGuide.objects.bulk_create(_found(document, draft) for draft in imported.drafts)


def _import(document: Document, data: bytes, give_way: Callable[[], None]) -> tuple[Imported, files.Excerpts]:
    """The engine reads in a process of its own, under its own time limit. A thread waits for that, and this is free."""
    percent = 0

    def on_progress(done: int, total: int) -> None:
        nonlocal percent
        percent = min(99, 100 * done // total)

    def read() -> tuple[Imported, files.Excerpts]:
        imported = import_document(data, document.name, on_progress)
        return imported, files.excerpts_of(data, imported)

    with ThreadPoolExecutor(1) as thread:
        work = thread.submit(read)
        for _ in with_progress(count()):
            if wait([work], _SECONDS_BETWEEN_LOOKS).done:
                break
            _record(document, progress=percent)
            give_way()
    return work.result()


def _found(document: Document, draft: Draft) -> FoundGuide:
    remarks = {"contradictions": draft.contradictions, "warnings": draft.warnings, "rules": draft.rules}
    return FoundGuide(
        document=document,
        suggested_id=draft.id,
        title=storable(draft.title),
        text=storable(draft.text),
        summary=f"An X12 {draft.x12} {draft.set}, read as {draft.layout}: {summary(draft)}.",
        open_count=len(draft.open_items),
        remarks={part: [storable(str(remark)) for remark in each] for part, each in remarks.items()},
    )


def _refuse(document: Document, reason: str) -> None:
    _end(document, Status.REFUSED, reason=storable(reason))
    files.delete_folder(document.folder)


def _end(document: Document, status: Status, **fields: object) -> None:
    _record(document, status=status, due_at=None, lease=None, **fields)


def _record(document: Document, **fields: object) -> None:
    if not leased(document).update(**fields):
        raise LeaseLostError
