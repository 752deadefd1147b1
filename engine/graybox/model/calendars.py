"""The holiday calendar that a guide may name."""

from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING

from graybox.language import Record, record

if TYPE_CHECKING:
    from graybox.model.guide import Guide


@record
class Calendar(Record):
    """Either a public calendar, which has a `name`, or the guide's own list of `dates`."""

    title: str
    name: str | None
    dates: frozenset[date] = frozenset()

    @cached_property
    def weekdays_off(self) -> list[int]:
        """As ordinals, in order."""
        return sorted(day.toordinal() for day in self.dates if day.weekday() < 5)


def holiday_calendar(guide: "Guide") -> Calendar | None:
    return None
