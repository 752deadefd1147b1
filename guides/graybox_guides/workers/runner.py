"""Run a worker, as a process or inside the server. Each has a sweeper, so that no other service is needed."""

import gc
import os
import socket
import threading
import time
from collections.abc import Callable
from itertools import count
from typing import Any

from celery.signals import worker_shutting_down
from django.conf import settings
from django.db import connection

from graybox_guides.jobs.broker import app, broker_answers
from graybox_guides.jobs.ending import delete_expired, delete_old_history, delete_strays, delete_unread_rows
from graybox_guides.jobs.faults import log_failure
from graybox_guides.jobs.leases import end_all_leases
from graybox_guides.replays.models import Source
from graybox_guides.workers.task import wake_if_due

_SWEEPS_TO_A_LEASE = 5
_SWEEPS_BETWEEN_STRAYS = 200

_embedded: list[threading.Thread] = []


def run_worker(when_ready: Callable[[], None]) -> bool:
    """Until it is told to stop, which it does after the step in hand. False if it failed instead."""
    told_to_stop = threading.Event()  # Celery's own exit code is 1 both for Ctrl-C and for a failure
    worker_shutting_down.connect(lambda **_: told_to_stop.set(), weak=False)
    _in_background(_sweep)
    worker = app.Worker(**_options(), quiet=True, ready_callback=lambda _: when_ready())
    gc.freeze()  # or each part's many objects would have the collector walk through all of Django
    worker.start()
    return told_to_stop.is_set() or not worker.exitcode


def start_embedded_worker() -> None:
    end_all_leases()  # whoever held one was this server, before it stopped
    end_all_leases(Source)
    _embedded.extend([_in_background(app.WorkController(**_options()).start), _in_background(_sweep)])


def broker_state() -> str:
    if settings.CELERY_BROKER_URL:
        return "ok" if broker_answers() else "unreachable"
    if not _embedded:
        return "none"
    return "embedded" if all(thread.is_alive() for thread in _embedded) else "stopped"


def _options() -> dict[str, Any]:
    return {
        "hostname": f"graybox-{os.getpid()}@{socket.gethostname()}",
        "pool_cls": "solo",
        "concurrency": 1,
        "without_gossip": True,
        "without_heartbeat": True,
        "without_mingle": True,
    }


def _sweep() -> None:
    for sweep in count():
        rare = () if sweep % _SWEEPS_BETWEEN_STRAYS else (delete_strays, delete_old_history, delete_unread_rows)
        for chore in (wake_if_due, delete_expired, *rare):
            try:
                chore()
            except Exception as error:  # noqa: BLE001 - the next sweep tries again
                log_failure("sweeping", error)
                connection.close()
        time.sleep(settings.GRAYBOX_JOB_LEASE_SECONDS / _SWEEPS_TO_A_LEASE)


def _in_background(target: Callable[[], object]) -> threading.Thread:
    thread = threading.Thread(target=target, daemon=True)
    thread.start()
    return thread
