"""Which published versions a call is judged by."""

from datetime import date

from django.utils import timezone

from graybox import GrayboxError
from graybox.catalog import unknown_guide
from graybox.language import listing, quoted
from graybox_guides.authoring.models import Version, VersionQuerySet
from graybox_guides.authoring.published import PublishedGuides


def visible_versions(*, with_private: bool) -> VersionQuerySet:
    """All that the API may show, newest first. Drafts are never among them."""
    versions = Version.objects.released().filter(guide__is_library=False).newest_first().defer("text")
    return versions if with_private else versions.filter(guide__is_private=False)


def guides_for(guide: str, *, version: str | None, as_of: date | None, with_private: bool) -> PublishedGuides:
    """Guides among which is this guide or market, or else GrayboxError. A hidden guide looks like a missing one.

    `version` is a label. `guide` is empty in a call that only the partner table routes.
    """
    if version and as_of:
        raise GrayboxError("Give either version or as_of, not both.")
    guides = PublishedGuides.in_force(as_of, with_private=with_private)
    if version and not guide:
        raise GrayboxError("A version belongs to one guide. Name the guide, or give as_of.")
    is_in_force = guides.has_guide(guide) or any(each.market == guide for each in guides.versions.values())
    if not guide or (is_in_force and not version):
        return guides
    released = list(visible_versions(with_private=with_private))
    if own := [each for each in released if each.guide_id == guide]:
        if labelled := [each for each in own if each.label == version]:
            return PublishedGuides([*labelled, *guides.versions.values()])
        lack = f"version {quoted(version)}" if version else f"version in force on {as_of or timezone.localdate()}"
        raise GrayboxError(f"{guide} has no {lack}. It has {listing(map(_with_dates, own), 'and')}.")
    in_market = {each.guide_id for each in released if each.market == guide}
    if in_market and version:
        raise GrayboxError(f"A version belongs to one guide. Give as_of, or name {listing(sorted(in_market))}.")
    if in_market & guides.versions.keys() or any(item.market == guide for item in guides.listings()):
        return guides
    if in_market:
        raise GrayboxError(f"No guide of the market {guide} is in force on {as_of or timezone.localdate()}.")
    raise unknown_guide(guide, PublishedGuides.in_force(with_private=with_private))


def _with_dates(version: Version) -> str:
    retired = f", retired on {version.retired_on}" if version.retired_on else ""
    return f"{version.label} (from {version.effective_date}{retired})"
