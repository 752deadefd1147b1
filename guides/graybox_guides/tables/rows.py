"""Write, find and delete an upload's rows. Writing and finding use SQL, as the ORM would take most of their time."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby
from operator import itemgetter

from django.db import connection
from django.db.models import Count

from graybox.tables import Alteration, Cells, altered_forms, altered_key_warning
from graybox_guides.background.attempts import with_progress
from graybox_guides.tables.models import Row, Upload

BATCH = 5000
"""Rows in one transaction. SQLite has one writer, and others get their turn between batches."""
_KEYS_TRIED = 200

_INSERT = f'INSERT INTO {Row._meta.db_table} (upload_id, "key", cells) VALUES (%s, %s, %s)'
_SELECT = f'SELECT id, cells FROM {Row._meta.db_table} WHERE upload_id = %s AND "key" = %s'
_NEVER_STORED = re.compile("[\x00\ud800-\udfff]")
_as_json = json.JSONEncoder(separators=(",", ":")).encode


class UploadedRows:
    """An upload as the engine's `Table`."""

    def __init__(self, upload: Upload) -> None:
        self._upload_id = upload.pk
        self._noted: set[Alteration] = set()

    def rows(self, key: str) -> list[Mapping[str, object]]:
        if _NEVER_STORED.search(key):  # a database would raise an error
            return []
        if rows := self._stored(key):
            return rows
        for form, alteration in altered_forms(key).items():
            if alteration not in self._noted and self._stored(form):
                self._note(alteration)
        return []

    def _stored(self, key: str) -> list[Mapping[str, object]]:
        with connection.cursor() as cursor:
            cursor.execute(_SELECT, (self._upload_id, key))
            return [json.loads(cells) for _, cells in sorted(cursor.fetchall())]

    def _note(self, alteration: Alteration) -> None:
        """On the table's page, for its keeper. It does not quote the key, since a call stores no transaction's data."""
        self._noted.add(alteration)
        upload, warning = Upload.objects.filter(pk=self._upload_id), altered_key_warning(alteration)
        for warnings in upload.values_list("warnings", flat=True):
            if warning not in warnings:
                upload.update(warnings=[warning, *warnings])


def write_rows(upload: Upload, batch: Iterable[tuple[str, Cells]]) -> None:
    with connection.cursor() as cursor:
        cursor.executemany(_INSERT, [(upload.pk, key, _as_json(cells)) for key, cells in batch])


def repeated_rows(upload: Upload) -> Iterator[list[Cells]]:
    """The rows of each key that has several."""
    keys = upload.rows.values("key").annotate(count=Count("pk")).filter(count__gt=1).values("key")
    rows = upload.rows.filter(key__in=keys).order_by("key", "pk").values_list("key", "cells").iterator()
    for _, group in groupby(rows, itemgetter(0)):
        yield [json.loads(cells) for _, cells in group]


def altered_keys(old: Upload, new: Upload) -> tuple[str, str] | None:
    """A key that the new rows lack, with what a spreadsheet would make of it, if they have that in its place."""
    gone = old.rows.values_list("key", flat=True).difference(new.rows.values_list("key", flat=True))
    forms = {form: key for key in gone.order_by("key")[:_KEYS_TRIED] for form in altered_forms(key)}
    added = new.rows.filter(key__in=forms).exclude(key__in=old.rows.filter(key__in=forms).values("key"))
    row = added.order_by("key").first()
    return (forms[row.key], row.key) if row else None


def has_key_with_leading_zero(upload: Upload) -> bool:
    return upload.rows.filter(key__startswith="0").exists()


def changes_from(old: Upload | None, new: Upload) -> dict[str, int] | None:
    if old is None:
        return None
    added, removed = (
        one.rows.values("key").difference(other.rows.values("key")).count()
        for one, other in with_progress([(new, old), (old, new)])
    )
    return {"from": old.pk, "added": added, "removed": removed}


def delete_rows(upload: Upload) -> None:
    for batch in with_progress(iter(lambda: list(upload.rows.values_list("pk", flat=True)[:BATCH]), [])):
        Row.objects.filter(pk__in=batch).delete()
