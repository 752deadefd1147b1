"""All that the gate works out from a guide, before it has seen a transaction."""

from graybox.checks.gate.facts import Facts, NoGateError, Reading
from graybox.checks.gate.units import Column, Unit
from graybox.checks.value_tests import ValueTests
from graybox.guide.model import Guide, Node
from graybox.guide.scope import Scope
from graybox.x12.delimiters import Delimiters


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
        self.unique = {
            index for index, (_, relation) in enumerate(facts.throughout, len(columns)) if relation == "unique"
        }
        columns += [Column(node, element or "") for (node, element), _ in facts.throughout]
        self.root = Unit(root, delimiters, facts, columns, tests)
        self.terminator = delimiters.terminator
        collected = [column for column, *_ in self.root.collected]
        self.keys_come_in_order = collected[: len(routes)] == list(range(len(routes)))
        self.readings = [*facts.own.values(), *facts.inner.values()]
        self.lifts = {
            reading: {unit: _lifted_runs(unit, reading) for unit in self.root.walk()} for reading in self.readings
        }


def _lifted_runs(unit: Unit, reading: Reading) -> list[tuple[int, bool, bool]]:
    """Each run that the reading enters, whether it counts the units there, and whether it goes on into theirs."""
    return [
        (
            index,
            any(inner.node in reading.counted for inner in units),
            any(_lifted_runs(inner, reading) for inner in units),
        )
        for index, (_, units, _) in enumerate(unit.runs)
        if any((inner.node, None) in reading.places for inner in units)
    ]


def _refuse_ambiguity(loop: Node) -> None:
    """A pattern puts a segment where the guide lists it, so X12 must have no earlier place open for it."""
    for node in loop.members:
        earlier = (other.slot for other in loop.members if loop.members.index(other) < loop.members.index(node))
        if len(loop.slot.index_of[node.id]) > 1 or any(slot.holds(node.id) for slot in (*earlier, node.slot)):
            raise NoGateError
        _refuse_ambiguity(node)
