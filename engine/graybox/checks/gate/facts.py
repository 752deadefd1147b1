"""What the rules that are not screened read, and from where.

A unit is the whole transaction, or a loop that may repeat. A rule is judged in one unit, and each of its paths starts
in that unit or in one around it, and leads down from there.
"""

from collections import defaultdict
from dataclasses import dataclass, field

from graybox.checks.gate.screened import is_screened
from graybox.checks.operands import Place
from graybox.guide.condition_check import is_about_value
from graybox.guide.model import Node
from graybox.guide.needs import conditions_of
from graybox.guide.scope import Definition, Route, Scope
from graybox.language import conditions as c
from graybox.language import statements as s


class NoGateError(Exception):
    """The guide says something that the gate cannot follow, so every transaction goes to the closures."""


@dataclass(eq=False)
class Reading:
    """The places that rules reach from one unit. Of `counted` loops, the number and the order matter."""

    places: set[Place] = field(default_factory=set)
    counted: set[Node] = field(default_factory=set)
    is_positional: bool = False


class Facts:
    """`tests` has, for each element that is read, the tests of it; None stands for its very value."""

    def __init__(self, root: Scope) -> None:
        self.units = {node for node in root.node.walk() if node is root.node or (node.is_loop and node.max_use != 1)}
        self.tests: dict[Place, set[c.Predicate | None]] = defaultdict(set)
        self.own: dict[Node, Reading] = defaultdict(Reading)
        """By unit: what its own rules read."""
        self.inner: dict[Node, Reading] = defaultdict(Reading)
        """By unit: what the rules of units inside it read, starting from it."""
        self.throughout: list[tuple[Place, str]] = []
        """Elements that must be unique, or the same, in the whole transaction. The gate compares these itself."""
        self._reader = root.node
        self._seen: set[object] = set()
        for scope in root.places():
            self._read_place(scope)

    def is_read(self, place: Place) -> bool:
        return place in self.tests

    def _read_place(self, scope: Scope) -> None:
        node, own = scope.node, Route(0, (), scope, scope.element.reference if scope.element else None)
        if node in self.units and node.id and not scope.element:
            # The patterns leave the usage and the number of units to the closures.
            self._reader = self._unit_of(scope.chain[:-1])
            is_limited = bool(node.max_use or node.slot.max_use)
            self._note(scope.chain, len(scope.chain) - 2, None, is_counted=is_limited)
        elif node.max_use not in (1, node.slot.max_use) and not scope.element:
            self._reader = self._unit_of(scope.chain)
            self._note(scope.chain, len(scope.chain) - 1, None, is_counted=True)
        for rule in (rule for rule in scope.rules if not is_screened(rule, scope)):
            judged_from = scope.for_rule(rule)
            self._reader = self._unit_of(judged_from.chain)
            self._note(scope.chain, scope.chain.index(self._reader), own.element)
            match rule.statement.requirement:
                case s.EveryElement():
                    raise NoGateError
                case s.Syntax():
                    for reference in node.table.by_reference:
                        self._note(scope.chain, len(scope.chain) - 1, reference)
            for condition in conditions_of(rule):
                self._read(condition, judged_from, None)
        for code in (code for code in (scope.element.codes.entries if scope.element else ()) if code.requires):
            self._reader = self._unit_of(scope.chain)
            self._note(scope.chain, scope.chain.index(self._reader), own.element).add(None)
            self._read(c.Test(code.requires, c.Sent()), scope, None)

    def _read(self, condition: c.Condition, scope: Scope, ceiling: int | None) -> None:
        """Inside "any LIN is ...", every path counts as starting no lower than that one did: at depth `ceiling`."""
        if (key := (condition, scope.place, ceiling, self._reader)) in self._seen:
            return
        self._seen.add(key)
        for leaf in c.leaves(condition):
            if isinstance(leaf, c.Name):
                self._read_name(leaf.text, scope, ceiling)
            elif isinstance(leaf, c.Test):
                self._read_test(leaf, scope, ceiling)

    def _read_name(self, name: str, scope: Scope, ceiling: int | None) -> None:
        if isinstance(found := scope.lookup(name), Definition):
            if isinstance(found.statement, s.Situation):
                self._read(found.statement.condition, found.scope, ceiling)
            else:
                for path in found.statement.paths:
                    self._read_operand(path, found.scope, ceiling, None)

    def _read_test(self, test: c.Test, scope: Scope, ceiling: int | None) -> None:
        subject, predicate = test.subject, test.predicate
        if isinstance(predicate, c.Throughout):
            self._read_throughout(predicate, scope, ceiling)
        elif isinstance(subject, c.Path) and not subject.in_request and scope.noun(subject) != "element":
            for route in scope.routes(subject, counted=test.quantifier is not None):
                start = self._follow(route, scope, ceiling, is_ordered=test.earlier)
                inner = [predicate.condition] if isinstance(predicate, c.Has) else []
                for condition in inner + [c.Name(name.text) for name in getattr(predicate, "values", ())]:
                    self._read(condition, route.target, start)
        else:
            other = predicate.other if isinstance(predicate, c.Compare) else None
            is_unseen = other is None or _is_unsupplied(other)
            wanted = predicate if is_about_value(predicate) else c.Sent() if is_unseen else None
            self._read_operand(subject, scope, ceiling, wanted, test.quantifier is not None, test.earlier)
            if other is not None and not _is_unsupplied(subject):
                self._read_operand(other, scope, ceiling, None)

    def _read_operand(
        self,
        operand: c.Operand | None,
        scope: Scope,
        ceiling: int | None,
        test: c.Predicate | None,
        is_quantified: bool = False,
        is_ordered: bool = False,
    ) -> None:
        if c.lookup_in(operand):
            return
        is_plain = (
            operand is None or isinstance(operand, c.Path) or (isinstance(operand, c.Prefix) and test == c.Sent())
        )
        test = test if is_plain else None
        is_count = isinstance(operand, c.Count)
        routes = [Route(0, (), scope, scope.own_element())] if operand is None else []
        for reference in c.references(operand):
            if isinstance(reference, c.Name):
                self._read_name(reference.text, scope, ceiling)
            elif not reference.in_request:
                routes += scope.routes(reference, counted=is_quantified or is_count)
        for route in routes:
            self._follow(route, scope, ceiling, is_counted=is_count, is_ordered=is_ordered)
            if route.element and test != c.Sent():
                self.tests[route.target.node, route.element].add(test)

    def _read_throughout(self, predicate: c.Throughout, scope: Scope, ceiling: int | None) -> None:
        loops = [depth for depth, loop in enumerate(scope.chain[:-1]) if str(predicate.within) in (loop.id, loop.label)]
        if not loops:
            self.throughout.append(((scope.node, scope.own_element()), predicate.relation))
            return
        start = min(loops[-1], len(scope.chain) if ceiling is None else ceiling)
        self._note(scope.chain, start, scope.own_element(), is_counted=True, is_positional=True).add(None)

    def _follow(
        self, route: Route, scope: Scope, ceiling: int | None, *, is_counted: bool = False, is_ordered: bool = False
    ) -> int:
        """Gives the depth at which the path counts as starting."""
        chain = route.target.chain
        start = min(len(scope.chain) - 1 - route.up, len(chain) if ceiling is None else ceiling)
        if is_ordered and not (route.down and self._are_all_units(route.down[0].node, chain[-1 - len(route.down)])):
            raise NoGateError  # the order of other variants is not captured
        self._note(chain, start, route.element, is_counted=is_counted or is_ordered, is_positional=is_ordered)
        for depth, step in enumerate(route.down, start=len(chain) - len(route.down) + 1):
            if step.qualifier:
                self._note(chain[:depth], start, step.node.qualifier_reference).add(c.OneOf((c.Word(step.qualifier),)))
        return start

    def _note(
        self,
        chain: tuple[Node, ...],
        start: int,
        element: str | None,
        *,
        is_counted: bool = False,
        is_positional: bool = False,
    ) -> set[c.Predicate | None]:
        """That the way down from `chain[start]` is read, and the element at its end. Gives that element's tests."""
        anchor = self._unit_of(chain[: start + 1])
        reading = (self.own if anchor is self._reader else self.inner)[anchor]
        places: list[Place] = [*((node, None) for node in chain[chain.index(anchor) + 1 :]), (chain[-1], element)]
        reading.places.update(places)
        reading.is_positional |= is_positional
        for place in places:
            self.tests[place]  # to be read at all is to have an entry
        if is_counted:
            reading.counted.update(chain[start + 1 :])
            self.tests[chain[-1], None].add(None)
        return self.tests[chain[-1], element]

    def _are_all_units(self, member: Node, loop: Node) -> bool:
        return self.units.issuperset(loop.variants[member.id].values())

    def _unit_of(self, chain: tuple[Node, ...]) -> Node:
        return next(node for node in reversed(chain) if node in self.units)


def _is_unsupplied(operand: c.Operand | None) -> bool:
    """It has no values, since the gate is used only when there are no tables, no history and no request."""
    return bool(c.lookup_in(operand)) or any(getattr(each, "in_request", False) for each in c.references(operand))
