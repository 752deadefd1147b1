"""A draft's saves: the list of them, going back to one, and settling one that collided with another's."""

import difflib

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_safe

from graybox import GrayboxError
from graybox.language import listing
from graybox_guides.authoring.compiling import compile_instead, compiled
from graybox_guides.authoring.models import Save, Version
from graybox_guides.authoring.roles import Right
from graybox_guides.authoring.views.base import address, version_page, version_view, whole_number
from graybox_guides.authoring.views.disputes import Side, merged_or_page
from graybox_guides.authoring.views.remarks import Remark
from graybox_guides.authoring.views.saving import Consequence, Proposal, save_or_ask, with_removals

_MOST_DIFF_LINES = 3000


@version_view
@require_safe
def saves(request: HttpRequest, version: Version) -> HttpResponse:
    listed, entries = (
        version.saves.defer("text").select_related("author"),
        version.audit_entries.exclude(action="saved"),
    )
    return version_page(request, version, "saves", "saves", saves=listed, entries=entries)


@version_view
def save(request: HttpRequest, version: Version, number: int) -> HttpResponse:
    shown = get_object_or_404(version.saves, number=number)
    if request.method == "POST":
        Right.EDIT.demand(request.user)
    if "back" in request.POST:
        return redirect(shown)
    original = version.saves.filter(number=shown.started_from or 0).first() if shown.is_set_aside else None
    try:
        if original and version.is_draft and Right.EDIT.is_held_by(request.user):
            return _settle(request, version, shown, original)
        if request.method == "POST":
            return _go_back(request, version, shown)
    except GrayboxError as error:
        messages.error(request, str(error))
        return redirect(shown)
    return _save_page(request, version, shown, shown.text)


def _settle(request: HttpRequest, version: Version, aside: Save, original: Save) -> HttpResponse:
    """Only what its author changed is merged into the draft, so nobody else's work is undone."""
    later = version.saves.filter(number__gt=original.number, is_set_aside=False).select_related("author")
    names = listing(dict.fromkeys(str(other.author or "a plugin") for other in later), "and")
    name = "Yours" if aside.author == request.user else f"{aside.author}’s"
    ours, theirs = Side(name, compile_instead(version, aside.text)), Side("In the draft now", compiled(version))
    introduction = (
        f"Meanwhile {names} changed the same thing, so this edit is kept in the history but not yet in the draft."
    )
    merged = merged_or_page(request, version, original.text, ours, theirs, introduction=introduction)
    if not isinstance(merged, str):
        return merged
    if request.method != "POST":
        return _save_page(request, version, aside, merged, is_merge=True)
    summary = with_removals(f"Merged {aside} ({aside.summary})", version.text, merged)
    onward = address("workbench", version)
    return save_or_ask(request, version, Proposal(version.revision, merged, summary, onward))


def _go_back(request: HttpRequest, version: Version, shown: Save) -> HttpResponse:
    revision = whole_number(request.POST.get("revision"))
    later = version.saves.filter(number__lte=revision, is_set_aside=False).select_related("author")
    if not shown.is_set_aside:
        later = later.filter(number__gt=shown.number)
    undone = [
        Remark(each.summary, f"{each}, by {each.author}") for each in later if each.author not in (request.user, None)
    ]
    consequences = [Consequence("This may undo other people's work", undone)] * bool(undone)
    summary = with_removals(f"Returned to {shown}", version.text, shown.text)
    proposal = Proposal(
        revision, shown.text, summary, address("workbench", version), consequences, accepts_mistakes=True
    )
    return save_or_ask(request, version, proposal)


def _save_page(
    request: HttpRequest, version: Version, shown: Save, after: str, *, is_merge: bool = False
) -> HttpResponse:
    lines = list(difflib.unified_diff(version.text.split("\n"), after.split("\n"), lineterm=""))[2:]
    kinds = {"+": "added", "-": "removed", "@": "gap"}
    diff = [(kinds.get(line[0], "same"), "…" if line[0] == "@" else line) for line in lines[:_MOST_DIFF_LINES]]
    return version_page(request, version, "save", "saves", save=shown, diff=diff, is_merge=is_merge)
