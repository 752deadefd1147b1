"""The workbench: choose a place, change its statements with forms, and see the gray box follow."""

import json
from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from graybox.editing import Edit, Location, locations
from graybox.errors import GrayboxError
from graybox.language import statements as s
from graybox.language.mistakes import GuideError, Mistake
from graybox.language.outline import lines_of
from graybox_guides.authoring.actions.saving import save_text
from graybox_guides.authoring.compiling import Compiled, compile_instead, compiled
from graybox_guides.authoring.forms import items, rules, structure
from graybox_guides.authoring.models import Version
from graybox_guides.authoring.roles import Right
from graybox_guides.authoring.views import panels
from graybox_guides.authoring.views.base import address, after_saving, user_of, version_page, version_view, whole_number

_FORMS: dict[str, type[items.ItemForm]] = {
    "rule": rules.RuleForm,
    "note": items.NoteForm,
    "example": items.SegmentExampleForm,
    "code": items.CodeForm,
    "list": items.CodeListForm,
    "segment": structure.SegmentForm,
    "element": structure.ElementForm,
    "move": structure.MoveForm,
    "typed": items.TypedForm,
}


@dataclass
class Target:
    """What a request is about, in the text as it was when its page was opened."""

    revision: int
    text: Compiled
    location: Location
    old: s.Statement | None

    @classmethod
    def of(cls, request: HttpRequest, version: Version) -> "Target":
        revision = whole_number(request.GET.get("revision"), version.revision)
        text = compile_instead(version, get_object_or_404(version.saves, number=revision).text)
        location = None if text.mistakes else locations(text.guide).get(request.GET.get("at", ""))
        index = whole_number(request.GET.get("item"), -1)
        if location is None or index >= len(location.statement.children):
            raise Http404("This guide has no such place.")
        return cls(revision, text, location, location.statement.children[index] if index >= 0 else None)

    @property
    def page(self) -> str:
        if isinstance(self.old, s.Segment):
            return f"{self.location.key}/{self.old.label.text}".lstrip("/")
        return self.location.page


def bench_page(
    request: HttpRequest, version: Version, text: Compiled, page: str, template: str, /, **context: object
) -> HttpResponse:
    found = locations(text.guide)
    shown = {"tree": list(panels.tree(text, found)), "at": page, "preview": panels.preview(text, page), **context}
    return version_page(request, version, template, "workbench", **shown)


@version_view
@require_safe
def workbench(request: HttpRequest, version: Version) -> HttpResponse:
    text = compiled(version)
    if text.mistakes:
        messages.warning(request, "The forms need a text without mistakes. Mend them here, or go back under History.")
        return redirect(address("text", version))
    found = locations(text.guide)
    location = found[found.get(request.GET.get("at", ""), found[""]).page]
    panel = panels.panel(text, location, found)
    return bench_page(request, version, text, location.key, "workbench", panel=panel, checked=text.problems())


@version_view
def edit(request: HttpRequest, version: Version) -> HttpResponse:
    """Shows a form, previews it as it is filled in, and saves it."""
    Right.EDIT.demand(request.user)
    target = Target.of(request, version)
    form = _form(request, target)
    if isinstance(form, rules.RuleForm) and target.old and not form.is_bound and not form.can_say():
        return redirect(address("edit", version, **{**request.GET.dict(), "form": "typed"}))
    outcome: dict[str, Any] = {}
    if form.is_valid():
        try:
            outcome = _outcome(version, form)
            if "preview" in outcome and "X-Preview" not in request.headers:
                summary = f"{'Changed' if target.old else 'Added'} a {form.noun} in {target.location.name}"
                saved = save_text(
                    version, outcome["text"], by=user_of(request), revision=target.revision, summary=summary
                )
                return after_saving(request, saved, address("workbench", version, at=form.page()))
        except GrayboxError as error:
            outcome = {"problems": [str(error)]}
    if "X-Preview" in request.headers:
        return render(request, "authoring/_preview.html", outcome or {"is_incomplete": True})
    as_typed = address("edit", version, **{**request.GET.dict(), "form": "typed"})
    words = panels.completions(target.text)
    return bench_page(
        request,
        version,
        target.text,
        target.page,
        "edit",
        form=form,
        target=target,
        as_typed=as_typed,
        words=words,
        **outcome,
    )


@version_view
@require_POST
def rearrange(request: HttpRequest, version: Version) -> HttpResponse:
    """The changes that need no form."""
    Right.EDIT.demand(request.user)
    target, verb = Target.of(request, version), request.POST.get("do", "")
    if target.old is None or verb not in ("remove", "revert", "up", "down"):
        raise Http404("There is no such change.")
    onward = address("workbench", version, at=target.location.page if verb == "remove" else target.page)
    try:
        text = _rearranged(target, target.old, verb)
        if mistakes := compile_instead(version, text).mistakes:
            problems = [f"Line {mistake.span.line}: {mistake.advice}" for mistake in mistakes]
            return bench_page(
                request, version, target.text, target.page, "refused", target=target, text=text, problems=problems
            )
        summary = f"{_DONE[verb]} in {target.location.name}"
        return after_saving(
            request, save_text(version, text, by=user_of(request), revision=target.revision, summary=summary), onward
        )
    except GrayboxError as error:
        messages.error(request, str(error))
        return redirect(onward)


_DONE = {
    "remove": "Removed something",
    "revert": "Took back an override",
    "up": "Moved a segment",
    "down": "Moved a segment",
}


def _rearranged(target: Target, old: s.Statement, verb: str) -> str:
    change = Edit(target.text.text, target.location.path)
    if verb == "remove":
        change.remove(old)
    elif verb == "revert" and change.owns(old):
        change.revert(old)
    elif isinstance(old, s.Segment):
        members = target.location.scope.node.members
        slot = next(member.slot for member in members if member.statement is old)
        peers = [member.statement for member in members if member.slot is slot]
        index = next(at for at, peer in enumerate(peers) if peer is old) + (-1 if verb == "up" else 1)
        if not 0 <= index < len(peers):
            raise GrayboxError(
                f"X12 fixes where {slot.segment} comes, so it moves only among the other {slot.segment}s."
            )
        change.swap(old, peers[index])
    return change.text()


def _form(request: HttpRequest, target: Target) -> items.ItemForm:
    kind = _FORMS.get(request.GET.get("form", ""), items.TypedForm)
    if kind is rules.RuleForm and not target.location.key:
        kind = items.TypedForm  # the menus are about a segment or an element
    if not isinstance(target.old, kind.changes) and (target.old or kind is structure.MoveForm):
        raise Http404("This form is for another kind of statement.")
    return kind(request.POST if request.method == "POST" else None, target.text.text, target.location, target.old)


def _outcome(version: Version, form: items.ItemForm) -> dict[str, Any]:
    """The new text with its preview, or else what is wrong with it."""
    typed = lines_of(form.cleaned_data.get("typed", ""))
    try:
        text = form.changed_text()
    except GuideError as error:
        return _problems(error.mistakes, form.lines() if "typed" in form.fields else [], typed)
    result = compile_instead(version, text)
    if result.mistakes:
        return {"text": text, **_problems(result.mistakes, lines_of(text), typed)}
    return {"text": text, "preview": panels.preview(result, form.page()), "checked": result.problems()}


def _problems(mistakes: tuple[Mistake, ...], lines: list[str], typed: list[str]) -> dict[str, Any]:
    """Each is marked in the editor, if it is on a line that was typed there."""
    rows = {line.strip(): row for row, line in enumerate(typed)}
    marks = []
    for mistake in mistakes:
        span = mistake.span
        line = "" if span.origin or span.line > len(lines) else lines[span.line - 1]
        if line.strip() and (row := rows.get(line.strip())) is not None:
            marks.append(mark(mistake, row, len(typed[row].rstrip()) - len(line.rstrip())))
    return {"problems": [sentence_case(mistake.advice) for mistake in mistakes], "marks": json.dumps(marks)}


def mark(mistake: Mistake, row: int, shift: int = 0) -> dict[str, object]:
    """As the page's script hands it to Ace."""
    span = mistake.span
    end = span.end_column if span.end_line == span.line else span.column + 200
    return {
        "row": row,
        "column": span.column - 1 + shift,
        "end": end - 1 + shift,
        "text": sentence_case(mistake.advice),
    }


def sentence_case(advice: str) -> str:
    return advice[:1].upper() + advice[1:]
