"""Bend a value towards passing a test, and towards failing it. These are guesses, which the caller tries."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from decimal import Decimal
from itertools import islice, product

from graybox.analysis.samples.patterns import texts_matching
from graybox.analysis.samples.realistic import DAY, digits
from graybox.evaluator import as_text
from graybox.model import expressions as e
from graybox.x12 import as_date, as_number, is_digits

_MOST_CODES = 40
_MOST_BENT = 6
_LONGEST = 300
_START, _END = f"{DAY:%Y%m%d}", f"{DAY + timedelta(30):%Y%m%d}"
_BUILT_IN = {
    "whole-number": ("2", "2.5"),
    "CCYYMMDD": (_START,),
    "YYMMDD": (_START[2:],),
    "HHMM": ("0915",),
    "CCYYMMDDHHMM": (f"{_START}0915",),
    "CCYYMMDD-CCYYMMDD": (f"{_START}-{_END}",),
    "CCYYMMDDHHMM-CCYYMMDDHHMM": (f"{_START}0915-{_END}0915",),
}


def shapes(value: str, test: e.Test) -> Iterator[str]:
    match test:
        case e.OneOf(values):
            yield from values
        case e.ListedIn(lists=lists):
            choices = (_from_both_ends(list(codes.by_value)) for codes in lists)
            yield from map("".join, islice(product(*choices), _MOST_CODES))
        case e.Format():
            yield from shapes_for(value, e.leaves(test.test))
        case e.BuiltInFormat(name):
            yield from _BUILT_IN[name]
        case e.HasOnly(allowed):
            spare = max(allowed, key=lambda mark: (mark.isupper(), mark.isdigit(), mark), default="")
            yield "".join(mark for mark in value if mark in allowed)
            yield digits(value, len(value))
            yield "".join(mark if mark in allowed else spare for mark in value)
            yield from _holding(value, "".join(mark for mark in "-A7a#" if mark not in allowed))
        case e.HasNoneOf(characters):
            yield "".join(mark for mark in value if mark not in characters)
            yield from _holding(value, characters[:8])
        case e.Length(sizes, unit):
            source = value if unit == "characters" or is_digits(value) else ""
            limits = [size for pair in sizes for size in pair if size is not None and size <= _LONGEST]
            for length in (size + beyond for beyond in (0, 1, -1) for size in limits):
                yield (source + digits(value, length))[: max(length, 0)]
        case e.Affix(where, texts):
            for text in texts:
                starting = (text + value[len(text) :], text + value)
                yield from starting if where == "start" else (value[: -len(text)] + text, value + text)
        case e.Matches(pattern):
            yield from texts_matching(pattern)
        case e.Passes():  # a check digit, most likely
            yield from (value[:-1] + digit for digit in "0123456789")
        case e.Compare(_, e.Number(limit), _, places):
            yield from near(f"{limit.scaleb(places).to_integral_value() if places else limit:f}")
        case e.Compare(_, e.Date(day)):
            yield from (text[-len(value[:8]) :] for text in near(as_text(day), is_date=True))
        case e.BusinessDay() if start := as_date(value):
            yield from (
                as_text(start + timedelta(days))[-len(value) :] for days in range(7) if start.year < date.max.year
            )


def shapes_for(value: str, tests: Iterable[e.Test]) -> list[str]:
    """Each test bends what those before it gave, so that a value may come to pass them all."""
    values = [value]
    for test in tests:
        shaped = (new for old in values[:_MOST_BENT] for new in shapes(old, test))
        values = list(dict.fromkeys([*values, *shaped]))
    return values


def near(value: str, *, is_date: bool = False) -> list[str]:
    """The value itself, and its neighbours on both sides."""
    if is_date and (day := as_date(value[:8])) and date.min < day < date.max:
        return [value, *(f"{day + timedelta(days):%Y%m%d}"[-len(value[:8]) :] for days in (1, -1))]
    if (number := as_number(value)) is None:
        return [value]
    return [value, *(str(number + Decimal(step)) for step in ("1", "-1", "0.5", "-0.5"))]


def slips(value: str) -> list[str]:
    """Mistakes that fail most formats."""
    return [
        value[:-1],
        f"{value}7",
        f"{value[:-1]}X",
        f"X{value[1:]}",
        f"{value}.5",
        "9" * len(value),
        "ZZZ",
        "ZZ",
        "Z",
    ]


def _from_both_ends(codes: list[str]) -> list[str]:
    """Neighbours in a long list tend to be of one kind."""
    return list(dict.fromkeys(code for pair in zip(codes, reversed(codes), strict=True) for code in pair))


def _holding(value: str, marks: str) -> Iterator[str]:
    middle = len(value) // 2
    return (value[:middle] + mark + value[middle + 1 :] for mark in marks)
