"""The server's threads. One that waits on a slow client, or on something that hangs, has another take its place."""

import threading
import time
from typing import Any
from weakref import WeakSet

from django.db import connections
from waitress.task import ThreadedTaskDispatcher

OVERDUE_SECONDS = 15
_REPLACEMENTS_FOR_A_THREAD = 3
"""Overdue requests may only be large, and each takes memory, so only so many run at once."""
_HEALTH_THREADS = 4

_pools: WeakSet["Threads"] = WeakSet()


class Threads(ThreadedTaskDispatcher):
    """`/healthz` has threads of its own, so that it answers when all the others are stuck."""

    def __init__(self, count: int) -> None:
        super().__init__()
        self._count = count
        self._changing = threading.Lock()
        self._started_at: dict[int, float] = {}
        """For each thread that is working on a request."""
        self._waiting: set[int] = set()
        self._for_health = ThreadedTaskDispatcher()
        self._for_health.set_thread_count(_HEALTH_THREADS)
        self.resize()
        _pools.add(self)

    def add_task(self, task: Any) -> None:  # noqa: ANN401 - waitress takes whatever has `service` and `cancel`
        if any(getattr(request, "path", "") == "/healthz" for request in getattr(task, "requests", ())[:1]):
            self._for_health.add_task(task)
        else:
            super().add_task(_Timed(self, task))  # type: ignore[arg-type]

    def step_aside(self) -> None:
        """This thread waits on its client, and no longer counts until its request is done."""
        if self._started_at.pop(threading.get_ident(), None) is not None:
            self._waiting.add(threading.get_ident())
            connections.close_all()  # or slow clients could take all that the database allows
            self.resize()

    def resize(self) -> None:
        with self._changing:
            replacements = min(self._overdue(), _REPLACEMENTS_FOR_A_THREAD * self._count)
            self.set_thread_count(self._count and self._count + len(self._waiting) + replacements)

    def is_stuck(self) -> bool:
        return self._overdue() >= (1 + _REPLACEMENTS_FOR_A_THREAD) * self._count > 0

    def shutdown(self, cancel_pending: bool = True, timeout: int = 5) -> bool:
        self._count = 0
        self._for_health.shutdown(cancel_pending, timeout)
        return super().shutdown(cancel_pending, timeout)

    def run(self, task: Any) -> None:  # noqa: ANN401
        thread = threading.get_ident()
        self._started_at[thread] = time.monotonic()
        try:
            task.service()
        finally:
            self._started_at.pop(thread, None)
            self._waiting.discard(thread)
            if len(self.threads) > self._count:
                self.resize()

    def _overdue(self) -> int:
        limit = time.monotonic() - OVERDUE_SECONDS
        return sum(started_at < limit for started_at in self._started_at.copy().values())


class _Timed:
    def __init__(self, threads: Threads, task: Any) -> None:  # noqa: ANN401
        self._threads, self._task = threads, task

    def service(self) -> None:
        self._threads.run(self._task)

    def cancel(self) -> None:
        self._task.cancel()


def are_threads_stuck() -> bool:
    """Never under another WSGI server."""
    return any(pool.is_stuck() for pool in _pools)
