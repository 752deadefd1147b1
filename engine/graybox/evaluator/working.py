"""Show how a broken rule's figures came about: "SAC08 is 0.1 and SAC10 is 500, which makes 50.0"."""

from collections.abc import Callable, Iterator
from datetime import UTC, date, datetime
from decimal import Decimal
from fractions import Fraction

from graybox.errors import listing
from graybox.evaluator.arithmetic import rounded
from graybox.evaluator.conditions import ConditionCompiler
from graybox.evaluator.conversions import reader_of
from graybox.evaluator.peers import overlapped
from graybox.evaluator.routes import FetchValues
from graybox.evaluator.run import Run
from graybox.findings import quoted
from graybox.language import operand_phrase
from graybox.model import Assertion, Scope
from graybox.model import expressions as e
from graybox.tree import Instance

_Part = Callable[[Instance, Run], str]
"""Gives one sentence without its full stop, or nothing."""

_STEPS = e.Arithmetic | e.Rounded | e.Shifted | e.Elapsed
_MOST_INPUTS = 8
_MOST_PLACES = 12
_LONGEST = 40


class Working:
    """It says nothing of a rule without a calculation. Nor of one that reads a table, which is private."""

    def __init__(self, assertion: Assertion, scope: Scope, compiler: ConditionCompiler) -> None:
        self._scope, self._compiler, self._focus = scope, compiler, assertion.focus
        self._parts: list[_Part] = []
        self._own_type: e.Type = "text"
        for leaf in e.leaves(assertion.condition):
            if "table" not in e.needs_of(leaf):
                self._parts += self._parts_of(leaf)

    @property
    def is_numeric(self) -> bool:
        """Whether the rule reads its element's value differently from how it is written."""
        return self._own_type == "number" and bool(self._focus.implied_places)

    def shown(self, text: str) -> str:
        """The value of the rule's own element, as the rule reads it."""
        value = reader_of(self._own_type, self._focus.implied_places)(text)
        return _shown(text if value is None else value)

    def at(self, at: Instance, run: Run) -> str:
        said = dict.fromkeys(text for part in self._parts if (text := part(at, run)))
        return " ".join(f"{text[0].upper()}{text[1:]}." for text in said)

    def _parts_of(self, leaf: e.Condition) -> Iterator[_Part]:
        match leaf:
            case e.AnyValue(subject, test):
                tests = [each for each in e.leaves(test) if isinstance(each, e.Compare | e.Within | e.Among)]
                sides = [subject, *(each.others for each in tests)]
                if tests and _plain(subject) == self._focus:
                    self._own_type = tests[0].others.type
                is_calculated = any(isinstance(node, e.Calculated) for node in e.walk(*sides))
                if (
                    is_calculated
                    or any(isinstance(side, e.Converted) and side.places for side in sides)
                    or self.is_numeric
                ):
                    yield from (self._side(side) for side in sides if _plain(side) != self._focus)
            case e.ComputedThroughout(_, value):
                yield self._side(value)
            case e.Overlaps(_, start, end):
                yield self._overlap(leaf, self._compiler.values(start), self._compiler.values(end))

    def _side(self, side: e.Values) -> _Part:
        inputs = {self._name(each): self._compiler.values(each) for each in _inputs(side)}
        result = self._compiler.values(side) if isinstance(_plain(side), _STEPS) and side.written else None

        def say(at: Instance, run: Run) -> str:
            known = [f"{name} is {value}" for name, fetch in inputs.items() if (value := _one(fetch, at, run))]
            outcome = result and _one(result, at, run)
            if len(known) > _MOST_INPUTS or not known:
                return f"the calculation makes {outcome}" if outcome else ""
            return listing(known, "and") + (f", which makes {outcome}" if outcome else "")

        return say

    def _name(self, values: e.Values) -> str:
        assert values.written
        return operand_phrase(values.written, self._scope)

    def _overlap(self, condition: e.Overlaps, start: FetchValues, end: FetchValues) -> _Part:
        find = overlapped(condition, self._compiler.one)

        def say(at: Instance, run: Run) -> str:
            if not isinstance(other := find(at, run), Instance):
                return ""
            ours, theirs = (f"from {_one(start, each, run)} to {_one(end, each, run)}" for each in (at, other))
            return f"the period is {ours}, and that of segment {other.position} is {theirs}"

        return say


def _inputs(values: e.Expression) -> Iterator[e.Values]:
    """The operands that a calculation starts from. A sum is one of them."""
    if isinstance(values, e.Number | e.Date) or not isinstance(values, e.Values):
        return
    if values.written and not isinstance(_plain(values), _STEPS):
        yield values
    else:
        for child in values.children:
            yield from _inputs(child)


def _plain(values: e.Values) -> e.Values:
    return _plain(values.of) if isinstance(values, e.Converted | e.Capitals) else values


def _one(fetch: FetchValues, at: Instance, run: Run) -> str:
    found = fetch(at, run).found
    return _shown(*found) if len(found) == 1 else ""


def _shown(value: e.Value) -> str:
    if isinstance(value, datetime):
        clock = value.replace(tzinfo=None).isoformat(" ", "seconds" if value.second else "minutes")
        return clock if value.tzinfo is UTC else f"{clock} {value.tzname()}"
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Fraction):
        shortened = rounded(_MOST_PLACES, "down", value)
        return _shown(shortened) + "…" if shortened != value else f"{shortened:f}".rstrip("0").rstrip(".")
    if isinstance(value, Decimal):
        text = f"{value if value else abs(value):f}"
        return text if len(text) <= _LONGEST else f"{text[:_LONGEST]}…"
    return quoted(value)
