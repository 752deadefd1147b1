"""The home page: the list of guides, a search across them, and the guides that fit a paste."""

from itertools import groupby
from typing import NamedTuple

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods, require_safe

from graybox import GrayboxError
from graybox_guides.authoring.compiling import compiled
from graybox_guides.authoring.models import Version
from graybox_site.partners.access import partner_page, visible_guides
from graybox_site.partners.choices import Choices
from graybox_site.partners.frames import ListedVersion, context_of, frame, listed
from graybox_site.partners.pasting import LONGEST_EDITABLE, posted
from graybox_site.partners.search import Entry, search
from graybox_site.partners.signing_in import takes_paste
from graybox_site.partners.suggestions import suggest

_LONGEST_QUERY = 100
_SHOWN_AT_ONCE = 5
_MOST_FOUND = 50


class Found(NamedTuple):
    """In one guide. `more` are folded away, and `left_out` counts those beyond them."""

    guide: ListedVersion
    entries: list[Entry]
    more: list[Entry]
    left_out: int


@require_safe
@partner_page
def catalogue(request: HttpRequest) -> HttpResponse:
    choices, query = Choices.of(request), request.GET.get("q", "").strip()[:_LONGEST_QUERY]
    guides = _live_versions(request, choices)
    shown = {
        "markets": [(name.replace("-", " "), list(group)) for name, group in groupby(guides, _market)],
        "query": query,
        "found": _found(query, [versions[0] for versions in guides]) if query else [],
    }
    return render(request, "partners/catalogue.html", {**shown, **context_of(frame(request, None, choices))})


@csrf_exempt  # it changes nothing
@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
@partner_page
@takes_paste
def which_guide(request: HttpRequest) -> HttpResponse:
    data = posted(request) if request.method == "POST" else {}
    choices = Choices.of(request)
    shown: dict[str, object] = {"pasted": data, "is_long": len(data.get("edi", "")) > LONGEST_EDITABLE}
    if data:
        versions = [live[0].version for live in _live_versions(request, Choices()) if _compiles(live[0].version)]
        try:
            shown["fits"] = list(suggest(data["edi"], versions, choices).items())
        except GrayboxError as error:
            shown["refusal"] = str(error)
    page = frame(request, None, choices, here=choices.added_to(reverse("partners:which-guide")))
    return render(request, "partners/which_guide.html", {**shown, **context_of(page)})


def _live_versions(request: HttpRequest, choices: Choices) -> list[list[ListedVersion]]:
    """For each guide that the reader may see: the version in force, and then those to come."""
    timelines = (each.timeline() for each in visible_guides(request))
    live = ([listed(version, timeline, choices) for version in timeline.live()] for timeline in timelines)
    return sorted(filter(None, live), key=_market)


def _found(query: str, guides: list[ListedVersion]) -> list[Found]:
    searched = ((each, search(compiled(each.version).guide, query)) for each in guides if _compiles(each.version))
    return [
        Found(guide, entries[:_SHOWN_AT_ONCE], entries[_SHOWN_AT_ONCE:_MOST_FOUND], len(entries[_MOST_FOUND:]))
        for guide, entries in searched
        if entries
    ]


def _compiles(version: Version) -> bool:
    """One that has lost its plugin must not keep the others from being found."""
    return not compiled(version).mistakes


def _market(versions: list[ListedVersion]) -> str:
    return versions[0].version.market
