"""The whole text in Ace, its download, and the history of its saves."""

import difflib
import json
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_POST, require_safe

from graybox.editing import locations
from graybox.errors import GrayboxError
from graybox_guides.authoring.actions.saving import save_text, storable
from graybox_guides.authoring.compiling import Compiled, compile_instead, compiled
from graybox_guides.authoring.models import Version
from graybox_guides.authoring.roles import Right
from graybox_guides.authoring.views import panels
from graybox_guides.authoring.views.base import address, after_saving, user_of, version_page, version_view, whole_number
from graybox_guides.authoring.views.workbench import mark

_MOST_DIFF_LINES = 3000


@version_view
def text(request: HttpRequest, version: Version) -> HttpResponse:
    shown, revision = version.text, version.revision
    if request.method == "POST":
        Right.EDIT.demand(request.user)
        shown, revision = storable(request.POST.get("text", "")), whole_number(request.POST.get("revision"))
        try:
            summary = request.POST.get("summary") or "Edited the text"
            saved = save_text(version, shown, by=user_of(request), revision=revision, summary=storable(summary)[:300])
        except GrayboxError as error:
            messages.error(request, f"{error} Your text is still below, unsaved: copy it before you leave.")
        else:
            at = request.POST.get("at")
            return after_saving(
                request, saved, address("workbench", version, at=at) if at else address("text", version)
            )
    elif number := whole_number(request.GET.get("save")):
        shown = get_object_or_404(version.saves, number=number).text
    result = compile_instead(version, shown)
    words = panels.completions(compiled(version) if result.mistakes else result)
    context = {"text": shown, "revision": revision, "is_unsaved": shown != version.text, "words": words}
    return version_page(request, version, "text", "text", **context, **_checked(result, 1))


@version_view
@require_POST
def check_text(request: HttpRequest, version: Version) -> HttpResponse:
    result = compile_instead(version, storable(request.POST.get("text", "")))
    return render(request, "authoring/_preview.html", _checked(result, whole_number(request.POST.get("line"))))


def _checked(result: Compiled, line: int) -> dict[str, Any]:
    """The mistakes or, if there are none, the gray box of the segment at that line and what the check finds."""
    if mistakes := result.mistakes:
        marks = [mark(mistake, mistake.span.line - 1) for mistake in mistakes if not mistake.span.origin]
        return {"problems": list(map(str, mistakes)), "marks": json.dumps(marks)}
    starts = {
        location.statement.span.line: location.page
        for location in reversed(locations(result.guide).values())
        if location.key == location.page and not location.statement.span.origin and location.statement.span.line <= line
    }
    checked = result.problems()
    marks = [{**mark(one, one.span.line - 1), "type": one.severity} for one in checked if not one.span.origin]
    preview = panels.preview(result, starts[max(starts)] if starts else "")
    return {"preview": preview, "checked": checked, "marks": json.dumps(marks)}


@version_view
@require_safe
def download(request: HttpRequest, version: Version) -> HttpResponse:
    return guide_file(version)


def guide_file(version: Version) -> HttpResponse:
    headers = {"Content-Disposition": content_disposition_header(True, f"{version.guide_id}.guide")}
    return HttpResponse(compiled(version).download(), content_type="text/plain; charset=utf-8", headers=headers)


@version_view
@require_safe
def saves(request: HttpRequest, version: Version) -> HttpResponse:
    listed = version.saves.defer("text").select_related("author")
    return version_page(
        request, version, "saves", "saves", saves=listed, entries=version.audit_entries.exclude(action="saved")
    )


@version_view
def save(request: HttpRequest, version: Version, number: int) -> HttpResponse:
    """Shows how one save differs from the draft, and returns to it."""
    shown = get_object_or_404(version.saves, number=number)
    if request.method == "POST":
        revision = whole_number(request.POST.get("revision"))
        try:
            saved = save_text(
                version, shown.text, by=user_of(request), revision=revision, summary=f"Returned to {shown}"
            )
        except GrayboxError as error:
            messages.error(request, str(error))
            return redirect(shown)
        return after_saving(request, saved, address("workbench", version))
    lines = list(difflib.unified_diff(version.text.split("\n"), shown.text.split("\n"), lineterm=""))[2:]
    kinds = {"+": "added", "-": "removed", "@": "gap"}
    diff = [(kinds.get(line[0], "same"), "…" if line[0] == "@" else line) for line in lines[:_MOST_DIFF_LINES]]
    return version_page(request, version, "save", "saves", save=shown, diff=diff)
