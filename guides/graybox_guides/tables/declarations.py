"""The tables that guides declare, and whether an upload still answers to one."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple, TypedDict

from graybox.checks.validator import Validator
from graybox.guide.model import TableColumn, TableDeclaration
from graybox_guides.authoring.shelf import PublishedShelf


class Slot(NamedTuple):
    """What a stored table fills. A guide that has no market is a market of its own."""

    market: str
    name: str


class CheckedColumn(TypedDict):
    name: str
    is_date: bool
    codes: list[str]


def declared_by(validators: Iterable[Validator]) -> dict[Slot, list[TableDeclaration]]:
    declared: dict[Slot, list[TableDeclaration]] = {}
    for guide in (validator.guide for validator in validators):
        for name, table in guide.tables.items():
            declared.setdefault(Slot(guide.market or guide.id, name), []).append(table)
    return declared


def published_tables() -> dict[Slot, TableDeclaration]:
    """Those of the guides in force. Each has the columns of all its market's guides, so that one file serves them."""
    shelf = PublishedShelf.in_force(with_private=True)
    declared = declared_by(map(shelf.validator, sorted(shelf.versions)))
    return {slot: _merged(declared[slot]) for slot in sorted(declared)}


def _merged(tables: list[TableDeclaration]) -> TableDeclaration:
    columns: dict[str, TableColumn] = {}
    for table in tables:
        for name, column in table.columns.items():
            columns.setdefault(name, column)
    return replace(tables[0], columns=columns)


def checked_column(column: TableColumn) -> CheckedColumn:
    return {"name": column.name, "is_date": column.is_date, "codes": [code.upper() for code in column.codes.by_value]}


def fits(columns: list[CheckedColumn], table: TableDeclaration) -> bool:
    """False if the guide finds rows by another column, or would refuse a cell that the upload may hold."""
    return columns[0]["name"] == next(iter(table.columns)) and all(
        _allows(checked_column(table.columns[column["name"]]), column)
        for column in columns
        if column["name"] in table.columns
    )


def _allows(wanted: CheckedColumn, stored: CheckedColumn) -> bool:
    if wanted["codes"]:
        return bool(stored["codes"]) and set(stored["codes"]) <= set(wanted["codes"])
    return wanted["is_date"] == stored["is_date"]
