"""What a condition means, with every name and path resolved, so that two guides' conditions can be compared.

This mirrors how the checks judge a condition. A new kind of test that reads a definition must be resolved here.
"""

from collections.abc import Hashable, Set
from decimal import Decimal
from typing import Literal, NamedTuple

from graybox.changes.formulas import ALWAYS, NEVER, Atom, Formula, Range, joined, quantified
from graybox.guide.model import ContextKey, Guide
from graybox.guide.scope import Definition, Route, Scope
from graybox.language import conditions as c
from graybox.language import statements as s

_INFINITY = Decimal("Infinity")


class Source(NamedTuple):
    """Something outside a rule that its meaning rests on. `owner` is the place or context key that defines it."""

    kind: Literal["list", "format", "group", "definition", "place", "request"]
    name: str = ""
    owner: str = ""


class Use(NamedTuple):
    source: Source
    negated: bool = False


class Reader:
    """Turns conditions into formulas, and gathers in `uses` what they rest on.

    `absent` are the places that a transaction which suits both guides cannot have.
    """

    def __init__(self, guide: Guide, absent: Set[str] = frozenset()) -> None:
        self.uses: set[Use] = set()
        self._guide = guide
        self._absent = absent
        self._situations: dict[Use, Formula] = {}

    def condition(
        self, condition: c.Condition | None, scope: Scope, negated: bool = False, sent: Hashable = None
    ) -> Formula:
        """`sent` is a subject that is known to have exactly one value."""
        match condition:
            case None:
                return NEVER if negated else ALWAYS
            case c.Outside():
                return NEVER
            case c.Name(name):
                return self._named(name, scope, negated)
            case c.Not(inner):
                return self.condition(inner, scope, not negated, sent)
            case c.Junction(word, parts):
                formulas = [self.condition(part, scope, negated, sent) for part in parts]
                return joined(formulas, every=(word == "and") != negated)
        return self._test(condition, scope, negated, sent)

    def of_value(self, condition: c.Condition, negated: bool = False) -> Formula:
        """For a condition whose tests have no subjects, as in a format."""
        match condition:
            case c.Not(inner):
                return self.of_value(inner, not negated)
            case c.Junction(word, parts):
                return joined([self.of_value(part, negated) for part in parts], every=(word == "and") != negated)
            case c.Test():
                return self._predicate(condition.predicate, Scope.of(self._guide), negated != condition.negated)
        return NEVER

    def operand(self, operand: c.Operand | None, scope: Scope, counted: bool = False) -> Hashable:
        """Equal for two operands only if they read the same values."""
        match operand:
            case None:
                return self.operand(c.Path((scope.own_element(),)), scope)
            case c.Path():
                return frozenset(_address(route, operand) for route in self._routes(operand, scope, counted))
            case c.Name(name) if isinstance(found := scope.lookup(name), Definition):
                term = found.statement
                assert isinstance(term, s.Term)
                self.uses.add(Use(Source("definition", name, found.scope.node.place)))
                paths = frozenset(self.operand(path, found.scope) for path in term.paths)
                return "term", paths, frozenset(term.excluded)
            case c.Count(of):
                return "count", self.operand(of, scope, counted=True)
            case c.Joined(parts):
                return "joined", tuple(self.operand(part, scope) for part in parts)
            case c.Shifted(day, days):
                return "shifted", self.operand(day, scope), days
            case c.Lookup(column, key, table):
                return "lookup", table, column, self.operand(key, scope)
            case c.Prefix(length, whole):
                return "prefix", length, self.operand(whole, scope)
        return operand

    def _routes(self, path: c.Path, scope: Scope, counted: bool) -> list[Route]:
        routes = scope.routes(path, counted=counted)
        places = {node.place for route in routes for node in route.target.chain}
        self.uses |= {Use(Source("place", place)) for place in places}
        if path.in_request:
            self.uses |= {Use(Source("request", place)) for place in places}
        elif counted:
            return [route for route in routes if not any(step.node.place in self._absent for step in route.down)]
        return routes

    def _named(self, name: str, scope: Scope, negated: bool) -> Formula:
        if not isinstance(found := scope.lookup(name), Definition):
            return Atom(("context", name), negated, frozenset(["yes"]))
        assert isinstance(found.statement, s.Situation)
        use = Use(Source("definition", name, found.scope.node.place), negated)
        if use not in self._situations:
            self.uses.add(use)
            self._situations[use] = self.condition(found.statement.condition, found.scope, negated)
        return self._situations[use]

    def _test(self, test: c.Test, scope: Scope, negated: bool, sent: Hashable) -> Formula:
        subject, predicate = test.subject, test.predicate
        if isinstance(subject, c.Name) and isinstance(key := scope.lookup(subject.text), ContextKey):
            return self._context(key, predicate, negated != test.negated)
        # Every form is "some passes" or its negation, "every one fails".
        counted = test.quantifier is not None
        every = negated != (test.quantifier in ("no", "every") or (test.negated and not counted))
        inner_negated = every != ((test.negated and counted) != (test.quantifier == "every"))
        if isinstance(predicate, c.Throughout):
            return Atom(predicate, every)
        if isinstance(subject, c.Path) and (test.earlier or scope.noun(subject) != "element"):
            branches = [
                quantified(
                    (_address(route, subject), test.earlier and scope.node.place),
                    self._of_segment(predicate, route, inner_negated),
                    every=every,
                )
                for route in self._routes(subject, scope, counted)
            ]
            return joined(branches, every=every)
        values = self.operand(subject, scope, counted)
        return quantified(values, self._predicate(predicate, scope, inner_negated), every=every and values != sent)

    def _context(self, key: ContextKey, predicate: c.Predicate, negated: bool) -> Formula:
        assert isinstance(predicate, c.OneOf)
        names = [name.text for name in predicate.values]
        self.uses |= {Use(Source("group", name, key.name), negated) for name in names if name in key.groups}
        return Atom(("context", key.name), negated, frozenset(value for name in names for value in key.expand(name)))

    def _of_segment(self, predicate: c.Predicate, route: Route, negated: bool) -> Formula:
        if route.element:
            return self.condition(c.Test(c.Path((route.element,)), predicate), route.target, negated)
        match predicate:
            case c.OneOf(situations):
                return joined([self._named(name.text, route.target, negated) for name in situations], every=negated)
            case c.Has(condition):
                return self.condition(condition, route.target, negated)
        return NEVER if negated else ALWAYS

    def _predicate(self, predicate: c.Predicate, scope: Scope, negated: bool) -> Formula:
        match predicate:
            case c.Sent():
                return NEVER if negated else ALWAYS
            case c.OneOf(values):
                return Atom("is", negated, frozenset(value.text for value in values))
            case c.ListedIn(lists):
                return self._listed_in([name.text for name in lists], negated)
            case c.WrittenAs(name) if name.text in self._guide.formats and name.text not in c.BUILT_IN_FORMATS:
                self.uses.add(Use(Source("format", name.text), negated))
                return self.of_value(self._guide.formats[name.text].condition, negated)
            case c.HasOnly(classes, characters):
                return Atom("has only", negated, frozenset([*classes, *characters]))
            case c.HasNoneOf(characters):
                return Atom("contain", not negated, frozenset(characters))
            case c.Affix(where, values):
                return Atom(where, negated, frozenset(value.text for value in values))
            case c.Length(sizes, unit):
                return Atom(unit, negated, frozenset(_lengths(*size) for size in sizes))
            case c.Compare(operator, c.Number(text)) if operator in c.NUMBER_COMPARISONS:
                return Atom("number", negated, frozenset([_numbers(operator, Decimal(text))]))
            case c.Compare(operator, other):
                return Atom((operator, self.operand(other, scope)), negated)
        return Atom(predicate, negated)

    def _listed_in(self, names: list[str], negated: bool) -> Formula:
        self.uses |= {Use(Source("list", name), negated) for name in names}
        lists = [frozenset(self._guide.code_lists[name].by_value) for name in names]
        if not all(lists):
            return NEVER
        if len(lists) == 1:
            return Atom("is", negated, lists[0])
        pieces = joined([Atom(index, negated, codes) for index, codes in enumerate(lists)], every=not negated)
        return quantified(("ways to cut it", len(lists)), pieces, every=negated)


def _address(route: Route, path: c.Path) -> Hashable:
    start = route.target.chain[-1 - len(route.down)]
    steps = tuple((step.node.id, step.qualifier or step.node.qualifier) for step in route.down)
    return start.place, steps, route.element, path.in_request


def _lengths(shortest: int | None, longest: int | None) -> Range:
    return Range((Decimal(shortest or 0), 0), (_INFINITY if longest is None else Decimal(longest), 0))


def _numbers(operator: str, limit: Decimal) -> Range:
    low = {"equal to": (limit, 0), "at least": (limit, 0), "more than": (limit, 1)}.get(operator, (-_INFINITY, 0))
    high = {"equal to": (limit, 0), "at most": (limit, 0), "less than": (limit, -1)}.get(operator, (_INFINITY, 0))
    return Range(low, high)
