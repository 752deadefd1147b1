"""A version's document, for those who may see drafts."""

from http import HTTPStatus

from django.http import Http404, HttpRequest, HttpResponse
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_safe

from graybox.importing import DocumentError
from graybox_guides.authoring.models import Version
from graybox_guides.authoring.views.base import version_view
from graybox_guides.imports import files
from graybox_guides.imports.drafting import document_of
from graybox_guides.imports.models import Document


@version_view
@require_safe
def page(request: HttpRequest, version: Version, page: int) -> HttpResponse:
    """If there is no picture, the answer is the reason, which the review screen shows in its place."""
    try:
        return HttpResponse(files.picture(_document(version), page), "image/png")
    except DocumentError as error:
        return HttpResponse(str(error), "text/plain; charset=utf-8", HTTPStatus.NOT_FOUND)


@version_view
@require_safe
def download(request: HttpRequest, version: Version) -> HttpResponse:
    document = _document(version)
    try:
        data = files.original(document)
    except DocumentError as error:
        raise Http404(str(error)) from None
    name = content_disposition_header(as_attachment=True, filename=document.name)
    return HttpResponse(data, "application/octet-stream", headers={"Content-Disposition": name})


def _document(version: Version) -> Document:
    if document := document_of(version):
        return document
    raise Http404("This version was not imported from a document on this site.")
