"""Read an upload's file into rows, under a lease. A file that cannot be used leaves the reason, and no rows."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import IO

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from graybox import GrayboxError
from graybox.language import listing, quoted
from graybox.model import TableColumn, TableDeclaration
from graybox.tables import (
    RETYPE,
    Cells,
    Sheet,
    SheetError,
    conflict_warnings,
    date_in,
    read_sheet,
    sheet_columns,
    sheet_rows,
)
from graybox_guides.authoring.actions.common import RefusedError
from graybox_guides.background.attempts import attempt, with_progress
from graybox_guides.background.leases import LeaseLostError, leased, take_first
from graybox_guides.background.storage import storage
from graybox_guides.tables import rows
from graybox_guides.tables.declarations import declaration_of, stored_column
from graybox_guides.tables.models import LONGEST_KEY, Status, StoredTable, Upload

_SHOWN_ROWS = 10
_MOST_HEADINGS = 500


def due_uploads() -> QuerySet[Upload]:
    return Upload.objects.filter(status=Status.LOADING, due_at__lte=timezone.now()).order_by("size", "pk")


def load_next_upload(give_way: Callable[[], None] = lambda: None, only: Upload | None = None) -> bool:
    """False if none is due. `give_way` is called between batches of rows, so that jobs need not wait."""
    upload = take_first(due_uploads().filter(pk=only.pk) if only else due_uploads())
    if upload is None:
        return False
    attempt(upload, partial(_load, upload, give_way), _give_up)
    return True


def _give_up(upload: Upload, fault: str) -> None:
    _end(upload, Status.REFUSED, reason=f"Reading it {fault}")


def _load(upload: Upload, give_way: Callable[[], None]) -> None:
    rows.delete_rows(upload)  # of an attempt that was cut short
    try:
        if not (upload.table and upload.file and storage().exists(upload.file)):
            raise RefusedError("The file is gone from the storage. Upload it again.")
        with storage().open(upload.file) as file:
            _read(upload, upload.table, file, give_way)
    except GrayboxError as refusal:
        _record(upload)  # or the rows would be another worker's
        rows.delete_rows(upload)
        if isinstance(refusal, SheetError) and refusal.headings:
            _record(upload, headings=_storable(refusal.headings))
        _end(upload, Status.REFUSED, reason=str(refusal))


def _read(upload: Upload, table: StoredTable, file: IO[bytes], give_way: Callable[[], None]) -> None:
    declared = declaration_of(table)
    sheet = _sheet(upload, table, declared, file)
    columns = [stored_column(column) for name, column in declared.columns.items() if name in sheet.columns]
    headings = _storable([*sheet.headings.values(), *sheet.ignored])
    matches = upload.matches if upload.is_matched_by_hand else sheet.headings
    _record(upload, columns=columns, headings=headings, matches=matches)

    first_rows: list[list[str]] = []
    rest, count = with_progress(_rows(declared, sheet, first_rows)), 0
    while batch := list(islice(rest, rows.BATCH)):
        count += len(batch)
        with transaction.atomic():  # so that a worker which has lost its lease adds no rows
            _record(upload, row_count=count, read_size=file.tell())
            rows.write_rows(upload, batch)
        give_way()

    warnings = [*_key_warnings(table, upload, declared), *_column_warnings(upload, declared, sheet), *sheet.warnings]
    changes = rows.changes_from(table.in_use(), upload)
    _end(upload, Status.PREVIEWED, row_count=count, first_rows=first_rows, warnings=warnings, changes=changes)


def _sheet(upload: Upload, table: StoredTable, declared: TableDeclaration, file: IO[bytes]) -> Sheet:
    """Unless the keeper has matched this file's headings, those matched for the table's last file come first."""
    chosen = upload.matches if upload.is_matched_by_hand else table.matches
    columns = [
        replace(column, chosen=chosen.get(column.name, ""))
        for column in sheet_columns(declared)
        if column.required or chosen.get(column.name, not upload.is_matched_by_hand)
    ]
    return read_sheet(file, columns, header_optional=len(declared.columns) == 1 and not upload.is_matched_by_hand)


def _storable(headings: Iterable[str]) -> list[str]:
    return list(islice(dict.fromkeys(filter(str.isprintable, headings)), _MOST_HEADINGS))


def _end(upload: Upload, status: Status, **fields: object) -> None:
    _record(upload, status=status, due_at=None, lease=None, **fields)


def _record(upload: Upload, **fields: object) -> None:
    """An upload that has been discarded meanwhile is no longer this worker's."""
    if not leased(upload).filter(status=Status.LOADING).update(**{"lease": upload.lease, **fields}):
        raise LeaseLostError


def _rows(declared: TableDeclaration, sheet: Sheet, first_rows: list[list[str]]) -> Iterator[tuple[str, Cells]]:
    """Adds the first few to `first_rows` as they pass."""
    names = [name for name in declared.columns if name in sheet.columns]
    for key, cells in sheet_rows(declared, sheet):
        if len(key) > LONGEST_KEY:
            raise RefusedError(f"The {names[0]} {quoted(key)} has more than {LONGEST_KEY} characters. Shorten it.")
        if len(first_rows) < _SHOWN_ROWS:
            first_rows.append([_readable(declared.columns[name], cells.get(name, "")) for name in names])
        yield key, cells


def _readable(column: TableColumn, cell: str) -> str:
    """A date with dashes, so that the preview shows which number was taken for the month."""
    return date_in(cell).isoformat() if cell and column.is_date else cell


def _key_warnings(table: StoredTable, upload: Upload, declared: TableDeclaration) -> list[str]:
    warnings = conflict_warnings(declared, with_progress(rows.repeated_rows(upload)))
    if (in_use := table.in_use()) and (altered := rows.altered_keys(in_use, upload)):
        old, new = map(quoted, altered)
        warnings.append(f"The key {old} has become {new}. A spreadsheet seems to have changed the keys. {RETYPE}")
    return warnings


def _column_warnings(upload: Upload, declared: TableDeclaration, sheet: Sheet) -> list[str]:
    missing = [quoted(name) for name in declared.columns if name not in sheet.columns]
    if missing:
        return [
            *(() if upload.is_matched_by_hand else sheet.heading_warnings),
            f"The file has no column {listing(missing)}. Rules that need one stay unchecked.",
        ]
    if sheet.ignored:
        return [f"Columns that no guide declares are left out: {', '.join(map(quoted, sheet.ignored))}."]
    return []
