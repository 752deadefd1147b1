"""Find the value of one element that closes the gap between the two sides of a comparison.

Most rules are linear in each element, so two trials give the slope, and the slope gives the value. Months and business
days are nearly so, and take a few more.
"""

from collections.abc import Callable, Iterator
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from graybox.x12 import ElementTable, as_date, as_number, is_time

Gap = Callable[[str], Fraction | None]
"""Of the two sides, if the element had this value. None if a side has none."""

_MOST_STEPS = 4
_OFFSETS = (0, 1, -1, 2, -2, 3, -3, 10, -10, 40, -40, 1000, -1000, 100_000, -100_000)
_PLACES = 6
_MINUTES_A_DAY = 24 * 60
_LARGEST = 10**30


class _Scale(NamedTuple):
    """An element's values as numbers: days for a date, and minutes for a time."""

    read: Callable[[str], Fraction | None]
    write: Callable[[Fraction], str]


def near_the_solution(table: ElementTable, value: str, gap: Gap) -> Iterator[str]:
    """The solution first, and then values further and further to both sides. Without one, those around `value`."""
    scale = _scale_of(table)
    if (guess := scale.read(value)) is None:
        return
    for _ in range(_MOST_STEPS):
        step = 7 if table.type == "DT" else 1  # over a week, business days have a slope
        here, further = gap(scale.write(guess)), gap(scale.write(guess + step))
        if not here or further is None or further == here or abs(here) > _LARGEST:
            break
        guess -= (here * step / (further - here)).limit_denominator(10**_PLACES)
    yield from (scale.write(guess + offset) for offset in _OFFSETS)


def measure(value: object) -> Fraction | None:
    """A number, a date or a moment, as a point on a line."""
    if isinstance(value, datetime):
        return Fraction(value.timestamp())
    if isinstance(value, date):
        return Fraction(value.toordinal())
    return Fraction(value) if isinstance(value, Decimal | Fraction) else None


def _scale_of(table: ElementTable) -> _Scale:
    if table.type == "DT":
        return _Scale(lambda text: measure(as_date(text)), lambda days: _date_text(days)[-table.max_length :])
    if table.type == "TM":
        return _Scale(_minutes, lambda minutes: "{:02}{:02}".format(*divmod(round(minutes) % _MINUTES_A_DAY, 60)))
    return _Scale(lambda text: measure(as_number(text)), _decimal_text if table.type == "R" else _whole_text)


def _date_text(days: Fraction) -> str:
    return date.fromordinal(min(max(round(days), 1), date.max.toordinal())).isoformat().replace("-", "")


def _minutes(text: str) -> Fraction | None:
    return Fraction(int(text[:2]) * 60 + int(text[2:4])) if is_time(text) else None


def _whole_text(number: Fraction) -> str:
    return str(round(number))


def _decimal_text(number: Fraction) -> str:
    return f"{Decimal(f'{round(number * 10**_PLACES)}E-{_PLACES}'):f}".rstrip("0").removesuffix(".")
