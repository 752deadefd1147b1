"""Pass the transactions that are certainly clean, learning from the closures which combinations of facts are."""

from collections.abc import Hashable, Mapping, Sequence
from functools import lru_cache
from re import Match
from typing import Any

from graybox.checks.gate.facts import Facts, NoGateError, Reading
from graybox.checks.gate.units import Column, Derived, Unit
from graybox.checks.value_tests import ValueTest, ValueTests
from graybox.guide.model import Guide, Node
from graybox.guide.scope import Scope
from graybox.x12.delimiters import Delimiters

_MOST_REMEMBERED = 50_000


class Layout:
    """A guide's patterns for one set of delimiters. Never changes, so threads can share it. Raises NoGateError."""

    def __init__(self, guide: Guide, delimiters: Delimiters, tests: ValueTests) -> None:
        root = Scope.of(guide)
        _refuse_ambiguity(root.node)
        self.facts = facts = Facts(root)
        routes = [root.routes(key.path)[0] for key in guide.root.keys]
        if any(step.qualifier for route in routes for step in route.down[:-1]):
            raise NoGateError
        columns = [Column(route.target.node, route.element or "", route.down[-1].qualifier) for route in routes]
        self.labels = [key.label for key in guide.root.keys]
        self.relations = [
            (index, relation == "unique") for index, (_, relation) in enumerate(facts.throughout, len(columns))
        ]
        columns += [Column(node, element or "") for (node, element), _ in facts.throughout]
        self.root = Unit(root, delimiters, facts, columns, tests)
        self.terminator = delimiters.terminator
        collected = [column for column, *_ in self.root.collected]
        self.keys_come_in_order = collected[: len(routes)] == list(range(len(routes)))
        self.readings = [*facts.own.values(), *facts.inner.values()]
        self.lifts = {
            reading: {unit: _lifted_runs(unit, reading) for unit in self.root.walk()} for reading in self.readings
        }


class Shape:
    """A unit's own facts, and for each reading a number that stands for those which it takes in."""

    __slots__ = ("inner", "own", "unit", "views")

    def __init__(self, unit: Unit, views: Mapping[Reading, int], own: Reading | None, inner: Reading | None) -> None:
        self.unit, self.views, self.own, self.inner = unit, views, own, inner


Visit = tuple[Shape, "Sequence[list[Visit]]"]
"""A unit that was sent, with the units in each of its runs."""


Passage = tuple[dict[str, str], list[Hashable]]
"""Of a transaction that matches the patterns: its keys, and a signature for each unit in the order sent."""


class Gate:
    """Serves one call, because what a rule leaves unchecked depends on the call's context."""

    def __init__(self, layout: Layout) -> None:
        self.units = layout.facts.units
        self.known: dict[Hashable, int] = {}
        """For each signature that the closures found nothing against, the rules that they left unchecked, as bits."""
        self._layout = layout
        self._shapes: dict[Unit, dict[Hashable, Shape]] = {unit: {} for unit in layout.root.walk()}
        self._numbers: dict[Hashable, int] = {}
        self._tests: dict[ValueTest, ValueTest] = {
            fact.test: lru_cache(maxsize=1024)(fact.test) for unit in self._shapes for fact in unit.derived if fact.test
        }

    @property
    def is_full(self) -> bool:
        return len(self.known) + len(self._numbers) > _MOST_REMEMBERED

    def passage(self, text: str) -> Passage | None:
        layout = self._layout
        text += layout.terminator
        if not (match := layout.root.match(text)):
            return None
        keys: dict[str, str] = {}
        compared: list[tuple[int, str]] = []
        if not (visit := self._visit(layout.root, match, keys, compared)):
            return None
        if len(compared) > 1 and not self._agree(compared):
            return None
        if len(keys) > 1 and not layout.keys_come_in_order:
            keys = {label: keys[label] for label in layout.labels if label in keys}
        if not visit[1]:
            return keys, [visit[0]]
        signatures: list[Hashable] = []
        self._sign(visit, 0, signatures)
        return keys, signatures

    def _visit(
        self, unit: Unit, match: Match[str], keys: dict[str, str], compared: list[tuple[int, str]]
    ) -> Visit | None:
        facts: tuple[Hashable, ...] = match.group(*unit.groups)
        for index, when in unit.triggers:
            if match[when] is not None:
                facts += ((index, self._derive(unit.derived[index], match)),)
        labels = self._layout.labels
        for column, group, again, span, find in unit.collected:
            for value in find(match[span]) if find and match[again] is not None else (match[group],):
                if value is None:
                    break
                if column >= len(labels):
                    compared.append((column, value))
                elif labels[column] not in keys:
                    keys[labels[column]] = value
        shape = self._shapes[unit].get(facts) or self._shape(unit, facts)
        if not unit.runs:
            return shape, ()
        runs, text = [], match.string
        for group, variants in unit.runs:
            position, end = match.span(group)
            visits = []
            while position < end:
                for variant in variants:
                    if inner := variant.match(text, position, end):
                        break
                if not (inner and (visit := self._visit(variant, inner, keys, compared))):
                    return None
                visits.append(visit)
                position = inner.end()
            runs.append(visits)
        return shape, runs if any(runs) else ()

    def _derive(self, fact: Derived, match: Match[str]) -> Hashable:
        _, group, find, test, _ = fact
        if find is None:
            return test and self._tests[test](match[group])
        return tuple(map(self._tests[test], find(match[group])) if test else find(match[group]))

    def _agree(self, compared: list[tuple[int, str]]) -> bool:
        """Whether the values that must be unique are, and those that must be the same are too."""
        distinct = set(compared)
        for column, is_unique in self._layout.relations:
            count = len([None for other, _ in distinct if other == column])
            if count != len([None for other, _ in compared if other == column]) if is_unique else count > 1:
                return False
        return True

    def _shape(self, unit: Unit, facts: tuple[Any, ...]) -> Shape:
        """`facts` are the unit's groups, and then each derived fact with its index."""
        derived = facts[len(unit.groups) :]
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
        shape = self._shapes[unit][facts] = Shape(
            unit, views, readings.own.get(unit.node), readings.inner.get(unit.node)
        )
        self._number(shape)  # so that it counts towards what is remembered
        return shape

    def _sign(self, visit: Visit, context: Hashable, signatures: list[Hashable]) -> None:
        """`context` stands for all that this unit's rules read outside it."""
        shape, runs = visit
        if not runs:
            signatures.append((context, shape))
            return
        signatures.append((context, shape, shape.own and self._lift(visit, shape.own)))
        if reading := shape.inner:
            context = self._number((context, shape.views[reading], self._lift(visit, reading)))
        for visits in runs:
            if reading and reading.is_positional:
                for index, inner in enumerate(visits):
                    self._sign(inner, (context, index), signatures)
            else:
                for inner in visits:
                    if inner[1]:
                        self._sign(inner, context, signatures)
                    else:
                        signatures.append((context, inner[0]))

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
        return self._numbers.setdefault(thing, len(self._numbers) + 1)


def _lifted_runs(unit: Unit, reading: Reading) -> list[tuple[int, bool, bool]]:
    """Each run that the reading enters, whether it counts the units there, and whether it goes on into theirs."""
    return [
        (
            index,
            any(inner.node in reading.counted for inner in units),
            any(_lifted_runs(inner, reading) for inner in units),
        )
        for index, (_, units) in enumerate(unit.runs)
        if any((inner.node, None) in reading.places for inner in units)
    ]


def _refuse_ambiguity(loop: Node) -> None:
    """A pattern puts a segment where the guide lists it, so X12 must have no earlier place open for it."""
    for node in loop.members:
        earlier = (other.slot for other in loop.members if loop.members.index(other) < loop.members.index(node))
        if len(loop.slot.index_of[node.id]) > 1 or any(slot.holds(node.id) for slot in (*earlier, node.slot)):
            raise NoGateError
        _refuse_ambiguity(node)
