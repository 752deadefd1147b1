"""A version and its redline as partners will see them, for staff. A draft is watermarked."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from graybox_guides.authoring.compiling import compiled
from graybox_guides.authoring.models import Version
from graybox_guides.authoring.views.base import version_view
from graybox_guides.documents.html import Frame, document_html
from graybox_guides.publishing.editions import Edition, redline_between
from graybox_guides.publishing.files import FileFormat, guide_file, redline_file


@version_view
def guide(request: HttpRequest, version: Version, suffix: FileFormat | None = None) -> HttpResponse:
    if compiled(version).mistakes:
        return redirect(version)
    if suffix:
        return guide_file(Edition(version), suffix)
    return HttpResponse(document_html(Edition(version).document(), _frame(version, "preview")))


@version_view
def redline(request: HttpRequest, version: Version, suffix: FileFormat | None = None) -> HttpResponse:
    if compiled(version).mistakes:
        return redirect(version)
    if not (earlier := version.predecessor()):
        messages.info(request, "This is the first version, so it has no redline.")
        return redirect(version)
    if suffix:
        return redline_file(earlier, version, suffix)
    return HttpResponse(document_html(redline_between(earlier, version), _frame(version, "preview-redline")))


def _frame(version: Version, page: str) -> Frame:
    names = {"Guide": "preview", "Redline": "preview-redline" if version.predecessor() else ""}
    names |= {"PDF": f"{page}-pdf", "Word": f"{page}-docx"}
    links = [(label, reverse(name, args=[version.pk])) for label, name in names.items() if name]
    return Frame("/static/documents/", [*links, ("Back to the workbench", version.get_absolute_url())])
