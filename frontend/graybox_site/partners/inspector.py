"""Paste a transaction and learn what to mend. What is pasted is neither stored nor logged.

So each further page, the 997 and the rejects come from posting the text again.
"""

import math
from typing import Any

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
from graybox.validation import Validation
from graybox.x12 import encoded
from graybox_guides.answers import x12_response
from graybox_guides.authoring.compiling import compiled
from graybox_guides.authoring.forms.guides import TrialForm
from graybox_guides.authoring.models import Version
from graybox_guides.authoring.published import PublishedGuides
from graybox_guides.authoring.views.base import whole_number
from graybox_guides.documents.inspection import PAGE_SIZE, inspected
from graybox_guides.documents.verdicts import Verdict
from graybox_guides.history.control_numbers import site_numbering
from graybox_site.partners.access import of_version, partner_page
from graybox_site.partners.choices import Choices
from graybox_site.partners.fields import fields_shown
from graybox_site.partners.frames import address, context_of, frame
from graybox_site.partners.pasting import LONGEST_EDITABLE, posted
from graybox_site.partners.signing_in import takes_paste


@csrf_exempt  # it changes nothing but the count of control numbers
@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
@partner_page
@takes_paste
@of_version
def inspector(request: HttpRequest, version: Version) -> HttpResponse:
    guide, data = compiled(version).guide, _given(request, version)
    choices = Choices.among(data or request.GET).known_to(version)
    form = TrialForm(guide, data)
    form.initial = choices.fields
    shown: dict[str, Any] = {"form": form, "is_long": data and len(data["edi"]) > LONGEST_EDITABLE}
    if data and form.is_valid():
        shown["single_bytes"] = data.get("single_bytes", "")
        try:
            if download := _download(request, version, form, data):
                return download
        except GrayboxError as error:  # the text may have been mended since the button was offered
            shown["refusal"] = str(error)
        try:
            shown |= _results(_report(version, form, data), data["edi"], version, whole_number(data.get("page")))
        except GrayboxError as error:
            shown["refusal"] = str(error)
    path = address("inspector", version)
    around = frame(
        request,
        version,
        choices,
        here=choices.added_to(path) if request.method == "POST" else request.get_full_path(),
        start_again=choices.added_to(path),
        examples=[
            (choices.added_to(path, example=f"example-{number}"), example.title)
            for number, example in enumerate(guide.examples, start=1)
        ],
        # The transaction may be in another situation, whose rules a reduced guide would lack.
        guide_url=Choices(choices.context).added_to(address("guide", version)),
        title=guide.title,
    )
    return render(request, "partners/inspector.html", {**shown, **context_of(around)})


def _given(request: HttpRequest, version: Version) -> dict[str, str] | None:
    """An example's own context outranks the reader's, since its verdict depends on it."""
    if request.method == "POST":
        data = posted(request)
        # The home page sends choices that were made for any guide.
        unknown = Choices.among(data).fields.keys() - Choices.among(data).known_to(version).fields.keys()
        return {name: value for name, value in data.items() if name not in unknown}
    guide, number = compiled(version).guide, whole_number(request.GET.get("example", "").removeprefix("example-"))
    if not 0 < number <= len(guide.examples):
        return None
    return Choices.of(request).known_to(version).fields | TrialForm.data_for(guide.examples[number - 1], guide)


def _report(version: Version, form: TrialForm, data: dict[str, str], guides: PublishedGuides | None = None) -> Report:
    chooser, requests = OneGuide(compiled(version).validator, guides), data["request"]
    validation = Validation(
        chooser, form.given(), requests if requests.strip() else None, numbering=site_numbering(), is_limited=True
    )
    return validation.report(data["edi"])


def _download(request: HttpRequest, version: Version, form: TrialForm, data: dict[str, str]) -> HttpResponse | None:
    """The 997 or the rejects, if either was asked for."""
    if data.get("answer") == "997":
        return _reply(_report(version, form, data).acknowledgment(), data, "reply.997")
    if data.get("answer") != "reject":
        return None
    if not (rejects := _report(version, form, data, _guides_for_reject(request, version)).reject_response()):
        raise GrayboxError("There is no reject to draft, because no whole request here is invalid.")
    return _reply(rejects, data, "rejects.x12")


def _guides_for_reject(request: HttpRequest, version: Version) -> PublishedGuides:
    """A reject may have to pass another guide. A coming version's passes the one that will be in force with it."""
    is_signed_in, needed = request.user.is_authenticated, reject_guide_id(compiled(version).guide)
    if not is_signed_in and Version.objects.filter(guide=needed, guide__is_private=True).exists():
        raise GrayboxError("The reject follows a guide that only signed-in partners can use. Sign in first.")
    return PublishedGuides.in_force(max(version.first_day, timezone.localdate()), with_private=is_signed_in)


def _results(report: Report, edi: str, version: Version, page: int) -> dict[str, object]:
    text, pages = compiled(version), math.ceil(len(report.transactions) / PAGE_SIZE)
    page = page if page < pages else 0  # the text may have been shortened since
    listed = inspected(report, edi, text.validator, page)
    fields = fields_shown((one.result for one in listed), report, edi, text.guide)
    verdicts = [Verdict.of(one.result.valid, [one.result], text.guide) for one in listed]
    return {
        "report": report,
        "verdict": Verdict.of(report.valid, report.transactions, text.guide),
        "transactions": list(zip(listed, verdicts, fields, strict=True)),
        "invalid": sum(not result.valid for result in report.transactions),
        "has_envelope": any(result.interchange for result in report.transactions),
        "drafts_rejects": text.guide.reject_draft is not None,
        "page": page,
        "pages": pages,
        "has_next": page + 1 < pages,
    }


def _reply(x12: str, data: dict[str, str], name: str) -> HttpResponse:
    response = x12_response(encoded(x12, data.get("single_bytes", "")))
    response["Content-Disposition"] = content_disposition_header(True, name) or ""
    return response
