"""Run a worker, as a process or inside the server. Each has a sweeper, so that no other service is needed."""

import os
import socket
import threading
import time
import uuid
from collections.abc import Callable
from functools import partial
from itertools import count
from typing import Any

from celery.signals import worker_shutting_down
from django.conf import settings
from django.db import connection

from graybox_guides.background.broker import app
from graybox_guides.background.faults import log_failure
from graybox_guides.background.heartbeats import BEATS_TO_A_LEASE, beat
from graybox_guides.background.leases import end_all_leases
from graybox_guides.imports.cleanup import delete_unused_documents
from graybox_guides.jobs.ending import delete_expired, delete_old_history, delete_strays, delete_unread_rows
from graybox_guides.jobs.recounting import recount_stored_jobs
from graybox_guides.workers.kinds import KINDS
from graybox_guides.workers.task import wake_if_due

_SWEEPS_TO_A_LEASE = 5
_SWEEPS_BETWEEN_STRAYS = 200
_RARE_CHORES = (delete_strays, delete_old_history, delete_unread_rows, delete_unused_documents, recount_stored_jobs)

_embedded: list[threading.Thread] = []


def run_worker(when_ready: Callable[[], None]) -> bool:
    """Until it is told to stop, which it does after the step in hand. False if it failed instead."""
    told_to_stop = threading.Event()  # Celery's own exit code is 1 both for Ctrl-C and for a failure
    worker_shutting_down.connect(lambda **_: told_to_stop.set(), weak=False)
    _in_background(_sweep)
    _in_background(_keep_beating)  # a sweep can take longer than a worker may be silent
    worker = app.Worker(**_options(), quiet=True, ready_callback=lambda _: when_ready())
    worker.start()
    return told_to_stop.is_set() or not worker.exitcode


def start_embedded_worker() -> None:
    for kind in KINDS:
        end_all_leases(kind.due().model)  # whoever held one was this server, before it stopped
    _embedded.extend([_in_background(app.WorkController(**_options()).start), _in_background(_sweep)])


def is_embedded_worker_alive() -> bool | None:
    """None if this process has none."""
    return all(thread.is_alive() for thread in _embedded) if _embedded else None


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
        rare = () if sweep % _SWEEPS_BETWEEN_STRAYS else _RARE_CHORES
        for chore in (wake_if_due, delete_expired, *rare):
            _try("sweeping", chore)
        time.sleep(settings.GRAYBOX_JOB_LEASE_SECONDS / _SWEEPS_TO_A_LEASE)


def _keep_beating() -> None:
    own_beat = partial(beat, uuid.uuid4())
    while True:
        _try("recording a heartbeat", own_beat)
        time.sleep(settings.GRAYBOX_JOB_LEASE_SECONDS / BEATS_TO_A_LEASE)


def _try(what: str, chore: Callable[[], None]) -> None:
    try:
        chore()
    except Exception as error:  # noqa: BLE001 - the next round tries again
        log_failure(what, error)
        connection.close()


def _in_background(target: Callable[[], object]) -> threading.Thread:
    thread = threading.Thread(target=target, daemon=True)
    thread.start()
    return thread
