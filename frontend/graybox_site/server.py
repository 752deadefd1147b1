"""The web server."""

import sys
from typing import Any

from django.conf import settings
from waitress.server import BaseWSGIServer, MultiSocketServer, create_server

from graybox_site.connections import close_silent, in_the_loop
from graybox_site.intake import Channel
from graybox_site.threads import Threads
from graybox_site.wsgi import application


def listening_server(host: str, port: int) -> MultiSocketServer | BaseWSGIServer:
    sockets: dict[int, Any] = {}
    threads = Threads(settings.GRAYBOX_THREADS)
    server = create_server(
        application,
        sockets,
        _dispatcher=threads,
        host=host,
        port=port,
        ident="graybox",
        recv_bytes=65_536,
        max_request_body_size=sys.maxsize,  # `Channel` has a limit for each route
        inbuf_overflow=sys.maxsize,  # `Channel` lets only an upload with a good key or session wait on the disk
        outbuf_overflow=sys.maxsize,  # a report quotes customers' data, so it must not spill to the disk either
        outbuf_high_watermark=1_000_000,  # held in memory for each slow download
        cleanup_interval=1,
        asyncore_use_poll=True,  # select() stops at 1,024 sockets
        clear_untrusted_proxy_headers=False,  # left to `proxies`, which can trust whole networks
    )
    # Waitress counts its own sockets too. One more is let in, for which `close_silent` then makes room.
    server.adj.connection_limit = len(sockets) + settings.GRAYBOX_MAX_CONNECTIONS + 1

    listeners = [each for each in sockets.values() if isinstance(each, BaseWSGIServer)]

    def tidy() -> None:
        threads.resize()
        close_silent(each for each in sockets.values() if isinstance(each, Channel))

    def maintenance(now: float) -> None:
        in_the_loop(listeners[0], tidy)  # waitress is listing the sockets to poll, which is no time to close one

    for listener in listeners:
        listener.channel_class = Channel
        listener.maintenance = maintenance  # type: ignore[method-assign]
    return server
