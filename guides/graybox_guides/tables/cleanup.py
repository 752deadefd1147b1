"""Delete the rows and the files that nothing can read any more."""

from contextlib import suppress
from datetime import datetime, timedelta

from django.utils import timezone

from graybox_guides.background.storage import storage
from graybox_guides.tables.models import FOLDER, WAITING, Status, Upload
from graybox_guides.tables.rows import delete_rows

_LONGEST_CALL = timedelta(hours=1)
_PREVIEW_LIFE = timedelta(days=1)


def delete_unused_uploads(oldest_job: datetime | None) -> None:
    """`oldest_job` is when the oldest unfinished job was accepted. It reads the rows that were in use then."""
    now = timezone.now()
    Upload.objects.filter(created_at__lt=now - _PREVIEW_LIFE).discard()
    last_read = min(now - _LONGEST_CALL, oldest_job or now)
    Upload.objects.filter(status=Status.REPLACED, used_until__lt=last_read).update(status=Status.DISCARDED)
    for upload in Upload.objects.filter(status=Status.DISCARDED):
        delete_rows(upload)  # first, so that a later clean-up can finish what a crash cut short
        upload.delete()
    _delete_unused_files(now - _LONGEST_CALL)


def _delete_unused_files(before: datetime) -> None:
    """A newer file may be one whose upload is about to be recorded."""
    files = storage()
    with suppress(FileNotFoundError):
        present = {f"{FOLDER}/{name}" for name in files.listdir(FOLDER)[1]}
        for name in present - set(Upload.objects.filter(status__in=WAITING).values_list("file", flat=True)):
            if files.get_modified_time(name) < before:
                files.delete(name)
