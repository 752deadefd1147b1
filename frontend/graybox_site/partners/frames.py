"""The links and menus around a guide's pages."""

from django.http import HttpRequest
from django.middleware.csrf import get_token
from django.urls import reverse

from graybox_guides.authoring.models import Version
from graybox_guides.publishing.html import Frame
from graybox_site.partners.access import visible_versions

ASSETS = "/static/publishing/"


def address(page: str, version: Version) -> str:
    """The permanent one."""
    return reverse(f"partners:{page}", kwargs={"guide_id": version.guide_id, "number": version.number})


def has_visible_base(request: HttpRequest, version: Version) -> bool:
    return visible_versions(request).filter(pk=version.base_id or 0, guide__is_library=False).exists()


def frame(request: HttpRequest, version: Version | None, query: str = "", pdf: str = "", **extra: object) -> Frame:
    """`query` keeps the reader's choice of view in the downloads."""
    links = []
    if version:
        links = [
            ("Guide", address("guide", version)),
            ("Inspector", address("inspector", version)),
            *([("Redline", address("redline", version))] if version.follows_id else []),
            *(
                [("Differences from its base", address("differences", version))]
                if has_visible_base(request, version)
                else []
            ),
            ("PDF", pdf or address("pdf", version) + query),
            ("Dictionary (XLSX)", address("dictionary", version) + query),
            ("Samples (ZIP)", address("samples", version)),
        ]
    site = {"frame": "partners/page.html", "user": request.user, "here": request.get_full_path(), "version": version}
    token = {"csrf_token": get_token(request)} if request.user.is_authenticated else {}  # for signing out
    return Frame(ASSETS, links, {**site, **token, **extra})


def context_of(page: Frame) -> dict[str, object]:
    return {"assets": page.assets, "links": page.links, **page.extra}
