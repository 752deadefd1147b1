"""Pass the transactions that are certainly clean, learning from the closures which combinations of facts are."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from itertools import count, takewhile
from re import Match
from typing import Any

from graybox.checks.gate.facts import Reading
from graybox.checks.gate.layout import Layout
from graybox.checks.gate.units import OPENING, Collected, Find, Unit
from graybox.checks.value_tests import ValueTest

_MOST_REMEMBERED = 30_000
_MOST_KEPT_WHOLE = 10_000
_MOST_UNITS_KEPT_WHOLE = 8


class Shape:
    """A unit's own facts, and for each reading a number that stands for those which it takes in."""

    __slots__ = ("alone", "inner", "own", "unit", "views")

    def __init__(self, unit: Unit, views: Mapping[Reading, int], own: Reading | None, inner: Reading | None) -> None:
        self.unit, self.views, self.own, self.inner = unit, views, own, inner
        self.alone: Visit = (self, ())


Visit = tuple[Shape, "tuple[tuple[Visit, ...], ...]"]
"""A unit that was sent, with the units in each of its runs."""

Passage = tuple[dict[str, str], Visit]
"""Of a transaction that matches the patterns: its keys, and its units."""


@dataclass(slots=True)
class Plan:
    """What is left to do with a match, given the values of its groups. Most leave nothing to derive or to find."""

    derived: tuple[tuple[int, int, Find | None, ValueTest | None], ...]
    """Of each derived fact that exists: its index, and its `group`, `find` and `test`."""
    shapes: dict[Hashable, Shape]
    """By what is derived."""
    keys: tuple[tuple[str, int], ...]
    """Labels, with the groups that hold their values."""
    compared: tuple[tuple[int, int], ...]
    """Columns that must be unique or the same throughout, with the groups that hold their values."""
    searched: tuple[Collected, ...]
    """Any other columns."""


class Gate:
    """Serves the calls with one context and processing date, since verdicts depend on those.

    Threads can share it: whichever of them learns a thing, it is true, and no number is given out twice.
    """

    def __init__(self, layout: Layout) -> None:
        self.units = layout.facts.units
        self._known: dict[Hashable, int] = {}
        """For each signature that the closures found nothing against, the rules that they left unchecked, as bits."""
        self._whole: dict[Visit, int] = {}
        """The same for whole transactions, which spares working out their signatures."""
        self._layout = layout
        self._plans: dict[Unit, dict[Hashable, Plan]] = {unit: {} for unit in layout.root.walk()}
        self._numbers: dict[Hashable, int] = {}
        self._counter = count(1)

    @property
    def is_full(self) -> bool:
        return len(self._known) + len(self._numbers) > _MOST_REMEMBERED

    def passage(self, text: str) -> Passage | None:
        layout = self._layout
        if not (match := layout.root.match(text + layout.terminator)):
            return None
        keys: dict[str, str] = {}
        if not (visit := self._visit(layout.root, match, keys, {})):
            return None
        if len(keys) > 1 and not layout.keys_come_in_order:
            keys = {label: keys[label] for label in layout.labels if label in keys}
        return keys, visit

    def unchecked(self, visit: Visit) -> int | None:
        """As bits. None unless the closures have passed each unit's signature."""
        if (bits := self._whole.get(visit)) is None:
            bits = 0
            signatures: set[Hashable] = set()
            self._sign(visit, 0, signatures.add)
            for signature in signatures:
                if (more := self._known.get(signature)) is None:
                    return None
                bits |= more
            if len(self._whole) < _MOST_KEPT_WHOLE and _size(visit) <= _MOST_UNITS_KEPT_WHOLE:
                self._whole[visit] = bits
        return bits

    def learn(self, visit: Visit, unchecked: Iterable[int]) -> None:
        """That the closures found nothing. `unchecked` has the bits of each unit, in the order sent."""
        signatures: list[Hashable] = []
        self._sign(visit, 0, signatures.append)
        self._known.update(zip(signatures, unchecked, strict=True))

    def _visit(self, unit: Unit, match: Match[str], keys: dict[str, str], seen: dict[Hashable, Any]) -> Visit | None:
        groups = match.group(*unit.groups)
        plan = self._plans[unit].get(groups) or self._plan(unit, groups)
        found: tuple[Hashable, ...] = ()
        for _, group, find, test in plan.derived:
            if find is None:
                found += (test and test(match[group]),)
            else:
                found += (tuple(map(test, find(match[group])) if test else find(match[group])),)
        shape = plan.shapes.get(found) or plan.shapes.setdefault(found, self._shape(unit, groups, plan, found))
        for label, group in plan.keys:
            if (value := match[group]) and label not in keys:
                keys[label] = value
        for column, group in plan.compared:
            if (value := match[group]) and seen.get(column) != value and not self._agrees(column, value, seen):
                return None
        if plan.searched and not self._search(plan.searched, match, keys, seen):
            return None
        return self._with_runs(shape, match, keys, seen) if unit.runs else shape.alone

    def _with_runs(
        self, shape: Shape, match: Match[str], keys: dict[str, str], seen: dict[Hashable, Any]
    ) -> Visit | None:
        text = match.string
        runs: tuple[tuple[Visit, ...], ...] = ()
        for group, variants, by_opening in shape.unit.runs:
            position, end = match.span(group)
            if position == end:
                runs += ((),)
                continue
            visits: list[Visit] = []
            while position < end:
                for variant in (by_opening and by_opening.get(text[position : position + OPENING])) or variants:
                    if inner := variant.match(text, position, end):
                        break
                if not (inner and (visit := self._visit(variant, inner, keys, seen))):
                    return None
                # One object for all that are alike spares the garbage collector, in a transaction of many accounts.
                visits.append(seen.setdefault(visit, visit) if len(visits) > _MOST_UNITS_KEPT_WHOLE else visit)
                position = inner.end()
            runs += (tuple(visits),)
        return (shape, runs) if any(runs) else shape.alone

    def _search(
        self, columns: Iterable[Collected], match: Match[str], keys: dict[str, str], seen: dict[Hashable, Any]
    ) -> bool:
        labels = self._layout.labels
        for column, group, _, span, find in columns:
            for value in filter(None, find(match[span]) if find else (match[group],)):
                if column < len(labels):
                    keys.setdefault(labels[column], value)
                elif not self._agrees(column, value, seen):
                    return False
        return True

    def _plan(self, unit: Unit, groups: tuple[Hashable, ...]) -> Plan:
        reached = {group for group, value in zip(unit.groups, groups, strict=True) if value is not None}
        labels = self._layout.labels
        columns = [column if column.again in reached else column._replace(find=None) for column in unit.collected]
        key_columns = [column for column in columns if column.column < len(labels)]
        # Keys are taken in the order of their columns, so only those before any search can be taken first.
        keys = list(takewhile(lambda column: not column.find, key_columns))
        compared = [column for column in columns if column not in key_columns and not column.find]
        plan = self._plans[unit][groups] = Plan(
            derived=tuple(
                (index, fact.group, fact.find, fact.test)
                for index, fact in enumerate(unit.derived)
                if fact.when in reached
            ),
            shapes={},
            keys=tuple((labels[column.column], column.group) for column in keys),
            compared=tuple((column.column, column.group) for column in compared),
            searched=tuple(column for column in columns if column not in keys + compared),
        )
        return plan

    def _agrees(self, column: int, value: str, seen: dict[Hashable, Any]) -> bool:
        """Whether a value that must be unique is, or one that must be the same throughout is."""
        if column not in self._layout.unique:
            return bool(seen.setdefault(column, value) == value)
        earlier = seen.get(column) or seen.setdefault(column, set())
        is_new = value not in earlier
        earlier.add(value)
        return is_new

    def _shape(self, unit: Unit, facts: tuple[Hashable, ...], plan: Plan, found: tuple[Hashable, ...]) -> Shape:
        derived = [(fact[0], value) for fact, value in zip(plan.derived, found, strict=True)]
        views = {
            reading: self._number(
                (
                    unit,
                    *(value for place, value in zip(unit.places, facts, strict=False) if place in reading.places),
                    *(fact for fact in derived if unit.derived[fact[0]].places & reading.places),
                )
            )
            for reading in self._layout.readings
        }
        readings = self._layout.facts
        shape = Shape(unit, views, readings.own.get(unit.node), readings.inner.get(unit.node))
        self._number(shape)  # so that it counts towards what is remembered
        return shape

    def _sign(self, visit: Visit, context: Hashable, add: Callable[[Hashable], None]) -> None:
        """`context` stands for all that this unit's rules read outside it."""
        shape, runs = visit
        if not runs:
            add((context, shape))
            return
        add((context, shape, shape.own and self._lift(visit, shape.own)))
        if reading := shape.inner:
            context = self._number((context, shape.views[reading], self._lift(visit, reading)))
        for visits in runs:
            if reading and reading.is_positional:
                for index, inner in enumerate(visits):
                    self._sign(inner, (context, index), add)
            else:
                for inner in visits:
                    if inner[1]:
                        self._sign(inner, context, add)
                    else:
                        add((context, inner[0]))

    def _lift(self, visit: Visit, reading: Reading) -> Hashable:
        """What the reading takes in of the units inside this one."""
        lifted = []
        for index, is_counted, goes_deeper in self._layout.lifts[reading][visit[0].unit] if visit[1] else ():
            if goes_deeper:
                views: list[Hashable] = [
                    (each[0].views[reading], self._lift(each, reading)) for each in visit[1][index]
                ]
            else:
                views = [shape.views[reading] for shape, _ in visit[1][index]]
            lifted.append(tuple(views) if is_counted else frozenset(views))
        return tuple(lifted)

    def _number(self, thing: Hashable) -> int:
        return self._numbers.get(thing) or self._numbers.setdefault(thing, next(self._counter))


def _size(visit: Visit) -> int:
    """Its number of units, or at least more than are kept whole."""
    return 1 + sum(_size(inner) for run in visit[1] for inner in run[:_MOST_UNITS_KEPT_WHOLE])
