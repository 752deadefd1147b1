"""Close the connections of idle and stalled clients: after a time, or sooner when another client needs the place."""

import time
from collections.abc import Callable, Iterable
from typing import Any, cast

from django.conf import settings
from waitress.channel import HTTPChannel
from waitress.server import BaseWSGIServer

from graybox_site import threads

_LEAST_PROGRESS_BYTES = 1024
"""A client that trickles less than this within the time limit counts as silent."""
_GRACE_SECONDS = 1


class TimedChannel(HTTPChannel):
    """Waitress's own time limit never closes a connection that has an answer left to send."""

    def __init__(self, *arguments: Any, **options: Any) -> None:  # noqa: ANN401 - passed on
        self.active_at, self._bytes_moved = time.monotonic(), 0
        super().__init__(*arguments, **options)
        if len(self._map) >= self.adj.connection_limit:  # type: ignore[attr-defined]
            self.server.next_channel_cleanup = 0

    @property
    def waits_on_client(self) -> bool:
        return bool(self.total_outbufs_len or not self.requests)

    def recv(self, buffer_size: int) -> bytes:
        data = super().recv(buffer_size)
        self._count(len(data))
        return data

    def send(self, data: Any, do_close: bool = True) -> int:  # noqa: ANN401 - waitress's signature
        return self._count(super().send(data, do_close))

    def service(self) -> None:
        super().service()
        self.active_at = time.monotonic()

    def _flush_outbufs_below_high_watermark(self) -> None:
        if self.total_outbufs_len > self.adj.outbuf_high_watermark:
            cast("threads.Threads", self.server.task_dispatcher).step_aside()
        super()._flush_outbufs_below_high_watermark()  # type: ignore[misc]

    def _count(self, size: int) -> int:
        self._bytes_moved += size
        if self._bytes_moved >= _LEAST_PROGRESS_BYTES:
            self.active_at, self._bytes_moved = time.monotonic(), 0
        return size


def in_the_loop(listener: BaseWSGIServer, chore: Callable[[], None]) -> None:
    """Have the thread that moves the bytes do it, after its next poll."""
    cast("Any", listener).trigger.pull_trigger(chore)


def close_silent(connections: Iterable[TimedChannel]) -> None:
    """Past the limit on connections, the longest silent client gives way, or else a request that is overdue."""
    now, ranked = time.monotonic(), sorted(connections, key=lambda each: (not each.waits_on_client, each.active_at))
    excess = len(ranked) - settings.GRAYBOX_MAX_CONNECTIONS
    for connection in ranked:
        silent_for = now - connection.active_at
        if connection.waits_on_client:
            must_close = silent_for > (_GRACE_SECONDS if excess > 0 else settings.GRAYBOX_CLIENT_SECONDS)
        else:
            must_close = excess > 0 and silent_for > threads.OVERDUE_SECONDS
        if must_close:
            connection.handle_close()
            excess -= 1
