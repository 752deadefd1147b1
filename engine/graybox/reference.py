"""Reference tables: what a caller knows and one file cannot show, such as which accounts exist."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Protocol, runtime_checkable

from graybox.errors import GrayboxError, listing
from graybox.findings import quoted
from graybox.guide.model import TableColumn, TableDeclaration
from graybox.sheets import Column, Sheet, read_csv
from graybox.x12.values import as_date

Cells = Mapping[str, str]
RowsWith = Callable[[str], Sequence[Cells]]


@runtime_checkable
class Table(Protocol):
    """For answering from your own database. Graybox asks once for each key that a transaction needs."""

    def rows(self, key: str) -> Iterable[Mapping[str, object]]:
        """The rows whose first column holds this key, which is in capitals. Each maps column names to values."""


TableSource = Table | Path | Mapping[str, Mapping[str, object]] | Iterable[Mapping[str, object] | str]
"""A Table, a CSV file, rows by their key, or just the rows or the keys."""


def sheet_columns(table: TableDeclaration) -> list[Column]:
    """A heading may be a column's name or its title. Only the key column must be there."""
    return [
        Column(column.name, (column.title,), required=not index) for index, column in enumerate(table.columns.values())
    ]


def sheet_rows(table: TableDeclaration, sheet: Sheet) -> Iterator[tuple[str, Cells]]:
    """Each row's key and its cells, as rules see them. Raises GrayboxError for a cell that its column cannot hold."""
    return (_keyed(table, row.cells, f"Row {row.number}") for row in sheet)


def opened_tables(
    sources: Mapping[str, TableSource], declared: Mapping[str, TableDeclaration], warn: Callable[[str], None]
) -> dict[str, RowsWith]:
    if not isinstance(sources, Mapping):
        raise GrayboxError(f"Tables are given as a mapping of their names to them, not as {type(sources).__name__}.")
    opened = {}
    for name, source in sources.items():
        if name not in declared:
            known = f"It has {listing(declared, 'and')}." if declared else "It has none."
            raise GrayboxError(f"The guide declares no table {quoted(str(name))}. {known}")
        try:
            opened[name] = _opened(declared[name], source, warn)
        except GrayboxError as error:
            raise GrayboxError(f"The table {name} cannot be used. {error}") from None
    return opened


def _opened(table: TableDeclaration, source: TableSource, warn: Callable[[str], None]) -> RowsWith:
    key_column = next(iter(table.columns))
    if isinstance(source, Table):
        asked = source.rows
        return lru_cache(maxsize=256)(lambda key: [_cells(table, row, f"A row of {table.name}") for row in asked(key)])
    if isinstance(source, Path):
        sheet = read_csv(source, sheet_columns(table))
        rows = list(sheet_rows(table, sheet))
        for warning in sheet.warnings:
            warn(f"{source.name}: {warning}")
    elif isinstance(source, str | bytes) or not isinstance(source, Iterable):
        raise GrayboxError(f"Give a Path, a mapping, rows or a graybox.Table, not {type(source).__name__}.")
    else:
        if isinstance(source, Mapping):
            source = [{**_as_row(cells, table), key_column: key} for key, cells in source.items()]
        given = (row if isinstance(row, Mapping) else {key_column: row} for row in source)
        rows = [_keyed(table, row, f"Row {number}") for number, row in enumerate(given, start=1)]
    index: dict[str, list[Cells]] = {}
    for key, cells in rows:
        index.setdefault(key, []).append(cells)
    return lambda key: index.get(key, ())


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
        day = re.sub(r"^([0-9]{4})-([0-9]{2})-([0-9]{2})(?:[T ]00:00(?::00)?)?$", r"\1\2\3", text)
        if len(day) != 8 or not as_date(day):
            raise GrayboxError(f"{where} has {quoted(text)} under {column.name}. Write a date as YYYY-MM-DD.")
        return day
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
