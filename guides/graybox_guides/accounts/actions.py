"""Make and revoke API keys, for the admin and the command line alike."""

from datetime import date, datetime, time

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.dispatch import Signal
from django.utils import timezone

from graybox_guides.accounts.models import MOST_HISTORY_DAYS, ApiKey
from graybox_guides.authoring.actions.common import RefusedError, record

LONGEST_NAME = 50
_LAST_YEAR = 9000  # later days overflow when they are moved to another time zone

history_days_set = Signal()
"""Sent with the `key`, once the change is committed. The history then deletes what is no longer to be kept."""


def operator() -> User:
    """Stands for whoever runs a command, who has the database anyway. It is never saved."""
    return User(username="(command line)", is_superuser=True)


@transaction.atomic
def create_key(name: str, last_day: date | None, *, by: User) -> tuple[ApiKey, str]:
    """The record, and the key itself, which cannot be had again."""
    _demand("add", by)
    if not (0 < len(name := name.strip()) <= LONGEST_NAME and name.isprintable()):
        raise RefusedError(f"A key's name is one line of 1 to {LONGEST_NAME} characters.")
    if last_day and (last_day < timezone.localdate() or last_day.year > _LAST_YEAR):
        raise RefusedError(f"A key cannot expire on {last_day}. Choose a day from today on, or none.")
    key = ApiKey(name=name, expiry_date=timezone.make_aware(datetime.combine(last_day, time.max)) if last_day else None)
    secret = ApiKey.objects.assign_key(key)
    key.save()
    record(by, "made an API key", key, f"It works through {last_day}." if last_day else "It does not expire.")
    return key, secret


@transaction.atomic
def revoke_key(key: ApiKey, *, by: User) -> None:
    _demand("change", by)
    if ApiKey.objects.filter(pk=key.pk, revoked=False).update(revoked=True):
        record(by, "revoked an API key", key)


@transaction.atomic
def keep_history(key: ApiKey, days: int | None, *, by: User) -> None:
    """None turns it off, and erases what has been kept. A revoked key's can be set too."""
    _demand("change", by)
    if days is not None and not 1 <= days <= MOST_HISTORY_DAYS:
        raise RefusedError(f"History is kept for 1 to {MOST_HISTORY_DAYS} days, not {days}.")
    if ApiKey.objects.filter(pk=key.pk).exclude(history_days=days).update(history_days=days):
        record(by, "set an API key's history", key, f"Days kept: {days}." if days else "None is kept.")
        transaction.on_commit(lambda: history_days_set.send(ApiKey, key=key))


def _demand(verb: str, user: User) -> None:
    if not user.has_perm(f"validation.{verb}_apikey"):
        raise PermissionDenied("Only an administrator can make or revoke API keys.")
