"""Read a call's body as gateways send it: raw X12 under any content type, a multipart form, or JSON."""

import json
import re
from collections.abc import Iterable, Mapping
from itertools import accumulate
from typing import IO, Any

from django.conf import settings
from rest_framework.exceptions import ParseError
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.parsers import BaseParser
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request

_LEADING_BLANKS = b" \t\r\n\xef\xbb\xbf"
_ALL_BUT_BRACKETS = re.compile(r'(?:"(?:[^"\\]++|\\.)*+"?|[^"\[\]{}]++)++', re.DOTALL)


def shallow_json(text: str, decoder: json.JSONDecoder | None = None) -> object:
    """Raises ValueError if it is not JSON. Its depth is measured before anything is built from it."""
    most = settings.GRAYBOX_MAX_JSON_DEPTH
    depths = accumulate(1 if bracket in "[{" else -1 for bracket in _ALL_BUT_BRACKETS.sub("", text))
    if any(depth > most for depth in depths):
        raise ParseError(f"The JSON is nested too deeply. The limit is {most} levels.")
    return decoder.decode(text) if decoder else json.loads(text)


class X12OrJsonParser(BaseParser):
    """The body itself says which it is, because curl and gateways label X12 as anything at all."""

    media_type = "*/*"

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> dict[str, Any]:
        body: bytes = stream.read()
        start = body[:1000].lstrip(_LEADING_BLANKS)[:1]
        if start != b"{" and not (start in (b"[", b'"') and "json" in (media_type or "")):
            return {"edi": body}
        try:
            fields = shallow_json(body.decode("utf-8-sig"))
        except ValueError as error:
            raise ParseError(f"The body is not sound JSON: {error}.") from None
        if not isinstance(fields, dict):
            raise ParseError('The JSON must be an object, with the X12 under "edi".')
        return fields


class GatewayNegotiation(DefaultContentNegotiation):
    """Answers in JSON whatever the Accept header says. A body is a form only if its type gives a boundary."""

    def select_parser(self, request: Request, parsers: Iterable[BaseParser]) -> BaseParser | None:
        parsers = list(parsers)
        may_be_form = "boundary=" in request.content_type.lower()
        return (super().select_parser(request, parsers) if may_be_form else None) or parsers[-1]

    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        renderer = next(iter(renderers))
        return renderer, renderer.media_type
