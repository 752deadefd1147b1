"""A finished job's files, for the API and the admin alike."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import IO, NamedTuple, cast

from django.http import FileResponse, StreamingHttpResponse
from django.utils.http import content_disposition_header

from graybox_guides.answers import x12_content_type
from graybox_guides.jobs import replies
from graybox_guides.jobs.csv_files import findings_csv, transactions_csv
from graybox_guides.jobs.models import Job
from graybox_guides.jobs.records import fields_csv, fields_json_lines
from graybox_guides.jobs.results import Results

_LINES_AT_A_TIME = 200
_BYTES_AT_A_TIME = 1_000_000


class Download(NamedTuple):
    title: str
    media_type: str
    content: Callable[[Results], Iterator[str] | IO[bytes]]


DOWNLOADS = {
    "transactions.csv": Download("Transactions (CSV)", "text/csv", transactions_csv),
    "findings.csv": Download("Findings (CSV)", "text/csv", findings_csv),
    "findings.jsonl": Download("Findings (JSON Lines)", "application/x-ndjson", Results.json_lines),
    "report": Download("Report (JSON)", "application/json", Results.report),
    "fields.csv": Download("Fields (CSV)", "text/csv", fields_csv),
    "fields.jsonl": Download("Fields (JSON Lines)", "application/x-ndjson", fields_json_lines),
    "997": Download("997", "application/edi-x12", replies.acknowledgment),
    "reject": Download("Rejects", "application/edi-x12", replies.rejects),
}


def download(job: Job, name: str, *, with_unchecked: bool = False, stem: str = "") -> StreamingHttpResponse:
    """Its name starts with `stem`, or else the job's id. Raises GrayboxError if the job has no such file."""
    _, media_type, content_of = DOWNLOADS[name]
    content = content_of(Results(job, with_unchecked=with_unchecked))
    response: StreamingHttpResponse
    if hasattr(content, "read"):
        file = cast("IO[bytes]", content)
        content_type = x12_content_type(iter(partial(file.read, _BYTES_AT_A_TIME), b""))
        file.seek(0)
        response = FileResponse(file, content_type=content_type)
    else:
        response = StreamingHttpResponse(_joined(content), content_type=f"{media_type}; charset=utf-8")
    file_name = {"report": "report.json", "997": "997.x12", "reject": "rejects.x12"}.get(name, name)
    response["Content-Disposition"] = content_disposition_header(True, f"{stem or job.id}-{file_name}") or ""
    response["Cache-Control"] = "no-store"
    return response


def _joined(lines: Iterator[str]) -> Iterator[str]:
    while chunk := "".join(islice(lines, _LINES_AT_A_TIME)):
        yield chunk
