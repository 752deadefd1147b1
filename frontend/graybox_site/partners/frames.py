"""The links, menus and banner around a guide's pages."""

from dataclasses import dataclass

from django.http import HttpRequest
from django.middleware.csrf import get_token
from django.urls import reverse

from graybox_guides.authoring.models import Version
from graybox_guides.authoring.timeline import Standing, Timeline
from graybox_guides.documents.html import Frame
from graybox_guides.publishing.editions import status_of
from graybox_site.partners.access import may_validate, visible_versions
from graybox_site.partners.choices import Choices

ASSETS = "/static/documents/"
_LISTED_PAGES = ("guide", "inspector", "pdf")


@dataclass(frozen=True)
class ListedVersion:
    """A version as a list or a banner names it. Its links keep those of the reader's choices that it knows."""

    version: Version
    standing: Standing
    status: str
    choices: Choices
    has_redline: bool

    def link(self, page: str, **query: object) -> str:
        return self.choices.added_to(address(page, self.version), **query)

    @property
    def url(self) -> str:
        return self.link("guide")

    @property
    def redline_url(self) -> str:
        return self.link("redline") if self.has_redline else ""

    @property
    def catalogue_urls(self) -> dict[str, str]:
        """By page. Those of the version in force have no number, so that a bookmark follows the guide."""
        if self.standing == Standing.COMING:
            return {page: self.link(page) for page in _LISTED_PAGES}
        guide = {"guide_id": self.version.guide_id}
        return {page: self.choices.added_to(reverse(f"partners:{page}", kwargs=guide)) for page in _LISTED_PAGES}


def listed(version: Version, timeline: Timeline, choices: Choices) -> ListedVersion:
    standing, status = timeline.standing(version), status_of(version, timeline)
    return ListedVersion(version, standing, status, choices.known_to(version), bool(timeline.replaced_by(version)))


def address(page: str, version: Version) -> str:
    """The permanent one."""
    return reverse(f"partners:{page}", kwargs={"guide_id": version.guide_id, "number": version.number})


def has_visible_base(request: HttpRequest, version: Version) -> bool:
    return bool(version.base_id and visible_versions(request).filter(pk=version.base_id).exists())


def frame(
    request: HttpRequest,
    version: Version | None,
    choices: Choices,
    files: str = "",
    old: Version | None = None,
    **extra: object,
) -> Frame:
    """`files` names a redline that the page shows, and `old` the version that it starts from."""
    site = {
        "frame": "partners/page.html",
        "user": request.user,
        "here": request.get_full_path(),
        "home": choices.added_to(reverse("partners:catalogue")),
        "choices": choices,
        "may_validate": may_validate(request),
        "old": old,
        **extra,
    }
    if request.user.is_authenticated:  # for signing out
        site["csrf_token"] = get_token(request)
    if version is None:
        return Frame(ASSETS, [], site)
    timeline = version.guide.timeline()
    shown, versions = (
        listed(version, timeline, choices),
        [listed(each, timeline, choices) for each in timeline.versions],
    )
    since = f"?from={old.number}" if old else ""
    links = {
        "Guide": shown.url,
        "Inspector": shown.link("inspector"),
        "Redline": shown.redline_url,
        "Differences from its base": shown.link("differences") if has_visible_base(request, version) else "",
        "PDF": address(f"{files}-pdf", version) + since if files else shown.link("pdf"),
        "Word": address(f"{files}-docx", version) + since if files else shown.link("docx"),
        "Dictionary (XLSX)": shown.link("dictionary"),
        "Samples (ZIP)": address("samples", version),
    }
    banner = {
        "banner": "partners/_banner.html",
        "version": version,
        "shown": shown,
        "versions": versions,
        "in_force": next((other for other in versions if other.standing == Standing.IN_FORCE), None),
        "coming": [other for other in reversed(versions) if other.standing == Standing.COMING and other != shown],
    }
    return Frame(ASSETS, [(label, url) for label, url in links.items() if url], {**banner, **site})


def context_of(page: Frame) -> dict[str, object]:
    return {"assets": page.assets, "links": page.links, **page.extra}
