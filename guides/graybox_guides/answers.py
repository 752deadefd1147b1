"""What a validate call can answer with, by the value of its `answer`."""

import codecs
import json
from collections.abc import Callable, Iterable, Iterator, Mapping

from django.http import HttpResponse

from graybox import Finding, Report, TransactionResult
from graybox.validation import ResultEncoder

X12_TYPE = "application/edi-x12"

_SEPARATORS = (",", ":")
_json = json.JSONEncoder(separators=_SEPARATORS).encode


def _report(report: Report, control_number: int | None) -> HttpResponse:
    return HttpResponse(
        report_json(report.valid, report.findings, report.transactions, report.ignored), "application/json"
    )


def report_json(
    valid: bool, findings: Iterable[Finding], transactions: Iterable[TransactionResult], ignored: Mapping[str, int]
) -> Iterator[str]:
    """`Report.to_dict` as JSON, an entry at a time, since all of its dicts at once would take far more memory."""
    yield f'{{"valid":{_json(valid)},"findings":['
    yield from _listed(_json(finding.to_dict()) for finding in findings)
    yield '],"transactions":['
    yield from _listed(map(ResultEncoder(separators=_SEPARATORS), transactions))
    yield f'],"ignored":{_json(dict(ignored))}}}\n' if ignored else "]}\n"


def _listed(entries: Iterable[str]) -> Iterator[str]:
    return (("," if index else "") + "\n" + entry for index, entry in enumerate(entries))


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
