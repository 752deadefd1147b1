"""The published guides, as the engine's `GuideLookup`."""

from collections.abc import Iterable
from datetime import date
from functools import lru_cache

from django.utils import timezone

from graybox.catalog import Listing, installed_catalog
from graybox.validation import Validator
from graybox_guides.authoring.compiling import compiled
from graybox_guides.authoring.models import Version
from graybox_guides.watched import Watched


class PublishedGuides:
    """A fixed choice of versions, so that one call or job is never judged by two versions of a guide."""

    def __init__(self, versions: Iterable[Version]) -> None:
        """Of several versions of one guide, the first counts."""
        self.plugins = installed_catalog().plugins
        self.versions: dict[str, Version] = {}
        for version in versions:
            self.versions.setdefault(version.guide_id, version)

    @classmethod
    def in_force(cls, day: date | None = None, *, with_private: bool = False) -> "PublishedGuides":
        return cls(_in_force(day or timezone.localdate(), with_private).get())

    def has_guide(self, guide_id: str) -> bool:
        return guide_id in self.versions

    def listing(self, guide_id: str) -> Listing:
        return compiled(self.versions[guide_id]).listing

    def listings(self) -> list[Listing]:
        return [self.listing(guide_id) for guide_id in sorted(self.versions)]

    def validator(self, guide: str) -> Validator:
        return compiled(self.versions[guide]).validator


@lru_cache(maxsize=32)
def _in_force(day: date, with_private: bool) -> Watched[Version]:
    versions = Version.objects.in_force(day).filter(guide__is_library=False).defer("text")
    visible = versions if with_private else versions.filter(guide__is_private=False)
    return Watched(visible, "pk", "digest", "number", "label", "effective_date", "retired_on", "guide__is_private")
