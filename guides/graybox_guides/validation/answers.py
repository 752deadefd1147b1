"""What a validate call can answer with, by the value of its `answer`."""

import codecs
from collections.abc import Callable, Iterable

from django.http import HttpResponse
from rest_framework.response import Response

from graybox.report import Report
from graybox_guides.validation.schema import X12_TYPE


def _report(report: Report, control_number: int | None) -> HttpResponse:
    return Response(report.to_dict())


def _acknowledgment(report: Report, control_number: int | None) -> HttpResponse:
    return x12_response(report.acknowledgment_bytes(control_number))


def _reject(report: Report, control_number: int | None) -> HttpResponse:
    return x12_response(report.reject_response_bytes(control_number))


def x12_response(reply: bytes) -> HttpResponse:
    return HttpResponse(reply, content_type=x12_content_type([reply]))


def x12_content_type(reply: Iterable[bytes]) -> str:
    """With the charset that the reply's bytes are in, so that a client which decodes them gets the right text."""
    try:
        for _ in codecs.iterdecode(reply, "utf-8"):
            pass
    except UnicodeDecodeError:
        return f"{X12_TYPE}; charset=windows-1252"
    return f"{X12_TYPE}; charset=utf-8"


ANSWERS: dict[str, Callable[[Report, int | None], HttpResponse]] = {
    "report": _report,
    "997": _acknowledgment,
    "reject": _reject,
}
