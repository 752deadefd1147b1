"""A guide's conditions as propositions, for reasoning about them without a transaction.

A code or a context key is a variable with values. Any other test is a variable that is simply true or false, so what
cannot be satisfied here cannot hold in any transaction.
"""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field

from graybox.guide.model import ContextKey, Node
from graybox.guide.scope import Definition, Route, Scope
from graybox.language import conditions as c
from graybox.language import statements as s
from graybox.language.formatter import condition_text

ABSENT, OTHER, YES = "", "\0", "yes"
_MOST_STEPS = 20_000


class TooComplexError(Exception):
    """The search was given up, so nothing is known."""


@dataclass(frozen=True)
class Variable:
    """`name` is for people. `values` is None if any value is possible."""

    key: Hashable
    name: str = field(compare=False)
    values: tuple[str, ...] | None = field(compare=False, default=(YES, "no"))
    is_opaque: bool = field(compare=False, default=False)
    """It stands for a test that is not understood, so it may not be as free as it seems."""


@dataclass(frozen=True)
class Is:
    variable: Variable
    values: frozenset[str] = frozenset([YES])


@dataclass(frozen=True)
class Negation:
    inner: "Formula"


@dataclass(frozen=True)
class All:
    parts: "tuple[Formula, ...]"


Formula = bool | Is | Negation | All


def negation(formula: Formula) -> Formula:
    if isinstance(formula, bool):
        return not formula
    return formula.inner if isinstance(formula, Negation) else Negation(formula)


def all_of(formulas: Iterable[Formula]) -> Formula:
    parts = tuple(formula for formula in formulas if formula is not True)
    if any(part is False for part in parts):
        return False
    return All(parts) if len(parts) > 1 else parts[0] if parts else True


def any_of(formulas: Iterable[Formula]) -> Formula:
    return negation(all_of(map(negation, formulas)))


def context_variable(key: ContextKey) -> Variable:
    return Variable(("context", key.name), key.name, tuple(key.choices))


def sent(node: Node, qualifiers: tuple[str, ...] = ()) -> Is:
    """`qualifiers` pick among the segments that catch-all variants took."""
    name = f"{node.id}*{qualifiers[-1]}" if qualifiers else node.label
    return Is(Variable((node.place, qualifiers), f"{name} is sent"))


class Translator:
    """With `uniform`, all the loops of one kind are taken to be alike, as when a transaction has just one."""

    def __init__(self, *, uniform: bool) -> None:
        self._uniform = uniform
        self._situations: dict[tuple[str, str], Formula] = {}

    def formula(self, condition: c.Condition | None, scope: Scope) -> Formula:
        match condition:
            case None:
                return True
            case c.Not(inner):
                return negation(self.formula(inner, scope))
            case c.Junction(word, parts):
                return (all_of if word == "and" else any_of)([self.formula(part, scope) for part in parts])
            case c.Outside(_, text):
                return Is(Variable(condition, text, is_opaque=True))
            case c.Name(name):
                return self._named(name, scope)
        return self._test(condition, scope)

    def _named(self, name: str, scope: Scope) -> Formula:
        found = scope.lookup(name)
        if isinstance(found, ContextKey):
            return Is(context_variable(found))
        assert isinstance(found, Definition)
        assert isinstance(found.statement, s.Situation)
        if (key := (found.scope.node.place, name)) not in self._situations:
            self._situations[key] = self.formula(found.statement.condition, found.scope)
        return self._situations[key]

    def _test(self, test: c.Test, scope: Scope) -> Formula:
        subject, predicate = test.subject, test.predicate
        formula: Formula | None = None
        if isinstance(subject, c.Name) and isinstance(key := scope.lookup(subject.text), ContextKey):
            assert isinstance(predicate, c.OneOf)
            formula = Is(
                context_variable(key), frozenset(v for name in predicate.values for v in key.expand(name.text))
            )
        elif subject is None:
            formula = self._along(Route(0, (), scope, scope.own_element()), predicate)
        elif isinstance(subject, c.Path) and not (subject.in_request or test.earlier):
            routes = scope.routes(subject, counted=test.quantifier is not None)
            if len(routes) == 1 and (self._is_single(routes[0]) or (predicate == c.Sent() and not test.quantifier)):
                formula = self._along(routes[0], predicate)
        if formula is None or (test.quantifier and not self._uniform):
            plain = test if test.quantifier else c.Test(subject, predicate, earlier=test.earlier)
            opaque = Is(Variable((scope.place, plain), condition_text(plain), is_opaque=True))
            return negation(opaque) if test.negated and not test.quantifier else opaque
        return negation(formula) if test.negated != (test.quantifier == "no") else formula

    def _is_single(self, route: Route) -> bool:
        return all(
            not step.qualifier and (step.node.max_use == 1 or (self._uniform and step.node.is_loop))
            for step in route.down
        )

    def _along(self, route: Route, predicate: c.Predicate) -> Formula | None:
        """None if the test is not understood."""
        target = route.target
        if route.element and not self._is_single(route):
            return None
        match predicate:
            case c.Sent() if route.element:
                return negation(Is(_value(route), frozenset([ABSENT])))
            case c.Sent():
                qualifiers = tuple(step.qualifier for step in route.down if step.qualifier)
                return sent(target.node, qualifiers) if route.down else True
            case c.OneOf(values) if route.element:
                return Is(_value(route), frozenset(value.text for value in values))
            case c.OneOf(values):
                return any_of([self._named(name.text, target) for name in values])
            case c.Has(condition):
                return self.formula(condition, target)
        return None


def _value(route: Route) -> Variable:
    node, element = route.target.node, route.target.element
    codes = (*element.codes.by_value, ABSENT) if element and element.codes.entries else None
    return Variable((node.place, route.element), f"{route.element} of {node.label}", codes)


def satisfy(formula: Formula) -> dict[Variable, str] | None:
    """Values under which the formula holds, or None if there are none. Raises TooComplexError."""
    pending: list[tuple[Formula, dict[Variable, str]]] = [(formula, {})]
    for _ in range(_MOST_STEPS):
        if not pending:
            return None
        rest, chosen = pending.pop()
        if rest is True:
            return chosen
        if rest is not False:
            variable = next(atoms(rest)).variable
            pending += [(_given(rest, variable, v), {**chosen, variable: v}) for v in _distinct(variable, rest)[::-1]]
    raise TooComplexError


def is_possible(formula: Formula) -> bool:
    """True also when it is too complex to tell."""
    try:
        return satisfy(formula) is not None
    except TooComplexError:
        return True


def atoms(formula: Formula) -> Iterator[Is]:
    if isinstance(formula, Is):
        yield formula
    elif isinstance(formula, Negation):
        yield from atoms(formula.inner)
    elif isinstance(formula, All):
        for part in formula.parts:
            yield from atoms(part)


def _distinct(variable: Variable, formula: Formula) -> list[str]:
    """One value for each way in which the formula's tests of the variable can come out."""
    tests = list(dict.fromkeys(atom.values for atom in atoms(formula) if atom.variable == variable))
    values = variable.values or (*sorted(set().union(*tests)), OTHER)
    return list({tuple(value in test for test in tests): value for value in reversed(values)}.values())[::-1]


def _given(formula: Formula, variable: Variable, value: str) -> Formula:
    match formula:
        case Is() if formula.variable == variable:
            return value in formula.values
        case Negation(inner):
            return negation(_given(inner, variable, value))
        case All(parts):
            return all_of([_given(part, variable, value) for part in parts])
    return formula
