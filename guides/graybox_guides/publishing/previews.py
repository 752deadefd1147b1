"""A version as partners will see it, for staff. A draft is watermarked."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from graybox_guides.authoring.compiling import compiled
from graybox_guides.authoring.models import Version
from graybox_guides.authoring.views.base import version_view
from graybox_guides.documents.html import Frame, guide_html
from graybox_guides.publishing.editions import Edition


@version_view
def html(request: HttpRequest, version: Version) -> HttpResponse:
    if compiled(version).mistakes:
        return redirect(version)
    links = [("PDF", reverse("preview-pdf", args=[version.pk])), ("Back to the workbench", version.get_absolute_url())]
    return HttpResponse(guide_html(Edition(version).document(), Frame("/static/documents/", links)))


@version_view
def pdf(request: HttpRequest, version: Version) -> HttpResponse:
    if compiled(version).mistakes:
        return redirect(version)
    return HttpResponse(Edition(version).pdf(), content_type="application/pdf")
