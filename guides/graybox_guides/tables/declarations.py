"""The tables that guides declare, and whether an upload still fits one."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple, TypedDict

from graybox.model import TableColumn, TableDeclaration
from graybox.validation import Validator
from graybox_guides.authoring.actions.common import RefusedError
from graybox_guides.authoring.published import PublishedGuides
from graybox_guides.partners.models import TradingPartner
from graybox_guides.tables.models import StoredTable


class TableName(NamedTuple):
    """Which declared table a stored one fills. For a guide that has no market, `market` is the guide's id."""

    market: str
    name: str


class StoredColumn(TypedDict):
    """What an upload's column was checked for."""

    name: str
    is_date: bool
    codes: list[str]


def declared_by(validators: Iterable[Validator]) -> dict[TableName, list[TableDeclaration]]:
    declared: dict[TableName, list[TableDeclaration]] = {}
    for guide in (validator.guide for validator in validators):
        for name, table in guide.tables.items():
            declared.setdefault(TableName(guide.market or guide.id, name), []).append(table)
    return declared


def published_tables() -> dict[TableName, TableDeclaration]:
    """Those of the guides in force. Each has the columns of all its market's guides, so that one file serves them."""
    guides = PublishedGuides.in_force(with_private=True)
    declared = declared_by(map(guides.validator, sorted(guides.versions)))
    return {name: _merged(declared[name]) for name in sorted(declared)}


def declaration_of(table: StoredTable) -> TableDeclaration:
    if declared := published_tables().get(TableName(table.market, table.name)):
        return declared
    raise RefusedError(f"No guide in force in {table.market} declares the table {table.name}.")


def partners_in(market: str) -> list[TradingPartner]:
    """Those whose transactions that market's guides judge."""
    versions = PublishedGuides.in_force(with_private=True).versions
    guides = [name for name, version in versions.items() if version.market == market]
    return list(TradingPartner.objects.filter(guide__in=[market, *guides]).order_by("name"))


def _merged(tables: list[TableDeclaration]) -> TableDeclaration:
    columns: dict[str, TableColumn] = {}
    for table in tables:
        for name, column in table.columns.items():
            columns.setdefault(name, column)
    return replace(tables[0], columns=columns)


def stored_column(column: TableColumn) -> StoredColumn:
    return {"name": column.name, "is_date": column.is_date, "codes": [code.upper() for code in column.codes.by_value]}


def is_compatible(columns: list[StoredColumn], table: TableDeclaration) -> bool:
    """False if the guide finds rows by another column, or would refuse a cell that the upload may hold."""
    return columns[0]["name"] == next(iter(table.columns)) and all(
        _allows(stored_column(table.columns[column["name"]]), column)
        for column in columns
        if column["name"] in table.columns
    )


def _allows(wanted: StoredColumn, stored: StoredColumn) -> bool:
    if wanted["codes"]:
        return bool(stored["codes"]) and set(stored["codes"]) <= set(wanted["codes"])
    return wanted["is_date"] == stored["is_date"]
