"""The holiday calendar that a guide may name: `holiday calendar "US, 2026-11-27"`."""

import re
from contextlib import suppress
from datetime import date
from functools import cache, cached_property

from graybox.errors import listing
from graybox.language import Mistake, Record, Word, record

_PUBLIC_NAME = re.compile(r"([A-Z]{2,5})(?:-([A-Z0-9]{1,3}))?")
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
_YEARS = range(1970, 2101)
_MOST_PUBLIC = 5


@record
class Calendar(Record):
    """The holidays of some public calendars, by the `names` that the `holidays` package has for them, and `dates`."""

    names: frozenset[str]
    dates: frozenset[date]

    @property
    def title(self) -> str:
        """To follow "except"."""
        public = [f"{name} holidays" for name in sorted(self.names)]
        return listing([*public, *(day.isoformat() for day in sorted(self.dates))], "and")

    @cached_property
    def weekdays_off(self) -> list[int]:
        """As ordinals, in order."""
        days = self.dates.union(*map(_public_holidays, self.names))
        return sorted(day.toordinal() for day in days if day.weekday() < 5)


def read_calendar(written: Word, mistakes: list[Mistake]) -> Calendar:
    names, dates = set[str](), set[date]()
    for entry in map(str.strip, written.text.split(",")):
        with suppress(ValueError, NotImplementedError):
            if _DATE.fullmatch(entry):
                dates.add(date.fromisoformat(entry))
                continue
            if len(names) < _MOST_PUBLIC and _public_holidays(entry):
                names.add(entry)
                continue
        advice = f'at most {_MOST_PUBLIC} calendars such as "US", "US-TX" or "NYSE", and dates such as 2026-11-27'
        mistakes.append(Mistake(written.span, f'"{entry[:40]}" is no holiday calendar. List {advice}.'))
        break
    return Calendar(frozenset(names), frozenset(dates))


@cache
def _public_holidays(name: str) -> frozenset[date]:
    """Raises NotImplementedError for a country or a state that the package lacks."""
    if not (match := _PUBLIC_NAME.fullmatch(name)):
        raise ValueError(name)
    import holidays  # it is slow to import, and few guides need it

    try:
        return frozenset(holidays.country_holidays(match[1], subdiv=match[2], years=_YEARS))
    except TypeError:  # the package has constants in capitals too, such as MON
        raise ValueError(name) from None
