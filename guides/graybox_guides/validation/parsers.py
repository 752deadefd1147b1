"""Read a call's body as gateways send it: raw X12 under any content type, a multipart form, or JSON."""

import json
from collections.abc import Iterable, Mapping
from typing import IO, Any

from rest_framework.exceptions import ParseError
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.parsers import BaseParser
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request

_LEADING_BLANKS = b" \t\r\n\xef\xbb\xbf"


class X12OrJsonParser(BaseParser):
    """The body itself says which it is, because curl and gateways label X12 as anything at all."""

    media_type = "*/*"

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> dict[str, Any]:
        body: bytes = stream.read()
        start = body[:1000].lstrip(_LEADING_BLANKS)[:1]
        if start != b"{" and not (start == b"[" and "json" in (media_type or "")):
            return {"edi": body}
        try:
            fields = json.loads(body)
        except RecursionError:
            raise ParseError("The JSON is nested too deeply.") from None
        except ValueError as error:
            raise ParseError(f"The body is not sound JSON: {error}.") from None
        if not isinstance(fields, dict):
            raise ParseError('The JSON must be an object, with the X12 under "edi".')
        return fields


class GatewayNegotiation(DefaultContentNegotiation):
    """Answers in JSON whatever the Accept header says, and takes a body that has no content type."""

    def select_parser(self, request: Request, parsers: Iterable[BaseParser]) -> BaseParser | None:
        parsers = list(parsers)
        return super().select_parser(request, parsers) or parsers[-1]

    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        renderer = next(iter(renderers))
        return renderer, renderer.media_type
