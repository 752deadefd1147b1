"""The tables that an API key has been granted, for its calls and jobs to consult.

Each has the rows in use now or `at` an earlier moment, and keeps them though the table is replaced meanwhile.
"""

from collections import Counter
from collections.abc import Mapping
from datetime import datetime

from django.db.models import Q, QuerySet

from graybox.catalog import Chooser, Partners, Route
from graybox.model import TableDeclaration
from graybox.tables import Table
from graybox_guides.accounts.models import ApiKey
from graybox_guides.tables.declarations import TableName, declared_by, is_compatible
from graybox_guides.tables.models import Status, Upload
from graybox_guides.tables.rows import UploadedRows


def tables_for_key(key: ApiKey | None, chooser: Chooser, at: datetime | None = None) -> dict[str, Table]:
    """Those that the guides declare, and that are tied to no partner."""
    uploads = list(_granted(key, at).filter(table__is_tied=False)) if key else []
    declared = declared_by(chooser.candidates()) if uploads else {}
    # The engine takes one table for a name, and one market's accounts must not judge another's transactions.
    markets = Counter(table.name for table in declared)
    return {
        table.name: UploadedRows(upload)
        for upload in uploads
        if (table := _filled_by(upload, declared)) and markets[table.name] == 1
    }


def partner_tables_for_key(
    key: ApiKey | None, chooser: Chooser, at: datetime | None = None
) -> dict[Route, dict[str, Table]]:
    """For each row of the partner table, those that are tied to it."""
    if key is None or not isinstance(chooser, Partners):
        return {}
    routes = {(route.partner.where, route.partner.value): route for route in chooser.routes if route.partner}
    tables: dict[Route, dict[str, Table]] = {}
    for upload in _granted(key, at).filter(table__is_tied=True).prefetch_related("table__partners"):
        rows = UploadedRows(upload)
        for partner in upload.table.partners.all() if upload.table else ():
            route = routes.get((partner.where, partner.value))
            if route and (table := _filled_by(upload, declared_by(route.chooser.candidates()))):
                tables.setdefault(route, {})[table.name] = rows
    return tables


def _granted(key: ApiKey, at: datetime | None) -> QuerySet[Upload]:
    when = Q(used_from__lte=at) & ~Q(used_until__lte=at) if at else Q(status=Status.IN_USE)
    in_use = Upload.objects.filter(when, table__grants__key=key).exclude(status=Status.DISCARDED)
    return in_use.select_related("table").defer("first_rows", "warnings", "headings")


def _filled_by(upload: Upload, declared: Mapping[TableName, list[TableDeclaration]]) -> TableName | None:
    """None unless the guides declare its table, with columns that its rows still fit."""
    assert upload.table
    name = TableName(upload.table.market, upload.table.name)
    return name if name in declared and all(is_compatible(upload.columns, each) for each in declared[name]) else None
