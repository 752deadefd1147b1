"""What one step's answer depends on.

A unit is the whole transaction, or one pass of a loop that may repeat. Most steps read only their own unit and those
around it. One that looks into repeating loops, or at their order, is answered for the unit that holds them all.
"""

from collections import defaultdict
from typing import NamedTuple

from graybox.evaluator.steps import RuleStep
from graybox.model import EveryElement, Node
from graybox.model import expressions as e

Tests = dict[e.Place, set[e.Test | None]]
"""For each place that is read, the tests of its value. None stands for the very value."""

_UNDERSTOOD = (
    *(e.Not, e.Junction, e.Situation, e.Term, e.Format, e.InSituation, e.ContextIs, e.Outside, e.AnyValue),
    *(e.AnySegment, e.Throughout, e.Route, e.Merged, e.TermValues, e.Number, e.Count, e.Joined, e.ProcessingDate),
    *(e.Shifted, e.Lookup, e.Characters, e.Capitals, e.Converted, e.PureTest, e.Among, e.Compare, e.FoundIn),
    e.NeverReused,
)
"""The nodes whose answer is known to follow from what is read here. A plugin's function is not one of them."""


class ComparedElement(NamedTuple):
    """An element that must be unique, or else the same, within a loop."""

    node: Node
    element: str
    is_unique: bool
    within: Node


def is_unit(node: Node) -> bool:
    return not node.id or (node.is_loop and node.max_use != 1)


class StepInputs:
    """The answer for one `unit` follows from the facts of `nodes`, so long as its `needs` are not supplied.

    Facts do not settle `columns`: the answer that follows is that for columns which are as they must be.
    If it `is_opaque`, nothing follows from them, and the step always runs.
    """

    def __init__(self, step: RuleStep) -> None:
        self.tests: Tests = defaultdict(set)
        self.columns: list[ComparedElement] = []
        self.needs = e.needs_of(*step.expressions)
        self._around = step.scope.chain
        self._chains = {step.node: step.scope.chain}
        self._entered: set[e.Expression] = set()
        self.in_order: frozenset[Node] = frozenset()
        """Nodes that it reads inside the unit, and whose order among each other matters."""
        self.is_opaque = bool(step.rule and isinstance(step.rule.requirement, EveryElement)) or not all(
            isinstance(node, _UNDERSTOOD) for node in e.walk(*step.expressions)
        )
        for expression in () if self.is_opaque else step.expressions:
            self._read(expression)
        if (member := step.settles[0]) in step.node.members:
            self._follow(e.Route(0, (e.Hop(member),), (*step.scope.chain, member)))
        for place in (step.settles, *step.reads):
            self.tests[place]  # to be read at all is to have an entry
        self.nodes = frozenset([*self._chains, *(node for node, _ in self.tests)])
        chains = (route.chain for route in e.routes_in(*step.expressions) if not route.in_request)
        self.way = frozenset(node for chain in (*self._chains.values(), *chains) for node in chain)
        """Those that it reads, and the loops around them, which may be sent even if those are not."""
        self.unit = next(filter(is_unit, reversed(self._around)))
        for chain in self._chains.values():
            if inner_units := [node for node in chain if is_unit(node) and node not in self._around]:
                self.in_order |= {*inner_units, chain[-1]}

    def _read(self, node: e.Expression, test: e.Test | None = None) -> None:
        """`test` is all that is asked of the node's values. None stands for the very values."""
        match node:
            case _ if node.needs or node in self._entered:  # an answer is cached only while the need is not met
                pass
            case e.Route():
                self._follow(node)
                self.tests[node.node, node.element] |= {test} - {e.Sent()} if node.element else set()
            case e.Throughout(route, is_unique, within):
                self.columns.append(ComparedElement(route.node, route.element or "", is_unique, within))
            case e.AnySegment(route, condition, before):
                if not route.in_request:
                    self._follow(route, before)
                    self._read(condition)
            case e.AnyValue(subject, asked):
                self._read(subject, asked if e.is_pure(asked) else e.Sent() if e.needs_of(asked) else None)
                if not e.needs_of(subject):
                    self._read(asked)
            case e.Merged() | e.Characters() | e.Capitals():
                for child in node.children:
                    self._read(child, test if isinstance(node, e.Merged) or test == e.Sent() else None)
            case _:
                self._entered |= {node} if isinstance(node, e.Definition) else set()
                for child in node.children:
                    self._read(child)

    def _follow(self, route: e.Route, before: tuple[Node, ...] = ()) -> None:
        chain, start = route.chain, len(route.start)
        self._chains[route.node] = chain
        if before or any(is_unit(hop.node) for hop in route.down):
            self._around = self._around[: _common_length(self._around, route.start)]
        if before:
            self.in_order |= {*chain[start:], *before[start:]}
        for depth, (node, qualifier) in enumerate(route.down, start=start + 1):
            if qualifier:
                self._chains[node] = chain[:depth]
                self.tests[node, node.qualifier_reference].add(e.OneOf((qualifier,)))


def _common_length(first: tuple[Node, ...], second: tuple[Node, ...]) -> int:
    return sum(ours is theirs for ours, theirs in zip(first, second, strict=False))
