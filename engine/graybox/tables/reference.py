"""Reference tables: what a caller knows and one file cannot show, such as which accounts exist."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Protocol, runtime_checkable

from graybox.errors import GrayboxError, listing
from graybox.findings import counted, quoted
from graybox.model import TableColumn, TableDeclaration
from graybox.tables.sheets import (
    RETYPE,
    Alteration,
    Sheet,
    SheetColumn,
    SheetError,
    altered_forms,
    date_in,
    heading_warnings,
    open_sheet,
)

Cells = Mapping[str, str]
RowsWith = Callable[[str], Sequence[Cells]]


@runtime_checkable
class Table(Protocol):
    """For answering from your own database. Graybox asks once for each key that a transaction needs."""

    def rows(self, key: str) -> Iterable[Mapping[str, object]]:
        """The rows whose first column holds this key, which is in capitals. Each maps column names to values."""


TableInput = Table | Path | Mapping[str, Mapping[str, object]] | Iterable[Mapping[str, object] | str]
"""A Table, a CSV or XLSX file, rows by their key, or just the rows or the keys."""


def sheet_columns(table: TableDeclaration) -> list[SheetColumn]:
    """A heading may be a column's name or its title. Only the key column must be there."""
    return [
        SheetColumn(
            column.name,
            (column.title,),
            required=not index,
            holds="dates" if column.is_date else "values" if index else "keys",
        )
        for index, column in enumerate(table.columns.values())
    ]


def sheet_rows(table: TableDeclaration, sheet: Sheet) -> Iterator[tuple[str, Cells]]:
    """Each row's key and its cells, as rules see them. Raises GrayboxError for a cell that its column cannot hold."""
    return (_keyed(table, row.cells, f"Row {row.number}") for row in sheet)


def conflict_warnings(table: TableDeclaration, repeated: Iterable[Sequence[Cells]]) -> list[str]:
    """`repeated` has the rows of each key that has several. There is one warning for all keys whose rows disagree.

    In a table with dates, a key's rows may be for different periods and parties, so there only codes have to agree.
    """
    key_column, *others = table.columns.values()
    has_dates = any(column.is_date for column in others)
    names = [column.name for column in others if column.codes.entries or not has_dates]
    first, count = "", 0
    for rows in repeated:
        for name in names:
            if len(values := list(dict.fromkeys(row[name] for row in rows if name in row))) > 1:
                count += 1
                first = first or (
                    f"The rows of the {key_column.name} {quoted(rows[0][key_column.name])} disagree: its {name} is "
                    f"{quoted(values[0])} in one and {quoted(values[1])} in another."
                )
                break
    more = f" So do those of {counted(count - 1, 'more key')}." if count > 1 else ""
    return [f"{first}{more} A rule that wants either value passes, so delete any row that is out of date."] * bool(
        count
    )


def altered_key_warning(alteration: Alteration, key: str | None = None) -> str:
    subject = f"The key {quoted(key)}" if key else "A key that was looked up"
    return (
        f"{subject} is in the table only {alteration}, so it was not found. "
        f"A spreadsheet seems to have changed the table's keys. {RETYPE}"
    )


def opened_tables(
    supplied: Mapping[str, TableInput], declared: Mapping[str, TableDeclaration], warn: Callable[[str], None]
) -> dict[str, RowsWith]:
    if not isinstance(supplied, Mapping):
        raise GrayboxError(f"Tables are given as a mapping of their names to them, not as {type(supplied).__name__}.")
    opened = {}
    for name, given in supplied.items():
        if name not in declared:
            known = f"It has {listing(declared, 'and')}." if declared else "It has none."
            raise GrayboxError(f"The guide declares no table {quoted(str(name))}. {known}")
        try:
            opened[name] = _opened(declared[name], given, warn)
        except GrayboxError as error:
            raise GrayboxError(f"The table {name} cannot be used. {error}") from None
    return opened


def _opened(table: TableDeclaration, given: TableInput, warn: Callable[[str], None]) -> RowsWith:
    key_column = next(iter(table.columns))
    if isinstance(given, Table):
        asked = given.rows
        return lru_cache(maxsize=256)(lambda key: [_cells(table, row, f"A row of {table.name}") for row in asked(key)])
    if isinstance(given, Path):
        with open_sheet(given, sheet_columns(table)) as sheet:
            rows = list(sheet_rows(table, sheet))
        warnings = [*sheet.heading_warnings, *sheet.warnings]
    elif isinstance(given, str | bytes) or not isinstance(given, Iterable):
        raise GrayboxError(f"Give a Path, a mapping, rows or a graybox.Table, not {type(given).__name__}.")
    else:
        if isinstance(given, Mapping):
            given = [{**_as_row(cells, table), key_column: key} for key, cells in given.items()]
        mappings = [row if isinstance(row, Mapping) else {key_column: row} for row in given]
        names = mappings[0] if mappings else ()
        missing = [column for column in sheet_columns(table) if column.name not in names]
        warnings = heading_warnings(missing, [str(name) for name in names if name not in table.columns])
        rows = [_keyed(table, row, f"Row {number}") for number, row in enumerate(mappings, start=1)]
    index: dict[str, list[Cells]] = {}
    for key, cells in rows:
        index.setdefault(key, []).append(cells)
    origin = given.name if isinstance(given, Path) else f"The table {table.name}"
    for warning in [*warnings, *conflict_warnings(table, (each for each in index.values() if len(each) > 1))]:
        warn(f"{origin}: {warning}")
    return _look_up_in(index, lambda warning: warn(f"{origin}: {warning}"))


def _look_up_in(index: Mapping[str, Sequence[Cells]], warn: Callable[[str], None]) -> RowsWith:
    """Nothing in a file shows that 42871930 was 0042871930, until that is looked up. So a miss may give a warning."""
    told: set[Alteration] = set()

    def rows_with(key: str) -> Sequence[Cells]:
        if rows := index.get(key):
            return rows
        for form, alteration in altered_forms(key).items():
            if form in index and alteration not in told:
                told.add(alteration)
                warn(altered_key_warning(alteration, key))
        return ()

    return rows_with


def _as_row(cells: object, table: TableDeclaration) -> Mapping[str, object]:
    if not isinstance(cells, Mapping):
        raise GrayboxError(f"Each key must map to a row, which maps {listing(table.columns)} to values.")
    return cells


def _keyed(table: TableDeclaration, row: Mapping[str, object], where: str) -> tuple[str, Cells]:
    cells, key_column = _cells(table, row, where), next(iter(table.columns))
    if key_column not in cells:
        raise GrayboxError(f"{where} has no {key_column}.")
    return cells[key_column], cells


def _cells(table: TableDeclaration, row: Mapping[str, object], where: str) -> Cells:
    """Without the empty ones, which leave their rules unchecked."""
    texts = (
        (column, "" if row.get(name) is None else str(row[name]).strip()) for name, column in table.columns.items()
    )
    return {column.name: _cell(column, text.upper(), where) for column, text in texts if text}


def _cell(column: TableColumn, text: str, where: str) -> str:
    if column.is_date:
        try:
            return date_in(text).isoformat().replace("-", "")
        except SheetError as advice:
            raise GrayboxError(f"{where} has {quoted(text)} under {column.name}. {advice}") from None
    if column.codes.entries:
        text = (
            {"TRUE": "YES", "Y": "YES", "FALSE": "NO", "N": "NO"}.get(text, text)
            if "YES" in column.codes.by_value
            else text
        )
        if text not in map(str.upper, column.codes.by_value):
            raise GrayboxError(
                f"{where} has {quoted(text)} under {column.name}. Write {listing(column.codes.by_value)}."
            )
    return text
