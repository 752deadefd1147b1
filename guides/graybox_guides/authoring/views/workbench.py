"""The workbench: choose a place, change its statements with forms, and see the gray box follow."""

from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_safe

from graybox import GrayboxError
from graybox.editing import Location, all_uses, dependents, describe, locations
from graybox.language import GuideError, Mistake, lines_of
from graybox.language import statements as s
from graybox_guides.authoring.compiling import Compiled, compile_instead, compiled
from graybox_guides.authoring.forms import attributes, definitions, items, prose, rules, structure
from graybox_guides.authoring.forms.code_form import CodeForm
from graybox_guides.authoring.forms.field_names import FieldNameForm
from graybox_guides.authoring.models import Version
from graybox_guides.authoring.roles import Right
from graybox_guides.authoring.views import panels
from graybox_guides.authoring.views.base import address, version_page, version_view, whole_number
from graybox_guides.authoring.views.remarks import Remark, marks, remarks, remarks_on_uses, sentence_case
from graybox_guides.authoring.views.saving import Proposal, save_or_ask

_FORMS: dict[str, type[items.ItemForm]] = {
    "rule": rules.RuleForm,
    "note": prose.NoteForm,
    "section": prose.SectionForm,
    "picture": prose.PictureForm,
    "purpose": prose.PurposeForm,
    "cover": prose.CoverForm,
    "example": items.SegmentExampleForm,
    "field": FieldNameForm,
    "code": CodeForm,
    "list": definitions.CodeListForm,
    "situation": definitions.SituationForm,
    "context": definitions.ContextKeyForm,
    "value": definitions.ContextValueForm,
    "group": definitions.ContextGroupForm,
    "rename": definitions.RenameForm,
    "segment": structure.SegmentForm,
    "element": structure.ElementForm,
    "x12": attributes.AttributesForm,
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
        return self.location.page_of(self.old) if self.old else self.location.page

    def dependents(self) -> list[Remark]:
        return remarks_on_uses(dependents(self.old, self.location, all_uses(self.text.guide))) if self.old else []


def bench_page(
    request: HttpRequest, version: Version, text: Compiled, page: str, template: str, /, **context: object
) -> HttpResponse:
    found = locations(text.guide)
    shown = {"tree": panels.tree(text, found), "at": page, "preview": panels.preview(text, page), **context}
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
    panel, checked = panels.panel(text, location, found), remarks(text.problems(), text)
    return bench_page(request, version, text, location.key, "workbench", panel=panel, checked=checked)


@version_view
def edit(request: HttpRequest, version: Version) -> HttpResponse:
    """Shows a form, previews it as it is filled in, and saves it."""
    Right.EDIT.demand(request.user)
    target = Target.of(request, version)
    form, as_typed = _form(request, target), address("edit", version, **{**request.GET.dict(), "form": "typed"})
    if isinstance(form, rules.RuleForm) and target.old and not form.is_bound and not form.can_say():
        return redirect(as_typed)
    is_preview = "X-Preview" in request.headers
    outcome: dict[str, Any] = {}
    if form.is_valid():
        try:
            outcome = _outcome(version, target, form)
            is_ready = "preview" in outcome or ("text" in outcome and "anyway" in request.POST)
            if is_ready and not is_preview and "back" not in request.POST:
                onward = address("workbench", version, at=form.page())
                proposal = Proposal(target.revision, outcome["text"], form.summary(), onward, accepts_mistakes=True)
                return save_or_ask(request, version, proposal)
        except GrayboxError as error:
            outcome = {"problems": [Remark(str(error))]}
    if is_preview:
        errors = [Remark(str(error)) for name in form.errors if form[name].data for error in form.errors[name]]
        shown = outcome or {"problems": errors, "is_incomplete": True}
        return render(request, "authoring/_preview.html", {"version": version, **shown})
    context: dict[str, object] = {
        "form": form,
        "target": target,
        "as_typed": as_typed,
        "words": panels.completions(target.text),
    }
    if target.old and not isinstance(target.old, s.Segment | s.Element):
        context["uses"] = target.dependents()
    page = form.page() if isinstance(form, prose.CoverForm) else target.page
    return bench_page(request, version, target.text, page, "edit", **context, **outcome)


def _form(request: HttpRequest, target: Target) -> items.ItemForm:
    kind = _FORMS.get(request.GET.get("form", ""), items.TypedForm)
    if kind is rules.RuleForm and not target.location.key:
        kind = items.TypedForm  # the menus are about a segment or an element
    if not isinstance(target.old, kind.changes) and (target.old or not kind.can_add):
        raise Http404("This form is for another kind of statement.")
    data, files = (request.POST, request.FILES) if request.method == "POST" else (None, None)
    form = kind(data, target.text.text, target.location, target.old, files)
    if so_far := request.GET.get("so-far"):
        form.initial["typed"] = so_far
    return form


def _outcome(version: Version, target: Target, form: items.ItemForm) -> dict[str, Any]:
    """The new text with its preview, or else what is wrong with it."""
    typed = lines_of(form.cleaned_data.get("typed", ""))
    try:
        text = form.changed_text()
    except GuideError as error:
        problems = [Remark(sentence_case(mistake.advice)) for mistake in error.mistakes]
        return {
            "problems": problems,
            "marks": marks(_in_editor(error.mistakes, form.lines() if any(typed) else [], typed)),
        }
    result = compile_instead(version, text)
    if result.mistakes:
        placed = _in_editor(result.mistakes, lines_of(text), typed)
        elsewhere = [mistake for mistake in result.mistakes if mistake not in [each[0] for each in placed]]
        problems = [Remark(sentence_case(mistake.advice)) for mistake, _, _ in placed]
        return {"text": text, "problems": problems + remarks(elsewhere, result, target.text), "marks": marks(placed)}
    is_same = result.guide.root.statement == target.text.guide.root.statement
    if is_same and not isinstance(form, items.TypedForm | prose.CoverForm):
        text = target.text.text.text  # or a profile would gain lines that repeat its base
    shown = {
        "text": text,
        "preview": panels.preview(result, form.page()),
        "checked": remarks(result.problems(), result),
    }
    if isinstance(form, definitions.SituationForm):  # no gray box prints its sentence
        shown["situation"] = describe(form.written(), locations(result.guide)[target.location.key]).text
    if isinstance(form, rules.RuleForm | definitions.SituationForm) and not (target.old and target.old.children):
        shown["so_far"] = "\n".join(form.lines())  # for "Type it instead"
    return shown


def _in_editor(mistakes: tuple[Mistake, ...], lines: list[str], typed: list[str]) -> list[tuple[Mistake, int, int]]:
    """Those that are on a line that was typed there."""
    rows = {line.strip(): row for row, line in enumerate(typed)}
    placed = []
    for mistake in mistakes:
        span = mistake.span
        line = "" if span.origin or span.line > len(lines) else lines[span.line - 1]
        if line.strip() and (row := rows.get(line.strip())) is not None:
            placed.append((mistake, row, len(typed[row].rstrip()) - len(line.rstrip())))
    return placed
