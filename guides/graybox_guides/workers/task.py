"""The one Celery task. It carries no data: it tells a worker to do whichever work is due."""

from django.db import connection

from graybox_guides.background.broker import TASK, app, wake_worker
from graybox_guides.background.faults import log_failure
from graybox_guides.workers.kinds import is_work_due
from graybox_guides.workers.supervisor import Supervisor

_supervisor = Supervisor()


@app.task(name=TASK)
def work() -> None:
    try:
        if (_supervisor.has_child or is_work_due()) and _supervisor.do_next_work():
            wake_if_due()
    except Exception as error:  # noqa: BLE001 - Celery would log the message
        log_failure("taking a step", error)
        connection.close()  # it may be what broke


def wake_if_due() -> None:
    if is_work_due():
        wake_worker()
