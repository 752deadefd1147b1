"""Paste a transaction and learn what to mend. What is pasted is neither stored nor logged.

So each further page, the 997 and the rejects come from posting the text again.
"""

import math
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.http import content_disposition_header
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods

from graybox import GrayboxError
from graybox.guide.model import Guide
from graybox.report import Report
from graybox.x12.decoding import DecodedText
from graybox_guides.authoring.compiling import compiled
from graybox_guides.authoring.forms.guides import TrialForm
from graybox_guides.authoring.models import Version
from graybox_guides.authoring.shelf import PublishedShelf
from graybox_guides.authoring.trials import run_trial
from graybox_guides.authoring.views.base import whole_number
from graybox_site.partners.access import version_page
from graybox_site.partners.frames import address, context_of, frame
from graybox_site.partners.inspection import PAGE_SIZE, inspected

_LONGEST_EDITABLE = 200_000


@csrf_exempt  # it changes nothing
@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
@version_page
def inspector(request: HttpRequest, version: Version) -> HttpResponse:
    text, limit = compiled(version), settings.GRAYBOX_MAX_DIRECT_BYTES
    if int(request.META.get("CONTENT_LENGTH") or 0) > limit:
        raise GrayboxError(f"The inspector takes at most {limit:,} bytes. Send a larger file as a batch job.")
    data = _given(request, text.guide)
    form = TrialForm(text.guide, data)
    shown: dict[str, Any] = {"form": form, "is_long": data and len(data["edi"]) > _LONGEST_EDITABLE}
    if data and form.is_valid():
        if request.POST.get("answer") == "reject":
            shelf = PublishedShelf.in_force(with_private=version.guide.is_private)
            rejects = run_trial(text, data["edi"], form.given(), data["request"], shelf).reject_response()
            if not rejects:
                raise GrayboxError("There is no reject to draft, because no whole request here is invalid.")
            return _reply(rejects, "rejects.x12")
        report = run_trial(text, data["edi"], form.given(), data["request"])
        shown["drafts_rejects"] = text.guide.reject_draft is not None
        if request.POST.get("answer") == "997":
            return _reply(report.acknowledgment(), "reply.997")
        page = whole_number(request.POST.get("page"))
        shown |= _summary(report, page) | {"transactions": inspected(report, data["edi"], text.validator, page)}
    examples = [(f"example-{number}", example.title) for number, example in enumerate(text.guide.examples, start=1)]
    around = frame(request, version, examples=examples, guide_url=address("guide", version), title=text.guide.title)
    return render(request, "partners/inspector.html", {**shown, **context_of(around)})


def _given(request: HttpRequest, guide: Guide) -> dict[str, str] | None:
    if request.method != "POST":
        number = whole_number(request.GET.get("example", "").removeprefix("example-"))
        return TrialForm.data_for(guide.examples[number - 1], guide) if 0 < number <= len(guide.examples) else None
    data = {"edi": "", "request": "", **{name: str(value) for name, value in request.POST.dict().items()}}
    for name, field in (("file", "edi"), ("request_file", "request")):
        if file := request.FILES.get(name):
            data[field] = "".join(DecodedText(file.read())) or " "
    # A page cannot carry NUL. The reader takes Ctrl-Z for the same thing: padding, or else a bad character.
    return {name: value.replace("\x00", "\x1a") for name, value in data.items()}


def _summary(report: Report, page: int) -> dict[str, object]:
    pages = math.ceil(len(report.transactions) / PAGE_SIZE)
    return {
        "report": report,
        "invalid": sum(not result.valid for result in report.transactions),
        "has_envelope": any(result.interchange for result in report.transactions),
        "page": page,
        "pages": pages,
        "has_next": page + 1 < pages,
    }


def _reply(x12: str, name: str) -> HttpResponse:
    headers = {"Content-Disposition": content_disposition_header(True, name)}
    return HttpResponse(x12, content_type="application/edi-x12; charset=utf-8", headers=headers)
