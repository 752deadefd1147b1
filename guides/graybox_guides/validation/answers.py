"""What a validate call can answer with, by the value of its `answer`."""

from collections.abc import Callable

from django.http import HttpResponse
from rest_framework.response import Response

from graybox.report import Report
from graybox_guides.validation.schema import X12_TYPE


def _report(report: Report, control_number: int | None) -> HttpResponse:
    return Response(report.to_dict())


def _acknowledgment(report: Report, control_number: int | None) -> HttpResponse:
    return _x12(report.acknowledgment(control_number))


def _reject(report: Report, control_number: int | None) -> HttpResponse:
    return _x12(report.reject_response(control_number))


def _x12(text: str) -> HttpResponse:
    # JSON can carry half a surrogate pair, which a reply may echo and UTF-8 cannot hold.
    return HttpResponse(text.encode(errors="replace"), content_type=f"{X12_TYPE}; charset=utf-8")


ANSWERS: dict[str, Callable[[Report, int | None], HttpResponse]] = {
    "report": _report,
    "997": _acknowledgment,
    "reject": _reject,
}
