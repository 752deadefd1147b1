"""A guide in each of its forms."""

from django.http import Http404, HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from graybox.model import situations_of
from graybox_guides.authoring.compiling import compiled
from graybox_guides.authoring.forms.guides import TrialForm
from graybox_guides.authoring.models import Version
from graybox_guides.authoring.views.base import whole_number
from graybox_guides.documents.html import document_html
from graybox_guides.publishing.editions import Edition, redline_between, samples_zip
from graybox_guides.publishing.files import FileFormat, download, guide_file, redline_file
from graybox_guides.spreadsheets import XLSX_TYPE, write_xlsx
from graybox_site.partners.access import version_page
from graybox_site.partners.choices import Choices
from graybox_site.partners.frames import address, frame, has_visible_base


@require_safe
@version_page
def guide(request: HttpRequest, version: Version) -> HttpResponse:
    edition, model = _edition(request, version), compiled(version).guide
    choices = Choices.of(request)
    page = frame(
        request,
        version,
        choices,
        tools="partners/_tools.html",
        form=TrialForm(model, choices.fields),
        situations={name: situation.title for name, (situation, _) in situations_of(model).items()},
        inspector=choices.added_to(address("inspector", version)),
    )
    return HttpResponse(document_html(edition.document(), page))


@require_safe
@version_page
def document(request: HttpRequest, version: Version, suffix: FileFormat) -> HttpResponse:
    return guide_file(_edition(request, version), suffix)


@require_safe
@version_page
def dictionary(request: HttpRequest, version: Version) -> HttpResponse:
    rows = _edition(request, version).dictionary()
    return download(write_xlsx({"Data dictionary": rows}), XLSX_TYPE, f"{version}.xlsx")


@require_safe
@version_page
def samples(_request: HttpRequest, version: Version) -> HttpResponse:
    return download(samples_zip(version), "application/zip", f"{version} samples.zip")


@require_safe
@version_page
def redline(request: HttpRequest, version: Version, suffix: FileFormat | None = None) -> HttpResponse:
    """`from` and `to` are version numbers. Without them, it is this version against the one that it replaces."""
    timeline = version.guide.timeline()
    versions = {other.number: other for other in timeline.versions}
    new = versions.get(whole_number(request.GET.get("to"), version.number))
    old = (
        versions.get(whole_number(request.GET["from"])) if "from" in request.GET else new and timeline.replaced_by(new)
    )
    if not (old and new):
        raise Http404
    if suffix:
        return redline_file(old, new, suffix)
    page = frame(request, new, Choices.of(request), "redline", old, between="partners/_between.html")
    return HttpResponse(document_html(redline_between(old, new), page))


@require_safe
@version_page
def differences(request: HttpRequest, version: Version, suffix: FileFormat | None = None) -> HttpResponse:
    if not (version.base and has_visible_base(request, version)):
        raise Http404
    if suffix:
        return redline_file(version.base, version, suffix)
    page = frame(request, version, Choices.of(request), "differences")
    return HttpResponse(document_html(redline_between(version.base, version), page))


def _edition(request: HttpRequest, version: Version) -> Edition:
    choices = Choices.of(request)
    return Edition(version, choices.context, choices.situation)
