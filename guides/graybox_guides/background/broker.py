"""The Celery app, through which a worker is woken."""

from celery import Celery
from django.conf import settings

from graybox_guides.background.faults import cause_of, logger

TASK = "graybox.work"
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


def wake_worker() -> None:
    try:
        app.send_task(TASK, ignore_result=True)
    except Exception as error:  # noqa: BLE001 - each broker has its own errors, and the sweeper makes up for this call
        logger.warning("Cannot reach the broker (%s). Jobs wait until it is back.", cause_of(error))


def broker_answers() -> bool:
    try:
        with app.connection_for_write() as broker:
            broker.ensure_connection(max_retries=0)
    except Exception:  # noqa: BLE001 - each broker has its own errors
        return False
    return True
