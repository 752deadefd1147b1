"""Between values and the text that X12 writes them as."""

from collections.abc import Callable
from datetime import UTC, date, datetime, time, tzinfo
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any

from graybox.evaluator.arithmetic import as_decimal
from graybox.model import expressions as e
from graybox.x12 import as_date, as_number, is_time


def reader_of(kind: e.Type, places: int = 0) -> Callable[[str], Any]:
    """It gives None for text that is not of that type. A number has `places` implied decimals."""
    if kind == "number":
        return partial(_with_implied_decimals, places) if places else as_number
    return _day if kind == "date" else _moment if kind == "moment" else str


def as_text(value: e.Value) -> str:
    if isinstance(value, datetime):
        return f"{as_text(value.date())}{value:%H%M}"
    if isinstance(value, date):
        return value.isoformat().replace("-", "")
    return f"{as_decimal(value):f}" if isinstance(value, Decimal | Fraction) else value


def as_time(text: str, zone: tzinfo = UTC) -> time | None:
    """HHMM, with optional seconds and up to two decimal places."""
    if not is_time(text):
        return None
    return time(int(text[:2]), int(text[2:4]), int(text[4:6] or 0), int(text[6:].ljust(6, "0")), zone)


def _with_implied_decimals(places: int, text: str) -> Decimal | None:
    return None if as_number(text) is None else Decimal(f"{text}E-{places}")


def _day(text: str) -> date | None:
    return as_date(text[:8])


def _moment(text: str) -> datetime | None:
    day, clock = as_date(text[:8]), as_time(text[8:])
    return datetime.combine(day, clock) if day and clock else None
