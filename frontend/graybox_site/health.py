"""`/healthz`, for load balancers and monitors. It answers within seconds, whatever has frozen."""

import io
import secrets
import shutil
import tempfile
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait

from django.conf import settings
from django.core.files import File
from django.db import connection
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from graybox_guides.api.problems import is_disk_full, problem
from graybox_guides.background.broker import broker_answers
from graybox_guides.background.heartbeats import live_workers, workers_heard_within
from graybox_guides.background.storage import storage
from graybox_guides.jobs.models import Job
from graybox_guides.workers.kinds import is_work_due
from graybox_guides.workers.runner import is_embedded_worker_alive
from graybox_site.threads import are_threads_stuck

_PATIENCE_SECONDS = 3
_SECONDS_TO_ABANDON = 30
_LEAST_FREE_BYTES = 10_000_000
_FAILING = ("unreachable", "stopped", "full", "stuck")

_started_at = time.monotonic()


class _Check:
    """It runs in a thread of its own, which probes share, so that a frozen service does not collect threads."""

    def __init__(self, state: Callable[[], str], otherwise: str = "unreachable") -> None:
        self._state, self.otherwise = state, otherwise
        self._lock = threading.Lock()
        self._latest: tuple[float, Future[str]] | None = None

    def start(self) -> Future[str]:
        with self._lock:
            if not self._latest or self._latest[1].done() or time.monotonic() > self._latest[0] + _SECONDS_TO_ABANDON:
                self._latest = time.monotonic(), Future()
                threading.Thread(target=self._run, args=[self._latest[1]], name="health", daemon=True).start()
            return self._latest[1]

    def _run(self, answer: Future[str]) -> None:
        try:
            state = self._state()
        except Exception as error:  # noqa: BLE001 - each service has its own errors
            state = "full" if is_disk_full(error) else self.otherwise
        connection.close()
        answer.set_result(state)


def _database() -> str:
    Job.objects.exists()  # a real table, since SQLite answers SELECT 1 without its file
    return "ok"


def _broker() -> str:
    if settings.CELERY_BROKER_URL:
        return "ok" if broker_answers() else "unreachable"
    return {None: "none", True: "embedded", False: "stopped"}[is_embedded_worker_alive()]


def _workers() -> str:
    """Until one has run or is needed, having none is no fault: a deployment starts its servers first."""
    if (is_alive := is_embedded_worker_alive()) is not None:
        return "ok" if is_alive else "stopped"
    if live_workers():
        return "ok"
    return "stopped" if workers_heard_within(time.monotonic() - _started_at) or is_work_due() else "none"


def _storage() -> str:
    """Uploads pass through the temporary folder, and SQLite's file is in the data folder."""
    if min(shutil.disk_usage(each).free for each in (settings.GRAYBOX_HOME, tempfile.gettempdir())) < _LEAST_FREE_BYTES:
        return "full"
    name = f"healthz-{secrets.token_hex(8)}"
    try:
        name = storage().save(name, File(io.BytesIO(bytes(65_536))))
    finally:
        storage().delete(name)
    return "ok"


def _threads() -> str:
    return "stuck" if are_threads_stuck() else "ok"


_CHECKS = {
    "database": _Check(_database),
    "broker": _Check(_broker),
    "workers": _Check(_workers, otherwise="unknown"),
    "storage": _Check(_storage),
    "threads": _Check(_threads),
}


@never_cache
@require_safe
def healthz(request: HttpRequest) -> JsonResponse:
    names = request.GET["only"].split(",") if "only" in request.GET else list(_CHECKS)
    if not _CHECKS.keys() >= set(names):
        return problem(400, f"`only` takes any of {', '.join(_CHECKS)}, with commas between.")
    answers = {name: _CHECKS[name].start() for name in names}
    wait(answers.values(), _PATIENCE_SECONDS)
    states = {name: answer.result() if answer.done() else _CHECKS[name].otherwise for name, answer in answers.items()}
    is_failing = any(state in _FAILING for state in states.values())
    return JsonResponse({"status": "failing" if is_failing else "ok", **states}, status=503 if is_failing else 200)
