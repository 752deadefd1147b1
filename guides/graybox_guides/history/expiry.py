"""Delete the history that is no longer to be kept."""

from collections.abc import Collection
from datetime import timedelta

from django.utils import timezone

from graybox_guides.accounts.models import ApiKey
from graybox_guides.history.models import Claim, KeptRequest, RequestLabel

_MODELS = (Claim, RequestLabel, KeptRequest)
_ROWS_AT_A_TIME = 5000


def delete_expired_history(key: ApiKey | None = None, **_: object) -> None:
    """Of one key, or of all. A key that keeps no history any more loses all of it."""
    for key_id, days in (ApiKey.objects.filter(pk=key.pk) if key else ApiKey.objects).values_list("pk", "history_days"):
        _delete(key=key_id, created_at__lt=timezone.now() - timedelta(days=days or 0))


def dry_runs() -> set[str]:
    """The ids of the dry-run jobs that have rows."""
    return {
        trial
        for model in _MODELS
        for trial in model.objects.filter(trial__gt="").values_list("trial", flat=True).distinct()
    }


def delete_dry_runs(ended: Collection[str]) -> None:
    _delete(trial__in=ended)


def _delete(**which: object) -> None:
    """In small batches, since SQLite lets nobody else write meanwhile."""
    for model in _MODELS:
        while batch := list(model.objects.filter(**which).values_list("pk", flat=True)[:_ROWS_AT_A_TIME]):
            model.objects.filter(pk__in=batch).delete()
