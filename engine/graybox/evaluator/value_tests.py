"""Compile the tests that need nothing but a value: codes, characters, lengths and formats."""

import operator
import re
from collections.abc import Callable, Mapping
from functools import lru_cache
from types import MappingProxyType
from typing import Any

from graybox.errors import listing
from graybox.evaluator.conversions import reader_of
from graybox.evaluator.dates import is_business_day
from graybox.evaluator.truth import Truth, Unknown, either, negate
from graybox.findings import counted, quoted
from graybox.model import expressions as e
from graybox.model import whole_match
from graybox.x12 import FORMATS, is_digits

ValueTest = Callable[[Any], Truth]

ORDERINGS: dict[str, Callable[[Any, Any], bool]] = {
    "=": operator.eq,
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
}
_MOST_CHOICES = 30


def value_test(test: e.Test, functions: Mapping[str, ValueTest] = MappingProxyType({})) -> ValueTest:  # noqa: C901
    """For a test that `is_pure` or, given the plugins' `functions`, one that calls them too."""
    match test:
        case e.Not(inner):
            opposite = value_test(inner, functions)
            return lambda value: negate(opposite(value))
        case e.Junction(word, parts):
            return _junction([value_test(part, functions) for part in parts], decisive=word == "or")
        case e.Format():
            return value_test(test.test, functions)
        case e.Sent():
            return lambda _: True
        case e.OneOf(values):
            return frozenset(values).__contains__
        case e.ListedIn():
            return _listed_in(test)
        case e.BuiltInFormat(name):
            return _built_in_format(name)
        case e.HasOnly(characters):
            return characters.issuperset
        case e.HasNoneOf(characters):
            return frozenset(characters).isdisjoint
        case e.Length():
            return _length(test)
        case e.Affix("contain", texts):
            return lambda value: any(text in value for text in texts)
        case e.Affix(where, texts):
            return operator.methodcaller(f"{where}swith", texts)
        case e.Matches(pattern):
            return _cached(whole_match(pattern))
        case e.Passes(name):
            return functions[name]
        case e.BusinessDay(calendar):
            as_day = reader_of("date")
            return _cached(lambda text: (day := as_day(text)) is not None and is_business_day(day, calendar))
        case e.Compare(sign, e.Number(limit) | e.Date(limit), of_text, places):
            holds, read = ORDERINGS[sign], reader_of(test.others.type, places)
            if not of_text:
                return lambda value: holds(value, limit)
            return _cached(lambda text: (value := read(text)) is not None and holds(value, limit))
    raise TypeError(f"{test} needs more than the value")


def choices(test: e.Test | None) -> str:
    """Advice to append when the test is just that a value is in a short list."""
    match test:
        case e.ListedIn(lists=(codes,)) if len(codes.by_value) <= _MOST_CHOICES:
            return f" Send {listing(sorted(codes.by_value))}."
    return ""


def describe(test: e.Test | None, value: str) -> str:
    """What a message says was found, when an element's value fails the test."""
    match test:
        case e.Junction("and", parts):
            details = [describe(part, value) for part in parts]
            return next((detail for detail in details if not detail.startswith("It is")), details[0])
        case e.Format():
            return describe(test.test, value)
        case e.HasOnly() | e.HasNoneOf() | e.Length():
            passes = value_test(test)
            if isinstance(test, e.Length):
                if passes(value) is False and (test.unit == "characters" or is_digits(value)):
                    return f"{quoted(value)} has {counted(len(value), test.unit[:-1])}."
                passes = is_digits if test.unit == "digits" else bool
            if bad := next((character for character in value if passes(character) is False), None):
                return f"{quoted(value)} contains {'a space' if bad == ' ' else quoted(bad)}."
    return f"It is {quoted(value)}."


def _built_in_format(name: str) -> ValueTest:
    if name in FORMATS:
        fits = re.compile(FORMATS[name]).fullmatch
        return _cached(lambda value: fits(value) is not None)
    end = FORMATS[name.partition("-")[0]]
    is_range = re.compile(f"({end})-({end})").fullmatch
    return lambda value: "-" in value and (ends := is_range(value)) is not None and ends[1] <= ends[2]


def _listed_in(test: e.ListedIn) -> ValueTest:
    if test.empty_lists:
        unknown = Unknown(tuple(f"codes:{name}" for name in test.empty_lists))
        return lambda _: unknown
    *leading, last = (codes.by_value for codes in test.lists)

    def is_made_of_codes(value: str) -> bool:
        rests = {value}
        for codes in leading:
            rests = {rest[cut:] for rest in rests for cut in range(1, len(rest)) if rest[:cut] in codes}
        return any(rest in last for rest in rests)

    return is_made_of_codes if leading else last.__contains__


def _cached(test: ValueTest) -> ValueTest:
    """For a slow test. Traffic has the same few party numbers, dates, meter types and shares over and over."""
    return lru_cache(maxsize=512)(test)


def _junction(tests: list[ValueTest], decisive: bool) -> ValueTest:
    """Like `settle`, without a generator, since the fast path may call this for every transaction."""

    def junction(value: str) -> Truth:
        unknown = None
        for test in tests:
            if (truth := test(value)) is decisive:
                return decisive
            if isinstance(truth, Unknown):
                unknown = either(unknown, truth)
        return unknown or not decisive

    return junction


def _length(length: e.Length) -> ValueTest:
    ranges = [range(shortest or 0, (10**9 if longest is None else longest) + 1) for shortest, longest in length.sizes]
    needs_digits = length.unit == "digits"

    def has_length(value: str) -> bool:
        for sizes in ranges:
            if len(value) in sizes:
                return not needs_digits or is_digits(value)
        return False

    return has_length
