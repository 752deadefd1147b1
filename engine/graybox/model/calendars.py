"""The holiday calendar that a guide may name, and the time zones that a rule may name."""

from datetime import date
from functools import cache, cached_property
from typing import TYPE_CHECKING

from graybox.language import Record, record
from graybox.x12 import TIME_CODES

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


def is_time_zone(name: str) -> bool:
    return name in TIME_CODES or name in _zone_names()


@cache
def _zone_names() -> set[str]:
    from zoneinfo import available_timezones  # it reads hundreds of files

    return available_timezones()
