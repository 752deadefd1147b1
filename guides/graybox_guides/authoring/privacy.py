"""A guide prints all that it inherits. These tell where a private guide's content can be read through another."""

from contextlib import suppress
from functools import lru_cache

from graybox.language import GuideError
from graybox.model import GuideText
from graybox_guides.authoring.models import Guide, Version


def private_sources(version: Version) -> list[Guide]:
    """The private guides whose content this version prints."""
    return list(Guide.objects.filter(pk__in=_source_ids(version), is_private=True))


def exposed_by(guide: Guide) -> list[Guide]:
    """The private guides whose content anyone can read through this one's published versions, while it is public."""
    ids = {source for version in guide.versions.released() for source in _source_ids(version)}
    return list(Guide.objects.filter(pk__in=ids, is_private=True))


def newly_exposed_by(draft: Version) -> list[Guide]:
    """The private guides whose content would become public with this draft."""
    if draft.is_released or draft.guide.is_private or draft.guide.is_library:
        return []
    sources = private_sources(draft)
    known = exposed_by(draft.guide) if sources else []
    return [source for source in sources if source not in known]


def public_dependents(guide: Guide) -> list[Guide]:
    """The public guides that print this one's content, in any version or draft."""
    versions = Version.objects.filter(guide__is_private=False, guide__is_library=False).select_related("guide")
    return list(dict.fromkeys(version.guide for version in versions.defer("text") if guide.pk in _source_ids(version)))


def _source_ids(version: Version) -> frozenset[str]:
    return _source_ids_by_digest(version, version.digest)


@lru_cache(maxsize=1024)
def _source_ids_by_digest(version: Version, _digest: str) -> frozenset[str]:
    """Its bases, whether pinned or enclosed in the text of an uploaded file."""
    ids = set()
    for layer in version.lineage():
        ids.add(layer.guide_id)
        with suppress(GuideError):  # a text that cannot be read cannot be published
            ids.update(base.heading.id.text for base in GuideText(layer.text).enclosed)
    return frozenset(ids - {version.guide_id})
