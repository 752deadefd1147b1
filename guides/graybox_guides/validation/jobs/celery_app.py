"""The Celery app. Its one task carries no data: it tells a worker to do whichever step is due."""

from celery import Celery
from django.conf import settings
from django.db import connection

from graybox_guides.validation.jobs.faults import cause_of, log_failure, logger
from graybox_guides.validation.jobs.leases import due_steps
from graybox_guides.validation.jobs.steps import do_next_step
from graybox_guides.validation.replays.steps import due_sources, replay_next_source

_PATIENCE_SECONDS = 3

app = Celery("graybox", fixups=[], set_as_current=False)
app.conf.update(
    broker_url=settings.CELERY_BROKER_URL or "memory://localhost",
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,  # a worker waits for the broker
    broker_transport_options={
        "max_retries": 0,  # a caller does not
        "socket_connect_timeout": _PATIENCE_SECONDS,
        "socket_timeout": _PATIENCE_SECONDS,
        "global_keyprefix": f"{settings.GRAYBOX_JOB_QUEUE}:",
        **({} if settings.CELERY_BROKER_URL else {"polling_interval": 0.05}),
    },
    task_default_queue=settings.GRAYBOX_JOB_QUEUE,
    task_ignore_result=True,
    task_publish_retry=False,
    worker_enable_remote_control=False,
    worker_hijack_root_logger=False,
    worker_redirect_stdouts=False,
    # With a limit, a worker on the memory transport rests for seconds after each task.
    worker_prefetch_multiplier=1 if settings.CELERY_BROKER_URL else 0,
)


@app.task(name="graybox.work")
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


def wake_worker() -> None:
    try:
        work.delay()
    except Exception as error:  # noqa: BLE001 - each broker has its own errors, and the sweeper makes up for this call
        logger.warning("Cannot reach the broker (%s). Jobs wait until it is back.", cause_of(error))


def wake_if_due() -> None:
    if due_steps().exists() or due_sources().exists():
        wake_worker()


def broker_answers() -> bool:
    try:
        with app.connection_for_write() as broker:
            broker.ensure_connection(max_retries=0)
    except Exception:  # noqa: BLE001 - each broker has its own errors
        return False
    return True
