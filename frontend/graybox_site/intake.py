"""How waitress takes a request in. It reads a whole body before Django is called, so the limits must act here."""

import socket
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import cast

from django.conf import settings
from django.db import close_old_connections
from rest_framework.exceptions import APIException
from waitress.parser import HTTPRequestParser, ParsingError
from waitress.task import ErrorTask
from waitress.utilities import Error

from graybox_guides.api.problems import failure, logger
from graybox_guides.logs import whereabouts
from graybox_site.bodies import BodyLimit, body_limit
from graybox_site.connections import TimedChannel, in_the_loop
from graybox_site.errors import error_response

_LINGER_SECONDS = 30
_SPARE_FRAMING = 65_536


class _RefusalError(Error):
    def __init__(self, status: int, detail: str, path: str) -> None:
        super().__init__(detail)
        self.code, self.path = status, path


class _Parser(HTTPRequestParser):
    path: str
    limit: BodyLimit | None = None
    check: Callable[[], object] | None = None
    """Of an upload's key or session, until that has been passed."""
    must_be_checked = False
    expects_continue_later = False

    def parse_header(self, header_plus: bytes) -> None:
        try:
            super().parse_header(header_plus)
        except ValueError:
            raise ParsingError("The address or the Content-Length is invalid") from None
        if self.body_rcv is not None:
            self.path = "/" + self.path.lstrip("/")  # as Django will see it
            self.limit = body_limit(str(self.command), self.path, self.headers)
            self.check = self.limit.check

    def received(self, data: bytes) -> int:
        try:
            consumed = 0 if self.error else super().received(data)
        except OSError as error:  # from the temporary file of an upload
            consumed, self.error = 0, _RefusalError(*failure(error), self.path)
        if self.limit and self.body_rcv is not None and not self.error:
            size = max(self.content_length, len(self.body_rcv))
            if size > self.limit.size:
                self.error = _RefusalError(self.limit.status, self.limit.refusal, self.path)
            elif self.body_bytes_received > 6 * size + _SPARE_FRAMING:  # more than chunks of one byte would take
                self.error = _RefusalError(400, "The chunked body holds far more framing than data.", self.path)
            elif self.check and size > settings.GRAYBOX_MAX_DIRECT_BYTES and not self.must_be_checked:
                self.must_be_checked = True
                self.expects_continue_later, self.expect_continue = self.expect_continue, False
        if self.error:
            with suppress(OSError):
                self.close()
            self.body_rcv, self.completed, consumed = None, True, len(data)
        if self.completed:
            self.expect_continue = False  # or waitress would invite the body after all
        return consumed

    def admit(self) -> None:
        assert self.body_rcv is not None
        self.body_rcv.getbuf().overflow = 0
        self.check, self.must_be_checked, self.expect_continue = None, False, self.expects_continue_later


class _Check:
    """A task for a thread, since the loop that reads the sockets must never wait on the database."""

    def __init__(self, channel: "Channel", request: _Parser) -> None:
        self._channel, self._request = channel, request

    def service(self) -> None:
        refusal = None
        try:
            close_old_connections()
            cast("Callable[[], object]", self._request.check)()
        except APIException as error:
            refusal = _RefusalError(error.status_code, str(error.detail), self._request.path)
        except Exception as error:  # noqa: BLE001 - the client has to be answered
            logger.error("%s", whereabouts(error))
            refusal = _RefusalError(*failure(error), self._request.path)
        in_the_loop(self._channel.server, partial(self._channel.resume, self._request, refusal))

    def cancel(self) -> None:
        pass


class _ErrorTask(ErrorTask):
    def execute(self) -> None:
        error = cast("Error", cast("_Parser", self.request).error)
        if isinstance(error, _RefusalError):
            response = error_response(error.path, error.code, error.body)
        else:  # its path may be unreadable, and browsers do not send such requests
            response = error_response("/api/", error.code, f"{error.reason}: {error.body.rstrip('.')}.")
        self.status = f"{response.status_code} {response.reason_phrase}"
        self.response_headers = [*self.response_headers, *response.items()]
        self.set_close_on_finish()
        self.content_length = len(response.content)
        cast("Channel", self.channel).has_refused = True
        self.write(response.content)


class Channel(TimedChannel):
    """It stops reading while an upload's key or session is checked.

    After a refusal it reads on for a while, and throws that away. Most clients send their whole body before they read.
    Closing at once would reset the connection, and they would never see the reason.
    """

    parser_class = _Parser
    error_task_class = _ErrorTask
    requests_lock: "threading.Lock"
    has_refused = False
    _is_checking = False
    _lingers_until: float | None = None

    @property
    def waits_on_client(self) -> bool:
        return super().waits_on_client and not self._is_checking

    def handle_close(self) -> None:
        if self.has_refused and self.will_close and self._lingers_until is None and self.socket:
            with suppress(OSError):
                self.socket.shutdown(socket.SHUT_WR)
                self._lingers_until, self.will_close = time.monotonic() + _LINGER_SECONDS, False
                return
        super().handle_close()
        if self.request is not None:
            with suppress(OSError):
                self.request.close()  # half an upload

    def readable(self) -> bool:
        return not self._is_checking and super().readable()

    def received(self, data: bytes) -> bool:
        if self._lingers_until is not None or not super().received(data):
            return False
        if isinstance(self.request, _Parser) and self.request.must_be_checked:
            self._is_checking = True
            self.server.add_task(_Check(self, self.request))  # type: ignore[arg-type]
        return True

    def resume(self, request: _Parser, refusal: Error | None) -> None:
        self._is_checking, self.active_at = False, time.monotonic()
        if not self.connected:
            return
        if refusal:
            request.error = refusal
            self.received(b" ")  # waitress sees that a request has ended only when it is given more of it
            return
        with self.requests_lock:
            request.admit()
            if request.expect_continue and not self.requests:
                self.send_continue()

    def writable(self) -> bool:
        if self._lingers_until is not None and time.monotonic() > self._lingers_until:
            self.will_close = True
        return super().writable()
