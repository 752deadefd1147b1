"""The tables that an API key has been granted, for its calls and jobs to consult."""

from collections import Counter
from datetime import datetime

from django.db.models import Q

from graybox.catalog import Chooser
from graybox.tables import Table
from graybox_guides.accounts.models import ApiKey
from graybox_guides.tables.declarations import TableName, declared_by, is_compatible
from graybox_guides.tables.models import Status, Upload
from graybox_guides.tables.rows import UploadedRows


def tables_for_key(key: ApiKey | None, chooser: Chooser, at: datetime | None = None) -> dict[str, Table]:
    """Those of the key's tables that the guides declare, with the rows in use now or `at` an earlier moment.

    Each keeps its rows though the table is replaced meanwhile.
    """
    if key is None:
        return {}
    when = Q(used_from__lte=at) & ~Q(used_until__lte=at) if at else Q(status=Status.IN_USE)
    in_use = Upload.objects.filter(when, table__grants__key=key).exclude(status=Status.DISCARDED)
    uploads = {
        TableName(upload.table.market, upload.table.name): upload
        for upload in in_use.select_related("table").defer("first_rows", "warnings")
        if upload.table
    }
    declared = declared_by(chooser.candidates()) if uploads else {}
    # The engine takes one table for a name, and one market's accounts must not judge another's transactions.
    markets = Counter(table.name for table in declared)
    return {
        table.name: UploadedRows(upload)
        for table, upload in uploads.items()
        if table in declared
        and markets[table.name] == 1
        and all(is_compatible(upload.columns, each) for each in declared[table])
    }
