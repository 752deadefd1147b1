"""The review screen: one open item at a time, with its gray box and the part of the document that it came from."""

from collections.abc import Sequence
from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from graybox import GrayboxError
from graybox.editing import locations
from graybox.importing import Location, NotOpenError, OpenItem
from graybox_guides.authoring.compiling import compiled
from graybox_guides.authoring.forms.rules import RuleForm
from graybox_guides.authoring.models import Version
from graybox_guides.authoring.roles import Right
from graybox_guides.authoring.views import panels
from graybox_guides.authoring.views.base import address, admin_page, user_of, version_frame, version_view, whole_number
from graybox_guides.authoring.views.remarks import Remark
from graybox_guides.documents.anchors import anchor
from graybox_guides.imports import files
from graybox_guides.imports.drafting import document_of
from graybox_guides.imports.forms import TypedForm
from graybox_guides.imports.items import open_in
from graybox_guides.imports.models import Document
from graybox_guides.imports.settling import Decision, Verb, last_step, settle, undo
from graybox_guides.imports.views.outcomes import as_it_is, as_written, problems_in

_SETTLED = "Someone has settled that item meanwhile, so nothing changed. History shows how."


@version_view
def review(request: HttpRequest, version: Version) -> HttpResponse:
    """`item` is a key. Once that is settled, `at` gives the number of the item that has taken its place."""
    if compiled(version).mistakes:
        messages.warning(request, "The review needs a text without mistakes. Mend them here, or go back under History.")
        return redirect(address("text", version))
    items = open_in(version)
    item = next((each for each in items if each.key == request.GET.get("item")), None)
    if request.method != "POST":
        item = item or next(iter(items[whole_number(request.GET.get("at")) :] or items), None)
        return _page(request, version, item, _form(request, version, item) if item else None)
    Right.EDIT.demand(request.user)
    if "X-Preview" in request.headers:
        return render(request, "imports/_outcome.html", {"version": version, **_preview(request, version, item)})
    if item is None:
        return _too_late(request, version)
    return _settle(request, version, item)


def _form(request: HttpRequest, version: Version, item: OpenItem) -> TypedForm | RuleForm:
    is_written = request.method == "POST" and request.POST.get("do", Verb.WRITE.value) == Verb.WRITE.value
    data, text = request.POST if is_written else None, compiled(version)
    if "menus" in request.GET and _has_menus(item):
        return RuleForm(data, text.text, locations(text.guide)[item.place], None)
    return TypedForm(data, item)


def _has_menus(item: OpenItem) -> bool:
    return item.kind == "note" and bool(item.place)


def _preview(request: HttpRequest, version: Version, item: OpenItem | None) -> dict[str, Any]:
    if item is None:
        return {"problems": [Remark(_SETTLED)]}
    form = _form(request, version, item)
    if form.is_valid() and (written := "\n".join(form.lines())).strip():
        return as_written(version, item, written)
    errors = [Remark(str(error)) for name in form.errors if form[name].data for error in form.errors[name]]
    return {**as_it_is(compiled(version), item), "problems": errors}


def _settle(request: HttpRequest, version: Version, item: OpenItem) -> HttpResponse:
    try:
        verb = Verb(request.POST.get("do"))
    except ValueError:
        raise BadRequest("There is no such way to settle an item.") from None
    form, items = _form(request, version, item), open_in(version)
    if verb is Verb.WRITE and not form.is_valid():
        return _page(request, version, item, form)
    written = "\n".join(form.lines()) if verb is Verb.WRITE else ""
    chosen = [item, *_alike(item, items)] if "alike" in request.POST and verb in (Verb.KEEP, Verb.DROP) else [item]
    try:
        settle(version, Decision(verb, [each.key for each in chosen], written), by=user_of(request))
    except NotOpenError:
        return _too_late(request, version)
    except GrayboxError as error:
        return _page(request, version, item, form, is_refused=True, **problems_in(error))
    return redirect(item_address(version, at=sum(each not in chosen for each in items[: items.index(item)])))


def _too_late(request: HttpRequest, version: Version) -> HttpResponse:
    typed = request.POST.get("typed", "").strip() if request.POST.get("do") == Verb.WRITE.value else ""
    messages.warning(request, f"{_SETTLED} You had written: {typed}" if typed else _SETTLED)
    return redirect(item_address(version, at=whole_number(request.GET.get("at"))))


def _alike(item: OpenItem, items: Sequence[OpenItem]) -> list[OpenItem]:
    return [
        each for each in items if each is not item and each.kind == item.kind == "note" and each.words == item.words
    ]


def _page(
    request: HttpRequest, version: Version, item: OpenItem | None, form: TypedForm | RuleForm | None, **outcome: object
) -> HttpResponse:
    text, items, document = compiled(version), open_in(version), document_of(version)
    context = version_frame(request, version) | {
        "items": items,
        "document": document,
        "last_step": last_step(version, user_of(request)),
        "words": panels.completions(text),
    }
    if item:
        number, location = items.index(item), locations(text.guide)[item.place]
        context |= as_it_is(text, item) | {
            "item": item,
            "number": number + 1,
            "here": item_address(version, item=item.key, at=number),
            "previous": items[number - 1],
            "next": items[(number + 1) % len(items)],
            "next_page": next((each.at for each in items[number:] if each.at != item.at), None),
            "alike": _alike(item, items),
            "form": form,
            "has_menus": _has_menus(item),
            "is_in_menus": isinstance(form, RuleForm),
            "page": location.page,
            "anchor": anchor(item.place),
            **(_source(document, item) if document else {}),
        }
    return admin_page(request, "imports/review.html", f"{version}: Open items", **context, **outcome)


def _source(document: Document, item: OpenItem) -> dict[str, object]:
    match item.at:
        case Location("page", number):
            return {"highlights": files.highlights(document, number, item.words)}
        case Location("line", number):
            return {"lines": files.lines_around(document, number)}
    return {}


@version_view
@require_POST
def undo_step(request: HttpRequest, version: Version) -> HttpResponse:
    try:
        step = undo(version, whole_number(request.POST.get("step")), by=user_of(request))
    except GrayboxError as error:
        messages.error(request, str(error))
        return redirect(item_address(version, at=whole_number(request.POST.get("at"))))
    return redirect(item_address(version, item=step.key))


def item_address(version: Version, **query: object) -> str:
    return reverse("imports:review", args=[version.pk]) + (f"?{urlencode(query)}" if query else "")
