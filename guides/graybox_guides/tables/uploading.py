"""Take in a file for a table. A worker reads it into an upload, which no call sees until it is put into use."""

import secrets
from collections.abc import Mapping
from typing import IO

from django.conf import settings
from django.contrib.auth.models import User
from django.core.files import File
from django.db import transaction
from django.utils import timezone

from graybox_guides.authoring.actions.common import RefusedError
from graybox_guides.background.broker import wake_worker
from graybox_guides.background.faults import cause_of, log_failure
from graybox_guides.background.storage import storage
from graybox_guides.tables.declarations import declaration_of
from graybox_guides.tables.loading import load_next_upload
from graybox_guides.tables.models import FOLDER, Status, StoredTable, Upload
from graybox_guides.tables.roles import TableRight

MOST_BYTES_AT_ONCE = 100_000
"""A file this small is read in less time than it would wait for a worker."""


def load_file(table: StoredTable, file: IO[bytes], file_name: str, *, by: User) -> Upload:
    TableRight.KEEP.demand(by)
    declaration_of(table)
    content = File(file)
    if (size := content.size) > settings.GRAYBOX_MAX_JOB_BYTES:
        raise RefusedError(f"A table's file may have at most {settings.GRAYBOX_MAX_JOB_BYTES:,} bytes.")
    try:
        stored = storage().save(f"{FOLDER}/{secrets.token_hex(16)}", content)
    except Exception as error:  # each storage has its own errors
        log_failure("storing a table's file", error)
        raise RefusedError(f"The file could not be stored ({cause_of(error)}).") from error
    return _start(_queued(table, by, file=stored, size=size, file_name=file_name))


def match_headings(upload: Upload, matches: Mapping[str, str], *, by: User) -> Upload:
    """Reads its file again into a new upload, with the heading chosen for each column. Others are left out."""
    TableRight.KEEP.demand(by)
    with transaction.atomic():
        waiting = Upload.objects.filter(pk=upload.pk, status__in=(Status.PREVIEWED, Status.REFUSED))
        if not (upload.table and waiting.update(status=Status.DISCARDED, file="")):
            raise RefusedError("This file has been used, discarded or matched meanwhile.")
        same = {name: getattr(upload, name) for name in ("file", "size", "file_name", "headings")}
        new = _queued(upload.table, by, **same, matches=dict(matches), is_matched_by_hand=True)
    return _start(new)


def _queued(table: StoredTable, by: User, **fields: object) -> Upload:
    return table.uploads.create(sent_by=by.get_username(), columns=[], due_at=timezone.now(), **fields)


def _start(upload: Upload) -> Upload:
    if upload.size <= MOST_BYTES_AT_ONCE:
        load_next_upload(only=upload)
        upload.refresh_from_db()
    else:
        wake_worker()
    return upload
