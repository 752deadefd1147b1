"""A guide's published versions in time: which is in force on a day, what each replaces, and whose changes it holds.

Nothing here is stored, so a version takes over at midnight, in the site's time zone, with nothing running.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from enum import StrEnum
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from django.utils import timezone

if TYPE_CHECKING:
    from graybox_guides.authoring.models import Guide, Version


class Standing(StrEnum):
    IN_FORCE = "In force"
    COMING = "Coming"
    PAST = "Past"
    WITHDRAWN = "Withdrawn"


@dataclass
class Period:
    """Days on which one version is in force, or none is. `last` is None if no end is in sight."""

    version: "Version | None"
    first: date
    last: date | None = None


class MissingFix(NamedTuple):
    """`version` replaces `fix` without holding its changes, so it undoes them."""

    version: "Version"
    fix: "Version"


class Timeline:
    """As it is today. `versions` are the published and the retired, newest first."""

    def __init__(self, guide: "Guide", versions: "Iterable[Version]") -> None:
        self._guide = guide
        self.versions = list(versions)
        self.today = timezone.localdate()

    def in_force(self, day: date | None = None) -> "Version | None":
        day = day or self.today
        started = (version for version in self.versions if version.first_day <= day)
        return next((version for version in started if not version.retired_on or version.retired_on > day), None)

    def coming(self) -> "list[Version]":
        """Soonest first. Of two that are set for one day, only the one published later ever comes."""
        scheduled = (version for version in reversed(self.versions) if version.first_day > self.today)
        return [version for version in scheduled if version == self.in_force(version.first_day)]

    def live(self) -> "list[Version]":
        """The version in force, and then those to come."""
        return [*filter(None, [self.in_force()]), *self.coming()]

    def current(self) -> "Version | None":
        """What the guide's id stands for: the version in force, or else the next to come."""
        return next(iter(self.live()), None)

    @cached_property
    def periods(self) -> list[Period]:
        turns = {day for version in self.versions for day in (version.first_day, version.retired_on) if day}
        periods: list[Period] = []
        for day in sorted(turns):
            version = self.in_force(day)
            if version != (periods[-1].version if periods else None):
                if periods:
                    periods[-1].last = day - timedelta(days=1)
                periods.append(Period(version, day))
        return periods

    def standing(self, version: "Version") -> Standing:
        if version == self.in_force():
            return Standing.IN_FORCE
        if version in self.coming():
            return Standing.COMING
        return Standing.WITHDRAWN if version.retired_on or self._displaced_by(version) else Standing.PAST

    def describe(self, version: "Version") -> str:
        """Its standing with the dates, as partners read it."""
        first = in_words(version.first_day)
        match self.standing(version):
            case Standing.IN_FORCE:
                return f"In force, effective {first}"
            case Standing.COMING:
                return f"Coming on {first}"
            case Standing.PAST:
                return f"Past, took effect on {first}"
        if other := self._displaced_by(version):
            return f"Withdrawn before its date, and replaced by version {other.label}"
        assert version.retired_on
        was = f"took effect on {first}" if _has_started(version) else "never in force"
        return f"Withdrawn on {in_words(version.retired_on)}, {was}"

    def replaced_by(self, version: "Version") -> "Version | None":
        """What is in force just before it starts or, if nothing is, what was retired last.

        A draft is taken to be published now.
        """
        start = _start(version)
        others = [other for other in self.versions if other != version]
        retired = {other: other.retired_at for other in others if other.retired_at and other.retired_at <= start}
        in_force = next((other for other in others if _start(other) < start and other not in retired), None)
        return in_force or max(retired, key=lambda other: (_has_started(other), retired[other]), default=None)

    def ancestors(self, version: "Version") -> "list[Version]":
        """The published versions whose changes it holds, itself among them if it is published."""
        found, waiting = set(), [version.pk]
        while waiting:
            if (pk := waiting.pop()) not in found:
                found.add(pk)
                waiting += self._parents[pk]
        return [other for other in self.versions if other.pk in found]

    def common_ancestor(self, one: "Version", other: "Version") -> "Version | None":
        """The last version before the two went their own ways."""
        theirs = self.ancestors(other)
        shared = (version for version in self.ancestors(one) if version in theirs)
        return max(shared, key=lambda version: len(self.ancestors(version)), default=None)

    def to_merge(self, draft: "Version") -> "Version | None":
        """A version whose place the draft would take without holding its changes, which makes it out of date."""
        held = self.ancestors(draft)
        replaced = filter(None, (self.in_force(draft.first_day), self.replaced_by(draft)))
        return next((version for version in replaced if version not in held and not version.retired_on), None)

    def next_after(self, draft: "Version") -> "Version | None":
        """The coming version that would end the draft's time in force."""
        return next((version for version in self.coming() if version.first_day > draft.first_day), None)

    def missing_fixes(self) -> list[MissingFix]:
        return [
            MissingFix(version, fix)
            for version in self.live()
            if (fix := self.replaced_by(version)) and not fix.retired_on and fix not in self.ancestors(version)
        ]

    def _displaced_by(self, version: "Version") -> "Version | None":
        """Another that was scheduled for the same day afterwards, and so starts in its stead."""
        if any(period.version == version for period in self.periods):
            return None
        start = _start(version)
        later = self.versions[: self.versions.index(version)]
        return next((other for other in later if _start(other) == start and _has_started(other)), None)

    @cached_property
    def _parents(self) -> defaultdict[int, list[int]]:
        parents = defaultdict(list)
        for child, parent in self._guide.versions.filter(parents__isnull=False).values_list("pk", "parents"):
            parents[child].append(parent)
        return parents


def in_words(day: date) -> str:
    return f"{day.day} {day:%B %Y}"


def _start(version: "Version") -> datetime:
    """Midnight for a scheduled version, and the moment of publishing for one that is in force at once."""
    midnight = datetime.combine(version.first_day, time.min, timezone.get_current_timezone())
    return max(midnight, version.published_at or timezone.now())


def _has_started(version: "Version") -> bool:
    """False only if it was retired before its day came."""
    return not version.retired_at or version.retired_at > _start(version)
