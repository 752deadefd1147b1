"""The catalogue, and a guide in each of its forms."""

from itertools import groupby
from urllib.parse import urlencode

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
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
from graybox_site.partners.access import partner_page, version_page, visible_guides
from graybox_site.partners.frames import ListedVersion, address, context_of, frame, has_visible_base, listed

_CONTEXT = "context."


@require_safe
@partner_page
def catalogue(request: HttpRequest) -> HttpResponse:
    timelines = (each.timeline() for each in visible_guides(request))
    live = ([listed(version, timeline) for version in timeline.live()] for timeline in timelines)
    guides = sorted(filter(None, live), key=_market)
    markets = [(name.replace("-", " "), list(group)) for name, group in groupby(guides, _market)]
    return render(request, "partners/catalogue.html", {"markets": markets, **context_of(frame(request, None))})


@require_safe
@version_page
def guide(request: HttpRequest, version: Version) -> HttpResponse:
    edition, model = _edition(request, version), compiled(version).guide
    chosen = {**{_CONTEXT + name: value for name, value in edition.context}, "situation": edition.situation or ""}
    page = frame(
        request,
        version,
        f"?{urlencode(chosen)}" if any(chosen.values()) else "",
        tools="partners/_tools.html",
        form=TrialForm(model, chosen),
        situations={name: situation.title for name, (situation, _) in situations_of(model).items()},
        situation=edition.situation,
        inspector=address("inspector", version),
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
    page = frame(request, new, f"?from={old.number}", files="redline", between="partners/_between.html", old=old)
    return HttpResponse(document_html(redline_between(old, new), page))


@require_safe
@version_page
def differences(request: HttpRequest, version: Version, suffix: FileFormat | None = None) -> HttpResponse:
    if not (version.base and has_visible_base(request, version)):
        raise Http404
    if suffix:
        return redline_file(version.base, version, suffix)
    page = frame(request, version, files="differences")
    return HttpResponse(document_html(redline_between(version.base, version), page))


def _edition(request: HttpRequest, version: Version) -> Edition:
    given = {
        name.removeprefix(_CONTEXT): value
        for name, value in request.GET.dict().items()
        if name.startswith(_CONTEXT) and value
    }
    return Edition(version, tuple(sorted(given.items())), request.GET.get("situation") or None)


def _market(versions: list[ListedVersion]) -> str:
    return versions[0].version.market
