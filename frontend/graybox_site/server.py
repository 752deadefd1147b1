"""The web server."""

import sys
from typing import Any

from django.conf import settings
from waitress.server import BaseWSGIServer, MultiSocketServer, create_server

from graybox_site.intake import Channel
from graybox_site.wsgi import application


def listening_server(host: str, port: int) -> MultiSocketServer | BaseWSGIServer:
    sockets: dict[int, Any] = {}
    server = create_server(
        application,
        sockets,
        host=host,
        port=port,
        threads=settings.GRAYBOX_THREADS,
        ident="graybox",
        recv_bytes=65_536,
        max_request_body_size=sys.maxsize,  # `Channel` has a limit for each route
        outbuf_overflow=sys.maxsize,  # a report quotes customers' data, so it must not spill to the disk either
        clear_untrusted_proxy_headers=False,  # left to `proxies`, which can trust whole networks
    )
    for listener in sockets.values():
        if isinstance(listener, BaseWSGIServer):
            listener.channel_class = Channel
    return server
