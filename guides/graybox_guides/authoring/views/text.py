"""The whole text in Ace, and its download."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_POST, require_safe

from graybox import GrayboxError
from graybox.editing import locations
from graybox_guides.authoring.actions.saving import storable
from graybox_guides.authoring.compiling import Compiled, compile_instead, compiled
from graybox_guides.authoring.models import Version
from graybox_guides.authoring.roles import Right
from graybox_guides.authoring.views import panels
from graybox_guides.authoring.views.base import address, version_page, version_view, whole_number
from graybox_guides.authoring.views.remarks import marks, remarks
from graybox_guides.authoring.views.saving import Proposal, save_or_ask, with_removals


@version_view
def text(request: HttpRequest, version: Version) -> HttpResponse:
    shown, revision = version.text, version.revision
    if request.method == "POST":
        Right.EDIT.demand(request.user)
        shown, revision = storable(request.POST.get("text", "")), whole_number(request.POST.get("revision"))
        try:
            if "back" not in request.POST:
                return save_or_ask(request, version, _proposal(request, version, shown, revision))
        except GrayboxError as error:
            messages.error(request, f"{error} Your text is still below, unsaved: copy it before you leave.")
    elif number := whole_number(request.GET.get("save")):
        earlier = get_object_or_404(version.saves, number=number)
        shown, revision = earlier.text, earlier.started_from or revision
    result = compile_instead(version, shown)
    words = panels.completions(compiled(version) if result.mistakes else result)
    context = {"text": shown, "revision": revision, "is_unsaved": shown != version.text, "words": words}
    return version_page(request, version, "text", "text", **context, **_checked(result, 1))


def _proposal(request: HttpRequest, version: Version, text: str, revision: int) -> Proposal:
    original = version.saves.filter(number=revision).first()
    summary = with_removals(
        request.POST.get("summary", "Edited the text")[:300], original.text if original else "", text
    )
    onward = address("workbench", version, at=at) if (at := request.POST.get("at")) else address("text", version)
    return Proposal(revision, text, summary, onward, accepts_mistakes=True)


@version_view
@require_POST
def check_text(request: HttpRequest, version: Version) -> HttpResponse:
    result = compile_instead(version, storable(request.POST.get("text", "")))
    shown = _checked(result, whole_number(request.POST.get("line")))
    return render(request, "authoring/_preview.html", {"version": version, **shown})


def _checked(result: Compiled, line: int) -> dict[str, Any]:
    """The mistakes or, if there are none, the gray box of the segment at that line and what the check finds."""
    found = result.mistakes or result.problems()
    underlined = marks((one, one.span.line - 1, 0) for one in found if not one.span.origin)
    if result.mistakes:
        return {"problems": remarks(found, result), "marks": underlined}
    starts = {
        location.statement.span.line: location.page
        for location in reversed(locations(result.guide).values())
        if location.key == location.page and not location.statement.span.origin and location.statement.span.line <= line
    }
    preview = panels.preview(result, starts[max(starts)] if starts else "")
    return {"preview": preview, "checked": remarks(found, result), "marks": underlined}


@version_view
@require_safe
def download(request: HttpRequest, version: Version) -> HttpResponse:
    """With `?differences`, a profile's own text without its bases."""
    if "differences" in request.GET:
        return _attachment(compiled(version).text.own_text, f"{version.guide_id}-differences.guide")
    return guide_file(version)


def guide_file(version: Version) -> HttpResponse:
    return _attachment(compiled(version).download(), f"{version.guide_id}.guide")


def _attachment(text: str, name: str) -> HttpResponse:
    headers = {"Content-Disposition": content_disposition_header(True, name)}
    return HttpResponse(text, content_type="text/plain; charset=utf-8", headers=headers)
