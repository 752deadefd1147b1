"""How waitress takes a request in. It reads a whole body before Django is called, so the limits must act here."""

import socket
import sys
import time
from contextlib import suppress
from typing import cast

from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser, ParsingError
from waitress.task import ErrorTask
from waitress.utilities import Error

from graybox_guides.api.problems import failure
from graybox_site.bodies import BodyLimit, body_limit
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

    def parse_header(self, header_plus: bytes) -> None:
        try:
            super().parse_header(header_plus)
        except ValueError:
            raise ParsingError("The address or the Content-Length is invalid") from None
        if self.body_rcv is not None:
            self.path = "/" + self.path.lstrip("/")  # as Django will see it
            self.limit = body_limit(str(self.command), self.path, self.headers)
            if not self.limit.is_upload:
                self.body_rcv.getbuf().overflow = sys.maxsize

    def received(self, data: bytes) -> int:
        try:
            consumed = super().received(data)
        except OSError as error:  # from the temporary file of an upload
            consumed, self.error = 0, _RefusalError(*failure(error), self.path)
        if self.limit and self.body_rcv is not None and not self.error:
            size = max(self.content_length, len(self.body_rcv))
            if size > self.limit.size:
                self.error = _RefusalError(self.limit.status, self.limit.refusal, self.path)
            elif self.body_bytes_received > 6 * size + _SPARE_FRAMING:  # more than chunks of one byte would take
                self.error = _RefusalError(400, "The chunked body holds far more framing than data.", self.path)
        if self.error:
            with suppress(OSError):
                self.close()
            self.body_rcv, self.completed, consumed = None, True, len(data)
        if self.completed:
            self.expect_continue = False  # or waitress would invite the body after all
        return consumed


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


class Channel(HTTPChannel):
    """After a refusal it reads on for a while, and throws that away.

    Most clients send their whole body before they read. Closing at once would reset the connection, and they would
    never see the reason.
    """

    parser_class = _Parser
    error_task_class = _ErrorTask
    has_refused = False
    _lingers_until: float | None = None

    def handle_close(self) -> None:
        if self.has_refused and self.will_close and self._lingers_until is None and self.socket:
            with suppress(OSError):
                self.socket.shutdown(socket.SHUT_WR)
                self._lingers_until, self.will_close = time.monotonic() + _LINGER_SECONDS, False
                return
        super().handle_close()

    def received(self, data: bytes) -> bool:
        return self._lingers_until is None and super().received(data)

    def writable(self) -> bool:
        if self._lingers_until is not None and time.monotonic() > self._lingers_until:
            self.will_close = True
        return super().writable()
