"""What one step's answer depends on.

A unit is the whole transaction, or one pass of a loop that may repeat. Most steps read only their own unit and those
around it. One that looks into repeating loops, or at their order, is answered for the unit that holds them all.
"""

from collections import defaultdict
from typing import NamedTuple

from graybox.checks.operands import Place
from graybox.checks.steps import Step
from graybox.guide.condition_check import is_about_value
from graybox.guide.model import Node
from graybox.guide.needs import Need, needs_of_leaf
from graybox.guide.scope import Definition, Route, Scope
from graybox.language import conditions as c
from graybox.language import statements as s

Tests = dict[Place, set[c.Predicate | None]]
"""For each place that is read, the tests of its value. None stands for the very value."""


class Column(NamedTuple):
    """An element that must be unique, or else the same, within a loop."""

    node: Node
    element: str
    is_unique: bool
    within: Node


def is_unit(node: Node) -> bool:
    return not node.id or (node.is_loop and node.max_use != 1)


class Reading:
    """The answer for one `unit` follows from the facts of `nodes`, so long as its `needs` are not supplied.

    Facts do not settle `columns`: the answer that follows is that for columns which are as they must be.
    """

    def __init__(self, step: Step) -> None:
        self.tests: Tests = defaultdict(set)
        self.columns: list[Column] = []
        self.needs: set[Need] = set()
        self._around = step.scope.chain
        self._chains = {step.node: step.scope.chain}
        self._seen: set[tuple[int, Node]] = set()
        self.in_order: frozenset[Node] = frozenset()
        """Nodes that it reads inside the unit, and whose order among each other matters."""
        self.takes_in_every_value = bool(step.rule and isinstance(step.rule.statement.requirement, s.EveryElement))
        for condition in () if self.takes_in_every_value else step.conditions:
            self._read(condition, step.scope)
        if step.settles[0] in step.node.members:
            self._follow(step.scope.to_member(step.settles[0]), step.scope)
        for place in (step.settles, *step.reads, *((column.node, column.element) for column in self.columns)):
            self.tests[place]  # to be read at all is to have an entry
        self.nodes = frozenset([*self._chains, *(node for node, _ in self.tests)])
        self.way = frozenset(node for chain in self._chains.values() for node in chain)
        """Those that it reads with nothing supplied, and the loops around them."""
        self.unit = next(filter(is_unit, reversed(self._around)))
        for chain in self._chains.values():
            if inner_units := [node for node in chain if is_unit(node) and node not in self._around]:
                self.in_order |= {*inner_units, chain[-1]}

    def _read(self, condition: c.Condition, scope: Scope) -> None:
        if (id(condition), scope.node) in self._seen:
            return
        self._seen.add((id(condition), scope.node))
        for leaf in c.leaves(condition):
            self.needs |= needs_of_leaf(leaf, scope)
            if isinstance(leaf, c.Name):
                self._read_name(leaf.text, scope)
            elif isinstance(leaf, c.Test):
                self._read_test(leaf, scope)

    def _read_name(self, name: str, scope: Scope) -> None:
        if isinstance(found := scope.lookup(name), Definition):
            if isinstance(found.statement, s.Situation):
                self._read(found.statement.condition, found.scope)
            else:
                for path in found.statement.paths:
                    self._read_operand(path, found.scope, None)

    def _read_test(self, test: c.Test, scope: Scope) -> None:
        subject, predicate, is_quantified = test.subject, test.predicate, test.quantifier is not None
        if isinstance(predicate, c.Throughout):
            within = scope.loop_named(predicate.within)
            self.columns.append(Column(scope.node, scope.own_element(), predicate.relation == "unique", within))
        elif isinstance(subject, c.Path) and not subject.in_request and scope.noun(subject) != "element":
            for route in scope.routes(subject, counted=is_quantified):
                self._follow(route, scope, test.earlier)
                if isinstance(predicate, c.Has):
                    self._read(predicate.condition, route.target)
                for situation in getattr(predicate, "values", ()):
                    self._read_name(situation.text, route.target)
        else:
            other = predicate.other if isinstance(predicate, c.Compare) else None
            is_unseen = other is None or _is_supplied(other)
            wanted = predicate if is_about_value(predicate) else c.Sent() if is_unseen else None
            self._read_operand(subject, scope, wanted, is_quantified, test.earlier)
            if other is not None and not _is_supplied(subject):
                self._read_operand(other, scope, None)

    def _read_operand(
        self,
        operand: c.Operand | None,
        scope: Scope,
        test: c.Predicate | None,
        is_quantified: bool = False,
        is_ordered: bool = False,
    ) -> None:
        if c.lookup_in(operand):
            return
        if not (isinstance(operand, c.Path | None) or (isinstance(operand, c.Prefix) and test == c.Sent())):
            test = None
        routes = [Route(0, (), scope, scope.own_element())] if operand is None else []
        for reference in c.references(operand):
            if isinstance(reference, c.Name):
                self._read_name(reference.text, scope)
            elif reference.in_request:
                self.needs.add("request")
            else:
                routes += scope.routes(reference, counted=is_quantified or isinstance(operand, c.Count))
        for route in routes:
            self._follow(route, scope, is_ordered)
            self.tests[route.target.node, route.element] |= {test} - {c.Sent()} if route.element else set()

    def _follow(self, route: Route, scope: Scope, is_ordered: bool = False) -> None:
        chain = route.target.chain
        start = len(chain) - len(route.down)
        self._chains[chain[-1]] = chain
        if is_ordered or any(is_unit(step.node) for step in route.down):
            self._around = self._around[: _common_length(self._around, chain[:start])]
        if is_ordered:
            self.in_order |= {*chain[start:], *scope.chain[start:]}
        for depth, (node, qualifier) in enumerate(route.down, start=start + 1):
            if qualifier:
                self._chains[node] = chain[:depth]
                self.tests[node, node.qualifier_reference].add(c.OneOf((c.Word(qualifier),)))


def _common_length(first: tuple[Node, ...], second: tuple[Node, ...]) -> int:
    return sum(ours is theirs for ours, theirs in zip(first, second, strict=False))


def _is_supplied(operand: c.Operand | None) -> bool:
    """It comes from the caller, so it has no values wherever an answer is remembered."""
    return bool(
        c.lookup_in(operand)
        or isinstance(getattr(operand, "date", operand), c.ProcessingDate)
        or any(getattr(each, "in_request", False) for each in c.references(operand))
    )
