"""Compile the tests that need nothing but a value: codes, characters, lengths, formats and plugins' functions."""

import logging
import operator
import re
import string
from collections.abc import Callable, Mapping
from decimal import Decimal
from functools import lru_cache
from typing import Any, NamedTuple

from graybox.checks.truth import Truth, Unknown, either, negate
from graybox.errors import listing
from graybox.findings import counted, quoted
from graybox.guide.model import Guide
from graybox.guide.patterns import whole_match
from graybox.language import conditions as c
from graybox.x12.values import DECIMAL, FORMATS, is_digits

ValueTest = Callable[[str], Truth]

ORDERINGS: dict[str, Callable[[Any, Any], bool]] = {
    **dict.fromkeys(("equal to", "the same day as"), operator.eq),
    **dict.fromkeys(("less than", "before"), operator.lt),
    **dict.fromkeys(("more than", "after"), operator.gt),
    **dict.fromkeys(("at most", "on or before"), operator.le),
    **dict.fromkeys(("at least", "on or after"), operator.ge),
}
_CLASSES = {
    "capitals": string.ascii_uppercase,
    "letters": string.ascii_letters,
    "digits": string.digits,
    "spaces": " ",
}
_MOST_CHOICES = 30

logger = logging.getLogger("graybox")


class PluginFunction(NamedTuple):
    plugin: str
    call: Callable[[str], bool]


def as_number(value: str) -> Decimal | None:
    return Decimal(value) if DECIMAL.fullmatch(value) else None


def _built_in_format(name: str) -> ValueTest:
    if name in FORMATS:
        fits = re.compile(FORMATS[name]).fullmatch
        return _recalling(lambda value: fits(value) is not None)
    end = FORMATS[name.partition("-")[0]]
    is_range = re.compile(f"({end})-({end})").fullmatch
    return lambda value: "-" in value and (ends := is_range(value)) is not None and ends[1] <= ends[2]


def allowed_characters(predicate: c.HasOnly) -> frozenset[str]:
    return frozenset("".join(_CLASSES[name] for name in predicate.classes) + predicate.characters)


class ValueTests:
    def __init__(self, guide: Guide, functions: Mapping[str, PluginFunction]) -> None:
        self._guide = guide
        self._functions = functions
        self._formats: dict[str, ValueTest] = {}

    def condition(self, condition: c.Condition) -> ValueTest:
        """For a condition whose tests have no subjects."""
        match condition:
            case c.Junction(word, parts):
                return _junction([self.condition(part) for part in parts], decisive=word == "or")
            case c.Not(inner):
                return _negated(self.condition(inner))
            case c.Test(_, predicate, negated):
                return _negated(self.predicate(predicate)) if negated else self.predicate(predicate)
        raise TypeError(f"{condition} is not about a value")

    def predicate(self, predicate: c.Predicate) -> ValueTest:
        match predicate:
            case c.OneOf(values):
                return frozenset(value.text for value in values).__contains__
            case c.ListedIn(lists):
                return self._listed_in([name.text for name in lists])
            case c.WrittenAs(name):
                if name.text in c.BUILT_IN_FORMATS:
                    return _built_in_format(name.text)
                if name.text not in self._formats:
                    self._formats[name.text] = self.condition(self._guide.formats[name.text].condition)
                return self._formats[name.text]
            case c.HasOnly():
                return allowed_characters(predicate).issuperset
            case c.HasNoneOf(characters):
                return frozenset(characters).isdisjoint
            case c.Length():
                return _length(predicate)
            case c.Affix(where, values):
                texts = tuple(value.text for value in values)
                if where == "contain":
                    return lambda value: any(text in value for text in texts)
                return operator.methodcaller(f"{where}swith", texts)
            case c.Matches(pattern):
                return _recalling(whole_match(pattern))
            case c.Passes(name):
                return _guarded(name.text, self._functions[name.text])
            case c.Compare(comparison, c.Number(text)):
                holds, other = ORDERINGS[comparison], Decimal(text)
                return _recalling(lambda value: (number := as_number(value)) is not None and holds(number, other))
        raise TypeError(f"{predicate} is not about a value")

    def _listed_in(self, names: list[str]) -> ValueTest:
        if empty := [f"codes:{name}" for name in names if not self._guide.code_lists[name].entries]:
            unknown = Unknown(tuple(empty))
            return lambda _: unknown
        *leading, last = (self._guide.code_lists[name].by_value for name in names)

        def is_made_of_codes(value: str) -> bool:
            rests = {value}
            for codes in leading:
                rests = {rest[cut:] for rest in rests for cut in range(1, len(rest)) if rest[:cut] in codes}
            return any(rest in last for rest in rests)

        return is_made_of_codes if leading else last.__contains__

    def choices(self, condition: c.Condition) -> str:
        """Advice to append when the condition is just that a value is in a short list."""
        match condition:
            case c.Test(None, c.ListedIn((name,)), False):
                if len(codes := self._guide.code_lists[name.text].by_value) <= _MOST_CHOICES:
                    return f" Send {listing(sorted(codes))}."
        return ""

    def describe(self, condition: c.Condition, value: str) -> str:
        """What a message says was found, when an element's value fails the condition."""
        match condition:
            case c.Junction("and", parts):
                details = [self.describe(part, value) for part in parts]
                return next((detail for detail in details if not detail.startswith("It is")), details[0])
            case c.Test(None, c.WrittenAs(name), False) if name.text in self._guide.formats:
                return self.describe(self._guide.formats[name.text].condition, value)
            case c.Test(None, c.HasOnly() | c.HasNoneOf() | c.Length() as predicate, False):
                test = self.predicate(predicate)
                if isinstance(predicate, c.Length):
                    if test(value) is False and (predicate.unit == "characters" or is_digits(value)):
                        return f"{quoted(value)} has {counted(len(value), predicate.unit[:-1])}."
                    test = is_digits if predicate.unit == "digits" else bool
                if bad := next((character for character in value if test(character) is False), None):
                    return f"{quoted(value)} contains {'a space' if bad == ' ' else quoted(bad)}."
        return f"It is {quoted(value)}."


def _recalling(test: ValueTest) -> ValueTest:
    """For a slow test. Traffic has the same few party numbers, dates, meter types and shares over and over."""
    return lru_cache(maxsize=512)(test)


def _junction(tests: list[ValueTest], decisive: bool) -> ValueTest:
    """Like `settle`, without a generator, since the gate may call this for every transaction."""

    def junction(value: str) -> Truth:
        unknown = None
        for test in tests:
            if (truth := test(value)) is decisive:
                return decisive
            if isinstance(truth, Unknown):
                unknown = either(unknown, truth)
        return unknown or not decisive

    return junction


def _negated(test: ValueTest) -> ValueTest:
    return lambda value: negate(test(value))


def _length(length: c.Length) -> ValueTest:
    ranges = [range(shortest or 0, (10**9 if longest is None else longest) + 1) for shortest, longest in length.sizes]
    needs_digits = length.unit == "digits"

    def has_length(value: str) -> bool:
        for sizes in ranges:
            if len(value) in sizes:
                return not needs_digits or is_digits(value)
        return False

    return has_length


def _guarded(name: str, function: PluginFunction) -> ValueTest:
    unknown = Unknown((f"plugin:{function.plugin}",))

    def test(value: str) -> Truth:
        try:
            return bool(function.call(value))
        except Exception as error:  # noqa: BLE001 - a plugin's failure must not stop the other rules
            # Only the error's type: its message may hold a customer's data.
            logger.warning("Plugin %s: the function %s raised %s.", function.plugin, name, type(error).__name__)
            return unknown

    return test
