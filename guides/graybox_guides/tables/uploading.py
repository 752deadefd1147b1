"""Read a file into an upload, which no call sees until it is put into use."""

from collections.abc import Iterator
from typing import IO

from django.contrib.auth.models import User

from graybox.language import listing, quoted
from graybox.model import TableColumn, TableDeclaration
from graybox.tables import RETYPE, Cells, Sheet, conflict_warnings, date_in, read_sheet, sheet_columns, sheet_rows
from graybox_guides.authoring.actions.common import RefusedError
from graybox_guides.tables.declarations import TableName, published_tables, stored_column
from graybox_guides.tables.models import LONGEST_KEY, Status, StoredTable, Upload
from graybox_guides.tables.roles import TableRight
from graybox_guides.tables.rows import altered_keys, delete_upload, repeated_rows, write_rows

_SHOWN_ROWS = 10


def load_file(table: StoredTable, file: IO[bytes], file_name: str, *, by: User) -> Upload:
    """A bad file raises GrayboxError and leaves nothing behind."""
    TableRight.KEEP.demand(by)
    declared = published_tables().get(TableName(table.market, table.name))
    if declared is None:
        raise RefusedError(f"No guide in force in {table.market} declares the table {table.name}.")
    sheet = read_sheet(file, sheet_columns(declared), header_optional=len(declared.columns) == 1)
    columns = [stored_column(column) for name, column in declared.columns.items() if name in sheet.columns]
    upload = table.uploads.create(file_name=file_name, sent_by=by.get_username(), columns=columns)
    first_rows: list[list[str]] = []
    try:
        count = write_rows(upload, _rows(declared, sheet, first_rows))
        warnings = [*_key_warnings(table, upload, declared), *_column_warnings(declared, sheet), *sheet.warnings]
    except BaseException:
        delete_upload(upload)
        raise
    Upload.objects.filter(pk=upload.pk, status=Status.LOADING).update(
        status=Status.PREVIEWED, row_count=count, first_rows=first_rows, warnings=warnings
    )
    upload.refresh_from_db()
    return upload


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
    warnings = conflict_warnings(declared, repeated_rows(upload))
    if (in_use := table.in_use()) and (altered := altered_keys(in_use, upload)):
        old, new = map(quoted, altered)
        warnings.append(f"The key {old} has become {new}. A spreadsheet seems to have changed the keys. {RETYPE}")
    return warnings


def _column_warnings(declared: TableDeclaration, sheet: Sheet) -> list[str]:
    missing = [quoted(name) for name in declared.columns if name not in sheet.columns]
    if missing:
        return [
            *sheet.heading_warnings,
            f"The file has no column {listing(missing)}. Rules that need one stay unchecked.",
        ]
    if sheet.ignored:
        return [f"Columns that no guide declares are left out: {', '.join(map(quoted, sheet.ignored))}."]
    return []
