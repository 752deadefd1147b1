"""The process in which a worker does its work. `supervisor` starts it, and may kill it at any moment.

Each byte on standard input asks for one piece of work. Standard output carries pickles: a list of what is held, as
often as the work gets on, and at the end whether there was any work.
"""

import faulthandler
import gc
import os
import pickle
import signal
import sys
import threading

import django
from django.conf import settings
from django.db import connection
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.backends.signals import connection_created

from graybox_guides.background.faults import log_failure

_LEAST_IDLE_SECONDS = 10


def main() -> None:
    for stop in (signal.SIGINT, signal.SIGTERM):  # a whole group gets these, and the parent finishes the step in hand
        signal.signal(stop, signal.SIG_IGN)
    pipe = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # whatever a plugin prints stays out of the pipe
    asked = threading.Semaphore(0)
    threading.Thread(target=_listen, args=[asked], daemon=True).start()

    def send(message: object) -> None:
        pickle.dump(message, pipe)
        pipe.flush()
        # The log then shows where it hung. This names only files, lines and functions.
        faulthandler.dump_traceback_later(settings.GRAYBOX_JOB_STEP_SECONDS)

    django.setup()
    from graybox_guides.background.attempts import report_progress_to
    from graybox_guides.workers.kinds import do_next_work

    report_progress_to(send)
    connection_created.connect(_limit_idle_transactions)
    gc.freeze()  # or each part's many objects would have the collector walk through all of Django
    while asked.acquire():
        try:
            has_worked = do_next_work()
        except Exception as error:  # noqa: BLE001 - its message must not reach the log
            log_failure("taking a step", error)
            connection.close()  # it may be what broke
            has_worked = False
        send(has_worked)
        faulthandler.cancel_dump_traceback_later()


def _limit_idle_transactions(connection: BaseDatabaseWrapper, **_: object) -> None:
    """A machine that is lost in mid-transaction would keep its job locked, and the other workers would seem to hang."""
    if connection.vendor == "postgresql":
        seconds = max(settings.GRAYBOX_JOB_STEP_SECONDS // 2, _LEAST_IDLE_SECONDS)
        with connection.cursor() as cursor:
            cursor.execute("SELECT set_config('idle_in_transaction_session_timeout', %s, false)", [f"{seconds}s"])


def _listen(asked: threading.Semaphore) -> None:
    while os.read(sys.stdin.fileno(), 1):
        asked.release()
    os._exit(0)  # the parent has gone, and with it the lease


if __name__ == "__main__":
    main()
