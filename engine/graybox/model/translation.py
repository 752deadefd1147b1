"""Translate a guide's conditions into formulas. What cannot be satisfied as a formula holds in no transaction.

A context key, or an element that can be sent only once, is a variable with values. Any other test is a variable that
is simply true or false, and so is any node that is not understood here.
"""

from collections.abc import Hashable
from decimal import Decimal
from typing import NamedTuple

from graybox.language import condition_text
from graybox.model import expressions as e
from graybox.model import logic
from graybox.model.guide import Codes, ContextKey, Node
from graybox.model.logic import ABSENT, Formula, Is, Range, Variable, all_of, junction, negation

_MOST_ATOMS = 400
"""Situations built on situations can grow a formula exponentially. A larger one is taken as a single variable."""
_INFINITY = Decimal("Infinity")
_EACH_VALUE = Variable("each value", "the value", None)


class Fact(NamedTuple):
    """The key of a variable that stands for something which no transaction shows."""

    text: str


class Translator:
    """This one reasons as a reader of the guide does, who takes every condition to be either true or false.

    With `uniform`, the loops of one kind are taken to be there and alike, as when a transaction has just one of each.
    """

    def __init__(self, *, uniform: bool = False) -> None:
        self._uniform = uniform
        self._situations: dict[tuple[e.Situation, bool], Formula] = {}
        self.too_large: list[e.Condition] = []
        """The conditions that were taken as single variables for their size."""

    def holds(self, condition: e.Condition | None, want: bool = True) -> Formula:
        """When the condition comes out as wanted. No condition is one that is always true."""
        match condition:
            case None:
                return want
            case e.Not(inner):
                return self.holds(inner, not want)
            case e.Junction(word, parts):
                formula = junction([self.holds(part, want) for part in parts], every=(word == "and") == want)
                if logic.size(formula) <= _MOST_ATOMS:
                    return formula
                self.too_large.append(condition)
            case e.InSituation(situation):
                if (situation, want) not in self._situations:
                    self._situations[situation, want] = self.holds(situation.condition, want)
                return self._situations[situation, want]
            case e.ContextIs(key, values):
                return all_of([self._is_known(key.name), Is(self.context(key), values, not want)])
            case e.Outside(_, text):
                return self._unsettled(Variable(Fact(text), text, is_opaque=True), want)
            case e.AnyValue(subject, test):
                return self._any_value(subject, test, want, _text_of(condition))
            case e.AnySegment():
                return self._any_segment(condition, want)
        return self._opaque(signature(condition), _text_of(condition), want)

    def passes(self, test: e.Test, want: bool = True, value: Variable = _EACH_VALUE, name: str = "") -> Formula:  # noqa: C901
        """When a value, which was sent, passes the test as wanted."""

        def with_extent(kind: Hashable, extent: frozenset[Hashable], *, is_met: bool = want) -> Formula:
            return Is(Variable((value.key, kind), name, is_opaque=True, extent=extent), negated=not is_met)

        match test:
            case e.Not(inner):
                return self.passes(inner, not want, value, name)
            case e.Junction(word, parts):
                return junction([self.passes(part, want, value, name) for part in parts], every=(word == "and") == want)
            case e.Format():
                return self.passes(test.test, want, value, name)
            case e.Sent():
                return want
            case e.OneOf(values):
                return Is(value, frozenset(values), not want)
            case e.ListedIn() if test.empty_lists:
                return self._unsettled(Variable((value.key, test.names), name, is_opaque=True), want)
            case e.ListedIn(lists=(codes,)):
                return Is(value, frozenset(codes.by_value), not want)
            case e.ListedIn(lists=lists):
                pieces = frozenset((at, code) for at, codes in enumerate(lists) for code in codes.by_value)
                return with_extent(("made of", len(lists)), pieces)
            case e.HasOnly(characters):
                return with_extent("has only", characters)
            case e.HasNoneOf(barred):
                return with_extent("contain", frozenset(barred), is_met=not want)
            case e.Affix(where, texts):
                return with_extent(where, frozenset(texts))
            case e.Length(sizes, unit):
                return with_extent(unit, frozenset(_lengths(*size) for size in sizes))
            case e.Compare(operator, e.Number(limit), _, places):
                return with_extent(("number", places), frozenset([_numbers(operator, limit)]))
            case e.Compare(operator, e.Date(day)):
                return with_extent("date", frozenset([_numbers(operator, Decimal(day.toordinal()))]))
            case e.BuiltInFormat() | e.Matches():
                return with_extent(test, frozenset())
        return self._opaque((value.key, signature(test)), name, want)

    def context(self, key: ContextKey) -> Variable:
        return Variable(("context", key.name), key.name, self._choices(tuple(key.choices)))

    def is_sent(self, route: e.Route) -> Formula:
        """Whether there is any segment, or any value, at the route's end."""
        return self.holds(e.AnyValue(route, e.Sent()) if route.element else e.AnySegment(route, e.ALWAYS))

    # What a translator that reasons differently overrides.

    def _is_known(self, _key: Hashable) -> Formula:
        """Whether something is known that the evaluator may lack."""
        return True

    def _unsettled(self, variable: Variable, want: bool) -> Formula:
        """For what the evaluator can never know."""
        return Is(variable, negated=not want)

    def _choices(self, values: tuple[str, ...]) -> tuple[str, ...] | None:
        return values

    def _max_use(self, node: Node) -> int | None:
        return 1 if self._uniform and node.is_loop else node.max_use

    def _opaque(self, key: Hashable, name: str, want: bool) -> Formula:
        return all_of([self._is_known(key), Is(Variable(key, name, is_opaque=True), negated=not want)])

    def _any_value(self, subject: e.Values, test: e.Test, want: bool, name: str) -> Formula:
        if isinstance(subject, e.Route) and self._is_single(subject):
            if self._is_absent(subject):
                return not want
            value = self._value(subject)
            passes = self.passes(test, want, value, name)
            if isinstance(passes, Is) and passes.variable == value and passes.negated != want:
                return passes  # to have one of some codes is to be sent
            return junction([Is(value, frozenset([ABSENT]), want), passes], every=want)
        routes = subject.routes if isinstance(subject, e.Merged) else [subject] if isinstance(subject, e.Route) else []
        if routes:
            return junction([self._any(route, self.passes(test, want), want, name) for route in routes], every=not want)
        return self._any(subject, self.passes(test, want), want, name)

    def _any_segment(self, condition: e.AnySegment, want: bool) -> Formula:
        route, inner = condition.route, self.holds(condition.condition, want)
        if self._is_absent(route):
            return not want
        is_presence = condition.condition == e.ALWAYS
        if route.in_request or condition.before or not (is_presence or self._is_single(route)):
            asker = condition.before[-1].place if condition.before else ""
            return self._any(route, inner, want, _text_of(condition), asker)
        if not route.down or (self._uniform and not is_presence):
            return inner
        qualifier = next((hop.qualifier for hop in reversed(route.down) if hop.qualifier), None)
        label = f"{route.node.id}*{qualifier}" if qualifier else route.node.label
        start = "" if self._uniform or self._is_single(route) else route.start[-1].place
        sent = Variable((start, route.node.place, _qualifiers(route)), f"{label} is sent")
        return junction([Is(sent, negated=not want), inner], every=want)

    def _any(self, subject: e.Values, each: Formula, want: bool, name: str, asker: str = "") -> Formula:
        """That any of several comes out true or, if not `want`, that each comes out false. `each` is when one does."""
        if isinstance(subject, e.Route) and self._is_absent(subject):
            return not want
        if isinstance(subject, e.Count):
            subject = e.Count(tuple(p for p in subject.parts if not (isinstance(p, e.Route) and self._is_absent(p))))
        key, extent = (signature(subject), asker), each if want else negation(each)
        some = extent is not False and Is(Variable(key, name, is_opaque=True, extent=extent))
        is_ours = isinstance(subject, e.TermValues) or (isinstance(subject, e.Route) and not subject.in_request)
        return some if want else all_of([is_ours or self._is_known(key), negation(some)])

    def _is_single(self, route: e.Route) -> bool:
        hops = route.down
        return not route.in_request and all(not hop.qualifier and self._max_use(hop.node) in (0, 1) for hop in hops)

    def _is_absent(self, route: e.Route) -> bool:
        return not route.in_request and any(self._max_use(hop.node) == 0 for hop in route.down)

    def _value(self, route: e.Route) -> Variable:
        element = route.listed_element
        codes = self._choices((*element.codes.by_value, ABSENT)) if element and element.codes.entries else None
        return Variable((route.node.place, route.element), f"{route.element} of {route.node.label}", codes)


def signature(expression: e.Expression) -> Hashable:
    """Equal for two expressions, even of two guides, only if they read the same things and do the same with them."""
    situations = (node for node in e.walk(expression) if isinstance(node, e.Situation))
    return _plain(expression), frozenset((_plain(each), _plain(each.condition)) for each in situations)


def _plain(part: object) -> Hashable:
    """Situations stand by name, so that the result is no larger than the text."""
    match part:
        case e.Route():
            hops = tuple((hop.node.id, hop.qualifier or hop.node.qualifier) for hop in part.down)
            return part.start[-1].place, hops, part.element, part.in_request
        case e.Situation():
            return part.home.place, part.name
        case e.TermValues(term, _, kind):
            return frozenset(map(_plain, term.routes)), term.excluded, kind
        case e.Expression():
            return type(part), *map(_plain, part.compared_fields())
        case tuple():
            return tuple(map(_plain, part))
        case Node():
            return part.place
        case Codes():
            return frozenset(part.by_value)
        case ContextKey():
            return part.name
    return part


def _text_of(condition: e.Condition) -> str:
    return condition_text(condition.source) if condition.source else "it is so"


def _qualifiers(route: e.Route) -> tuple[str, ...]:
    """Those that pick among the segments that catch-all variants took."""
    return tuple(hop.qualifier for hop in route.down if hop.qualifier)


def _lengths(shortest: int | None, longest: int | None) -> Range:
    return Range((Decimal(shortest or 0), 0), (_INFINITY if longest is None else Decimal(longest), 0))


def _numbers(operator: str, limit: Decimal) -> Range:
    low = {"=": (limit, 0), ">=": (limit, 0), ">": (limit, 1)}.get(operator, (-_INFINITY, 0))
    high = {"=": (limit, 0), "<=": (limit, 0), "<": (limit, -1)}.get(operator, (_INFINITY, 0))
    return Range(low, high)
