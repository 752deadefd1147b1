"""The links, menus and banner around a guide's pages."""

from dataclasses import dataclass

from django.http import HttpRequest
from django.middleware.csrf import get_token
from django.urls import reverse

from graybox_guides.authoring.models import Version
from graybox_guides.authoring.timeline import Standing, Timeline
from graybox_guides.documents.html import Frame
from graybox_guides.publishing.editions import status_of
from graybox_site.partners.access import visible_versions

ASSETS = "/static/documents/"


@dataclass(frozen=True)
class ListedVersion:
    """A version as a list or a banner names it. `redline_url` is empty for a first version."""

    version: Version
    standing: Standing
    status: str
    url: str
    redline_url: str


def listed(version: Version, timeline: Timeline) -> ListedVersion:
    redline = address("redline", version) if timeline.replaced_by(version) else ""
    standing, status = timeline.standing(version), status_of(version, timeline)
    return ListedVersion(version, standing, status, address("guide", version), redline)


def address(page: str, version: Version) -> str:
    """The permanent one."""
    return reverse(f"partners:{page}", kwargs={"guide_id": version.guide_id, "number": version.number})


def has_visible_base(request: HttpRequest, version: Version) -> bool:
    return bool(version.base_id and visible_versions(request).filter(pk=version.base_id).exists())


def frame(request: HttpRequest, version: Version | None, query: str = "", files: str = "", **extra: object) -> Frame:
    """`query` keeps the reader's choice of view in the downloads. `files` names a redline that the page shows."""
    site = {"frame": "partners/page.html", "user": request.user, "here": request.get_full_path(), **extra}
    if request.user.is_authenticated:  # for signing out
        site["csrf_token"] = get_token(request)
    if version is None:
        return Frame(ASSETS, [], site)
    timeline = version.guide.timeline()
    shown, versions = listed(version, timeline), [listed(other, timeline) for other in timeline.versions]
    links = {
        "Guide": shown.url,
        "Inspector": address("inspector", version),
        "Redline": shown.redline_url,
        "Differences from its base": address("differences", version) if has_visible_base(request, version) else "",
        "PDF": address(f"{files}-pdf" if files else "pdf", version) + query,
        "Word": address(f"{files}-docx" if files else "docx", version) + query,
        "Dictionary (XLSX)": address("dictionary", version) + ("" if files else query),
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
