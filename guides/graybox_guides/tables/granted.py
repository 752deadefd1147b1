"""The tables that a call or a job may consult."""

from collections import Counter
from datetime import datetime

from django.db.models import Q

from graybox.catalog.choosing import Chooser
from graybox.reference import Table
from graybox_guides.tables.declarations import Slot, declared_by, fits
from graybox_guides.tables.models import Status, Upload
from graybox_guides.tables.rows import UploadedRows
from graybox_guides.validation.models import ApiKey


def granted_tables(key: ApiKey | None, chooser: Chooser, at: datetime | None = None) -> dict[str, Table]:
    """Those of the key's tables that the guides declare, with the rows in use now or `at` an earlier moment.

    Each keeps its rows though the table is replaced meanwhile.
    """
    if key is None:
        return {}
    when = Q(used_from__lte=at) & ~Q(used_until__lte=at) if at else Q(status=Status.IN_USE)
    granted = Upload.objects.filter(when, table__grants__key=key).exclude(status=Status.DISCARDED)
    uploads = {
        Slot(upload.table.market, upload.table.name): upload
        for upload in granted.select_related("table").defer("first_rows", "warnings")
        if upload.table
    }
    declared = declared_by(chooser.candidates()) if uploads else {}
    # The engine takes one table for a name, and one market's accounts must not judge another's transactions.
    markets = Counter(slot.name for slot in declared)
    return {
        slot.name: UploadedRows(upload)
        for slot, upload in uploads.items()
        if slot in declared and markets[slot.name] == 1 and all(fits(upload.columns, each) for each in declared[slot])
    }
