"""Which workers are alive. Each writes the database's time, so that no two machines' clocks are compared."""

from datetime import timedelta
from uuid import UUID

from django.conf import settings
from django.db.models.functions import Now

from graybox_guides.background.models import Heartbeat

BEATS_TO_A_LEASE = 5
_BEATS_MISSED = 3
_KEPT = timedelta(days=1)


def beat(worker: UUID) -> None:
    if not Heartbeat.objects.filter(worker=worker).update(at=Now()):
        Heartbeat.objects.filter(at__lt=Now() - _KEPT).delete()
        Heartbeat.objects.create(worker=worker, at=Now())


def live_workers() -> int:
    return workers_heard_within(_BEATS_MISSED * settings.GRAYBOX_JOB_LEASE_SECONDS / BEATS_TO_A_LEASE)


def workers_heard_within(seconds: float) -> int:
    return Heartbeat.objects.filter(at__gte=Now() - timedelta(seconds=seconds)).count()
