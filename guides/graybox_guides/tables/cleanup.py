"""Delete the rows that nothing can read any more."""

from datetime import datetime, timedelta

from django.utils import timezone

from graybox_guides.tables.models import Status, Upload
from graybox_guides.tables.rows import delete_upload

_LONGEST_CALL = timedelta(hours=1)
_PREVIEW_LIFE = timedelta(days=1)


def delete_unused_uploads(oldest_job: datetime | None) -> None:
    """`oldest_job` is when the oldest unfinished job was accepted. It reads the rows that were in use then."""
    now = timezone.now()
    unused = Upload.objects.filter(status__in=(Status.LOADING, Status.PREVIEWED), created_at__lt=now - _PREVIEW_LIFE)
    unused.update(status=Status.DISCARDED)
    last_read = min(now - _LONGEST_CALL, oldest_job or now)
    Upload.objects.filter(status=Status.REPLACED, used_until__lt=last_read).update(status=Status.DISCARDED)
    for upload in Upload.objects.filter(status=Status.DISCARDED):
        delete_upload(upload)
