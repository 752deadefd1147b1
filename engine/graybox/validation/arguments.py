"""From what a caller of the embedded engine names to a `Validation`. Python and the command line share it."""

from collections.abc import Callable, Iterable, Mapping
from datetime import date
from pathlib import Path

from graybox.catalog import Context, Partners, chooser_for, installed_catalog, read_partners
from graybox.errors import GrayboxError
from graybox.history import History, HistorySession
from graybox.tables import TableInput
from graybox.validation.runner import Others, Validation
from graybox.x12 import Numbering, X12Input, clock_number


def validation_for(
    guide: str | Path | None,
    context: Context | None,
    request: X12Input | None,
    processing_date: date | None,
    tables: Mapping[str, TableInput] | None,
    history: History | Path | None,
    partners: Path | None,
    counter: Callable[[], int] = clock_number,
    others: Others = "refuse",
    dry_run: bool = False,
    waive: Iterable[str] = (),
) -> Validation:
    """`counter` numbers the replies that no history does. With `dry_run`, nothing is added to any history."""
    catalog = installed_catalog()
    chooser = None if guide is None else chooser_for(guide, catalog)
    if partners is not None:
        chooser = Partners(read_partners(Path(partners)), chooser, catalog)
    if chooser is None:
        raise GrayboxError("Name a guide, or give a partner table.")
    if not isinstance(history, History | Path | None):
        raise GrayboxError(f"History is given as a Path or a graybox.History, not as {type(history).__name__}.")
    history = History(history) if isinstance(history, Path) else history
    dry_run |= bool(history and history._dry_run)
    session = HistorySession(history._store, dry_run=dry_run) if history else None
    numbering = Numbering(counter, history._store.next_number if history and not dry_run else None)
    return Validation(
        chooser,
        context,
        request,
        processing_date,
        tables=tables,
        history=session,
        numbering=numbering,
        others=others,
        waive=waive,
    )
