"""Every error of the API is an RFC 9457 problem detail that names its cause."""

import logging
import traceback
from collections.abc import Iterator
from http import HTTPStatus
from typing import Any

from django.core.exceptions import SuspiciousOperation
from rest_framework import exceptions, views
from rest_framework.response import Response

from graybox import GrayboxError

logger = logging.getLogger("graybox")


class TooLarge(exceptions.APIException):
    status_code = HTTPStatus.REQUEST_ENTITY_TOO_LARGE


def handle_exception(error: Exception, context: dict[str, Any]) -> Response:
    if isinstance(error, GrayboxError | SuspiciousOperation):
        error = exceptions.ParseError(str(error))
    response = views.exception_handler(error, context)
    if response is None:
        # Without the error's message, which may hold a customer's data.
        logger.error("%s\n%s", type(error).__name__, "".join(traceback.format_tb(error.__traceback__)))
        response = Response({"detail": "Graybox failed on this call. Its log says where."}, status=500)
    status = HTTPStatus(response.status_code)
    detail = " ".join(_sentences(response.data))
    response.data = {"type": "about:blank", "title": status.phrase, "status": status.value, "detail": detail}
    response.content_type = "application/problem+json"
    return response


def _sentences(detail: object, field: str = "") -> Iterator[str]:
    if isinstance(detail, dict):
        for name, inner in detail.items():
            yield from _sentences(inner, field if name in ("detail", "non_field_errors") else f"{field}{name}: ")
    elif isinstance(detail, list):
        for inner in detail:
            yield from _sentences(inner, field)
    else:
        yield f"{field}{detail}"
