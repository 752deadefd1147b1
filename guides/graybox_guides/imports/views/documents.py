"""Upload a document, wait for it, read its report, and make drafts of its guides."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import content_disposition_header

from graybox import GrayboxError
from graybox.language import counted
from graybox_guides.authoring.roles import Right
from graybox_guides.authoring.views.base import admin_page, staff_view, user_of
from graybox_guides.authoring.views.live import is_poll, reload_page
from graybox_guides.imports.cleanup import WAITS_FOR, in_use
from graybox_guides.imports.drafting import create_drafts, drafts_made
from graybox_guides.imports.forms import FoundGuideForm
from graybox_guides.imports.items import open_in
from graybox_guides.imports.models import Document, Status
from graybox_guides.imports.uploading import delete_document, upload_document

_PARTS = {
    "contradictions": "Where the document contradicts itself",
    "warnings": "What was damaged, assumed or left out",
    "rules": "Rules that were made",
}


@staff_view
def upload(request: HttpRequest) -> HttpResponse:
    Right.EDIT.demand(request.user)
    if file := request.FILES.get("document"):
        try:
            return redirect(upload_document(file, file.name or "document", by=user_of(request)))
        except GrayboxError as error:
            messages.error(request, str(error))
    elif request.method == "POST":
        messages.error(request, "Choose a document first.")
    return redirect("authoring:new-guide")


@staff_view
def document(request: HttpRequest, pk: int) -> HttpResponse:
    shown = Document.objects.defer("report").filter(pk=pk).first()
    if is_poll(request):
        is_reading = shown and shown.status == Status.READING
        return render(request, "imports/_progress.html", {"document": shown}) if is_reading else reload_page()
    if shown is None:
        messages.warning(request, "That document has been deleted.")
        return redirect("admin:index")
    forms, onward = _forms(request, shown), None
    if request.method == "POST":
        Right.EDIT.demand(request.user)
        try:
            onward = _delete(request, shown) if "delete" in request.POST else _create(request, shown, forms)
        except GrayboxError as error:
            messages.error(request, str(error))
    return onward or _page(request, shown, forms)


def _forms(request: HttpRequest, document: Document) -> dict[int, FoundGuideForm]:
    """For the guides that have no draft, by their keys."""
    forms: dict[int, FoundGuideForm] = {}
    ids: list[str] = []
    for found in document.guides.exclude(pk__in=list(drafts_made(document))):
        form = forms[found.pk] = FoundGuideForm(request.POST or None, found, tuple(ids))
        ids += [form["id"].value()] * bool(form["wanted"].value())
    return forms


def _delete(request: HttpRequest, document: Document) -> HttpResponse:
    delete_document(document, by=user_of(request))
    if document.status != Status.REFUSED:
        messages.success(request, f"Deleted {document.name}.")
    return redirect("authoring:new-guide")


def _create(request: HttpRequest, document: Document, forms: dict[int, FoundGuideForm]) -> HttpResponse | None:
    if not forms:
        messages.warning(request, "Someone has made the draft meanwhile.")
        return redirect(document)
    if not all(form.is_valid() for form in forms.values()):
        return None
    if not (choices := [choice for form in forms.values() if (choice := form.choice())]):
        messages.error(request, "Tick at least one guide.")
        return None
    first, *others = create_drafts(document, choices, by=user_of(request))
    if others:
        messages.success(request, f"Made {counted(len(choices), 'draft')}. Review each from here, or from Home.")
        return redirect(document)
    return redirect("imports:review", first.pk)


def _page(request: HttpRequest, document: Document, forms: dict[int, FoundGuideForm]) -> HttpResponse:
    drafts = drafts_made(document)
    guides = [
        {
            "found": found,
            "form": forms.get(found.pk),
            "draft": (draft := drafts.get(found.pk)),
            "open_count": len(open_in(draft)) if draft else found.open_count,
            "parts": [(heading, found.remarks[part]) for part, heading in _PARTS.items()],
        }
        for found in document.guides.defer("text")
    ]
    return admin_page(
        request,
        "imports/document.html",
        f"Import of {document.name}",
        document=document,
        guides=guides,
        waiting=len(forms),
        has_errors=any(form.errors for form in forms.values()),
        goes_at=None if in_use().filter(document=document).exists() else document.created_at + WAITS_FOR,
    )


@staff_view
def report(request: HttpRequest, pk: int) -> HttpResponse:
    shown = get_object_or_404(Document, pk=pk, status=Status.READ)
    name = content_disposition_header(as_attachment=True, filename=f"{shown.name.rsplit('.', 1)[0]}-report.md")
    return HttpResponse(shown.report, "text/markdown; charset=utf-8", headers={"Content-Disposition": name})
