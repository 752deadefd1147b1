"""The catalogue, and a guide in each of its forms."""

from itertools import groupby
from urllib.parse import urlencode

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_safe

from graybox.model import situations_of
from graybox_guides.authoring.compiling import compiled
from graybox_guides.authoring.forms.guides import TrialForm
from graybox_guides.authoring.models import Version
from graybox_guides.authoring.views.base import whole_number
from graybox_guides.documents.dictionary import spreadsheet_rows
from graybox_guides.documents.html import guide_html, redline_html
from graybox_guides.publishing.editions import Edition, redline_between, redline_pdf_between, samples_zip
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
    return HttpResponse(guide_html(edition.document(), page))


@require_safe
@version_page
def pdf(request: HttpRequest, version: Version) -> HttpResponse:
    return _file(_edition(request, version).pdf(), "application/pdf", f"{version}.pdf")


@require_safe
@version_page
def dictionary(request: HttpRequest, version: Version) -> HttpResponse:
    rows = spreadsheet_rows(_edition(request, version).document().dictionary)
    return _file(write_xlsx({"Data dictionary": rows}), XLSX_TYPE, f"{version}.xlsx")


@require_safe
@version_page
def samples(_request: HttpRequest, version: Version) -> HttpResponse:
    return _file(samples_zip(version), "application/zip", f"{version} samples.zip")


@require_safe
@version_page
def redline(request: HttpRequest, version: Version, as_pdf: bool = False) -> HttpResponse:
    """`from` and `to` are version numbers. Without them, it is this version against the one that it replaces."""
    timeline = version.guide.timeline()
    versions = {other.number: other for other in timeline.versions}
    new = versions.get(whole_number(request.GET.get("to"), version.number))
    old = (
        versions.get(whole_number(request.GET["from"])) if "from" in request.GET else new and timeline.replaced_by(new)
    )
    if not (old and new):
        raise Http404
    if as_pdf:
        return _file(redline_pdf_between(old, new), "application/pdf", f"{old} to {new.label}.pdf")
    as_file = f"{address('redline-pdf', new)}?from={old.number}"
    page = frame(request, new, pdf=as_file, between="partners/_between.html", old=old)
    return HttpResponse(redline_html(redline_between(old, new), page))


@require_safe
@version_page
def differences(request: HttpRequest, version: Version, as_pdf: bool = False) -> HttpResponse:
    if not (version.base and has_visible_base(request, version)):
        raise Http404
    if as_pdf:
        return _file(redline_pdf_between(version.base, version), "application/pdf", f"{version} differences.pdf")
    page = frame(request, version, pdf=address("differences-pdf", version))
    return HttpResponse(redline_html(redline_between(version.base, version), page))


def _edition(request: HttpRequest, version: Version) -> Edition:
    given = {
        name.removeprefix(_CONTEXT): value
        for name, value in request.GET.dict().items()
        if name.startswith(_CONTEXT) and value
    }
    return Edition(version, tuple(sorted(given.items())), request.GET.get("situation") or None)


def _market(versions: list[ListedVersion]) -> str:
    return versions[0].version.market


def _file(content: bytes, content_type: str, name: str) -> HttpResponse:
    disposition = content_disposition_header(content_type != "application/pdf", name.replace("/", "-"))
    return HttpResponse(content, content_type=content_type, headers={"Content-Disposition": disposition})
