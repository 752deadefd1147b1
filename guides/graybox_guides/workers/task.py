"""The one Celery task. It carries no data: it tells a worker to do whichever step is due."""

from django.db import connection

from graybox_guides.jobs.broker import TASK, app, wake_worker
from graybox_guides.jobs.faults import log_failure
from graybox_guides.jobs.leases import due_steps
from graybox_guides.jobs.steps import do_next_step
from graybox_guides.replays.steps import due_sources, replay_next_source


@app.task(name=TASK)
def work() -> None:
    try:
        if do_next_step(wake_worker) or replay_next_source(give_way=_do_due_steps):
            wake_if_due()
    except Exception as error:  # noqa: BLE001 - Celery would log the message
        log_failure("taking a step", error)
        connection.close()  # it may be what broke


def _do_due_steps() -> None:
    while do_next_step(wake_worker):
        pass


def wake_if_due() -> None:
    if due_steps().exists() or due_sources().exists():
        wake_worker()
