"""Paste a transaction and learn what to mend. What is pasted is neither stored nor logged.

So each further page, the 997 and the rejects come from posting the text again.
"""

import math
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods

from graybox import GrayboxError, Report
from graybox.analysis import reject_guide_id
from graybox.catalog import OneGuide
from graybox.model import Guide
from graybox.validation import Validation
from graybox.x12 import DecodedText, encoded
from graybox_guides.answers import x12_response
from graybox_guides.authoring.compiling import compiled
from graybox_guides.authoring.forms.guides import TrialForm
from graybox_guides.authoring.models import Version
from graybox_guides.authoring.published import PublishedGuides
from graybox_guides.authoring.views.base import whole_number
from graybox_guides.documents.inspection import PAGE_SIZE, inspected
from graybox_guides.history.control_numbers import site_numbering
from graybox_site.partners.access import version_page
from graybox_site.partners.fields import fields_shown
from graybox_site.partners.frames import address, context_of, frame

_LONGEST_EDITABLE = 200_000


@csrf_exempt  # it changes nothing but the count of control numbers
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
        answer = request.POST.get("answer")
        guides = _guides_for_reject(request, version) if answer == "reject" else None
        requests = data["request"] if data["request"].strip() else None
        chooser = OneGuide(text.validator, guides)
        report = Validation(chooser, form.given(), requests, numbering=site_numbering(), is_limited=True).report(
            data["edi"]
        )
        if answer == "reject":
            if not (rejects := report.reject_response()):
                raise GrayboxError("There is no reject to draft, because no whole request here is invalid.")
            return _reply(rejects, data, "rejects.x12")
        if answer == "997":
            return _reply(report.acknowledgment(), data, "reply.997")
        shown |= {"drafts_rejects": text.guide.reject_draft is not None, "single_bytes": data.get("single_bytes", "")}
        page = whole_number(request.POST.get("page"))
        listed = inspected(report, data["edi"], text.validator, page)
        fields = fields_shown((one.result for one in listed), report, data["edi"], text.guide)
        shown |= _summary(report, page) | {"transactions": list(zip(listed, fields, strict=True))}
    examples = [(f"example-{number}", example.title) for number, example in enumerate(text.guide.examples, start=1)]
    around = frame(request, version, examples=examples, guide_url=address("guide", version), title=text.guide.title)
    return render(request, "partners/inspector.html", {**shown, **context_of(around)})


def _guides_for_reject(request: HttpRequest, version: Version) -> PublishedGuides:
    """A reject may have to pass another guide. A coming version's passes the one that will be in force with it."""
    is_signed_in, needed = request.user.is_authenticated, reject_guide_id(compiled(version).guide)
    if not is_signed_in and Version.objects.filter(guide=needed, guide__is_private=True).exists():
        raise GrayboxError("The reject follows a guide that only signed-in partners can use. Sign in first.")
    return PublishedGuides.in_force(max(version.first_day, timezone.localdate()), with_private=is_signed_in)


def _given(request: HttpRequest, guide: Guide) -> dict[str, str] | None:
    if request.method != "POST":
        number = whole_number(request.GET.get("example", "").removeprefix("example-"))
        return TrialForm.data_for(guide.examples[number - 1], guide) if 0 < number <= len(guide.examples) else None
    data = {"edi": "", "request": "", **{name: str(value) for name, value in request.POST.dict().items()}}
    for name, field in (("file", "edi"), ("request_file", "request")):
        if file := request.FILES.get(name):
            text = DecodedText(file.read())
            data[field] = "".join(text) or " "
            if field == "edi":  # a download posts only the text again, so the page has to carry this
                data["single_bytes"] = "".join(sorted(text.single_bytes))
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


def _reply(x12: str, data: dict[str, str], name: str) -> HttpResponse:
    response = x12_response(encoded(x12, data.get("single_bytes", "")))
    response["Content-Disposition"] = content_disposition_header(True, name) or ""
    return response
