"""Move dates and moments, and measure between them. Each takes about the same time, however far it goes."""

import operator
from bisect import bisect_left, bisect_right
from calendar import monthrange
from collections.abc import Callable
from datetime import MAXYEAR, MINYEAR, date, timedelta
from decimal import Decimal
from functools import lru_cache, partial
from typing import TypeVar

from graybox.evaluator.arithmetic import Number, UndefinedError, calculator
from graybox.language import conditions as c
from graybox.model import expressions as e

Day = TypeVar("Day", bound=date)
"""A date, or a moment."""

_LENGTHS = {unit: timedelta(**{f"{unit}s": 1}) for unit in ("minute", "hour", "day", "week")}
_ALL_DAYS = range(date.max.toordinal() + 1)
_FURTHEST = 10**12
_divide = calculator(["divided by"])


def shifter(sign: int, unit: c.TimeUnit, calendar: e.Calendar | None) -> Callable[[Day, Number], Day | None]:
    """It gives None for a result before the year 1 or after 9999."""

    @lru_cache(maxsize=64)
    def step_for(amount: Number) -> Callable[[Day], Day]:
        if not -_FURTHEST < amount < _FURTHEST:
            raise OverflowError
        if (count := sign * int(amount)) != sign * amount:
            raise UndefinedError(f"That is not a whole number of {unit}s.")
        if unit == "business day":
            return partial(_business_days_on, count, calendar)
        if unit in _LENGTHS:
            return partial(operator.add, _LENGTHS[unit] * count)
        return partial(_months_on, count * (12 if unit == "year" else 1))

    def shift(day: Day, amount: Number) -> Day | None:
        try:
            return step_for(amount)(day)
        except OverflowError:
            return None

    return shift


def elapsed(unit: c.TimeUnit, calendar: e.Calendar | None, end: Day, start: Day) -> Number:
    """Business days are counted after the start, through the end."""
    if unit == "business day":
        return Decimal(_business_days_to(end.toordinal(), calendar) - _business_days_to(start.toordinal(), calendar))
    return _divide(*(Decimal(span // timedelta.resolution) for span in (end - start, _LENGTHS[unit])))


def is_business_day(day: date, calendar: e.Calendar | None) -> bool:
    return _business_days_to(day.toordinal(), calendar) > _business_days_to(day.toordinal() - 1, calendar)


def _months_on(months: int, day: Day) -> Day:
    """To the same day of the month or, if the month is too short, to its last."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    if not MINYEAR <= year <= MAXYEAR:
        raise OverflowError
    return day.replace(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))


def _business_days_on(count: int, calendar: e.Calendar | None, day: Day) -> Day:
    """The day itself is never one of those counted."""
    if not count:
        return day
    start, days_to = day.toordinal(), partial(_business_days_to, calendar=calendar)
    wanted = days_to(start) + count if count > 0 else days_to(start - 1) + count + 1
    return day + timedelta(bisect_left(_ALL_DAYS, wanted, key=days_to) - start)


def _business_days_to(ordinal: int, calendar: e.Calendar | None) -> int:
    """From the first day of the year 1, which was a Monday, through this one."""
    weeks, days = divmod(ordinal, 7)
    return weeks * 5 + min(days, 5) - (bisect_right(calendar.weekdays_off, ordinal) if calendar else 0)
