"""Every error of the API is an RFC 9457 problem detail that names its cause."""

import errno
import logging
from collections.abc import Iterator
from http import HTTPStatus
from typing import Any

from django.core.exceptions import BadRequest, DisallowedHost, SuspiciousOperation
from django.db import InterfaceError, OperationalError
from django.http import JsonResponse
from django.http.multipartparser import MultiPartParserError
from rest_framework import exceptions, views

from graybox import GrayboxError
from graybox.validation import TooLargeError
from graybox_guides.api.schema import PROBLEM_TYPE
from graybox_guides.logs import whereabouts

logger = logging.getLogger("graybox")

_POSTGRES_DISK_FULL = "53100"


class TooLarge(exceptions.APIException):
    status_code = HTTPStatus.REQUEST_ENTITY_TOO_LARGE


def problem(status: int, detail: str) -> JsonResponse:
    body = {"type": "about:blank", "title": HTTPStatus(status).phrase, "status": int(status), "detail": detail}
    response = JsonResponse(body, status=status, content_type=PROBLEM_TYPE)
    if status == HTTPStatus.UNAUTHORIZED:
        response["WWW-Authenticate"] = "Api-Key"
    return response


def handle_exception(error: Exception, context: dict[str, Any]) -> JsonResponse:
    if isinstance(error, DisallowedHost):
        return problem(400, "The site does not answer to this Host. Its operator can add it to GRAYBOX_ALLOWED_HOSTS.")
    if isinstance(error, TooLargeError):
        return problem(413, str(error))
    if isinstance(error, GrayboxError | SuspiciousOperation | BadRequest | MultiPartParserError):
        return problem(400, str(error))
    if known := views.exception_handler(error, context):
        response = problem(known.status_code, " ".join(_sentences(known.data)))
        if "Retry-After" in known:
            response["Retry-After"] = known["Retry-After"]
        return response
    logger.error("%s", whereabouts(error))
    return problem(*failure(error))


def failure(error: BaseException | None) -> tuple[int, str]:
    """The status and the words for an error that is not the caller's."""
    if is_disk_full(error):
        return 507, "The server's disk is full, so this call was not carried out. Send it again later."
    if isinstance(error, OperationalError | InterfaceError):
        return 503, "The database cannot be reached, or is too busy. Send the call again later."
    return 500, "Graybox failed on this call. Its log says where."


def is_disk_full(error: BaseException | None) -> bool:
    return error is not None and (
        (isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT))
        or getattr(error, "sqlite_errorname", None) == "SQLITE_FULL"
        or getattr(error, "sqlstate", None) == _POSTGRES_DISK_FULL
        or is_disk_full(error.__cause__)
    )


def _sentences(detail: object, field: str = "") -> Iterator[str]:
    if isinstance(detail, dict):
        for name, inner in detail.items():
            yield from _sentences(inner, field if name in ("detail", "non_field_errors") else f"{field}{name}: ")
    elif isinstance(detail, list):
        for inner in detail:
            yield from _sentences(inner, field)
    else:
        yield f"{field}{detail}"
