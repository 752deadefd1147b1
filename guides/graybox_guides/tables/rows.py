"""Write, find and delete an upload's rows. Writing and finding use SQL, as the ORM would take most of their time."""

import json
import re
from collections.abc import Iterable, Mapping
from itertools import islice

from django.db import connection, transaction

from graybox.reference import Cells
from graybox_guides.tables.models import Row, Upload

BATCH = 5000
"""Rows in one transaction. SQLite has one writer, and others get their turn between batches."""

_INSERT = f'INSERT INTO {Row._meta.db_table} (upload_id, "key", cells) VALUES (%s, %s, %s)'
_SELECT = f'SELECT id, cells FROM {Row._meta.db_table} WHERE upload_id = %s AND "key" = %s'
_NEVER_STORED = re.compile("[\x00\ud800-\udfff]")
_as_json = json.JSONEncoder(separators=(",", ":")).encode


class UploadedRows:
    """An upload as the engine's `Table`."""

    def __init__(self, upload: Upload) -> None:
        self._upload_id = upload.pk

    def rows(self, key: str) -> list[Mapping[str, object]]:
        if _NEVER_STORED.search(key):  # a database would raise an error
            return []
        with connection.cursor() as cursor:
            cursor.execute(_SELECT, (self._upload_id, key))
            return [json.loads(cells) for _, cells in sorted(cursor.fetchall())]


def write_rows(upload: Upload, rows: Iterable[tuple[str, Cells]]) -> int:
    """Returns how many there were."""
    rest, count = ((upload.pk, key, _as_json(cells)) for key, cells in rows), 0
    while batch := list(islice(rest, BATCH)):
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.executemany(_INSERT, batch)
        count += len(batch)
    return count


def keys_only_in(upload: Upload, other: Upload) -> int:
    return upload.rows.values("key").difference(other.rows.values("key")).count()


def delete_upload(upload: Upload) -> None:
    """The rows go first, so that a later sweep can finish what a crash cut short."""
    while batch := list(upload.rows.values_list("pk", flat=True)[:BATCH]):
        Row.objects.filter(pk__in=batch).delete()
    upload.delete()
