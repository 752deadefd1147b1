"""The cases at the edge of what a guide allows, wherever another guide draws that edge elsewhere.

For `has 8 to 22 characters` they are values of 7, 8, 9, 21, 22 and 23 characters. If the other guide says 8 to 20, the
last three are kept. Ordinary samples have typical values, so they would pass both guides and show nothing.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple, TypeVar

from graybox.analysis.samples.condition_goals import ConditionGoals
from graybox.analysis.samples.draft import Draft, Ways
from graybox.analysis.samples.goals import Goal, all_of
from graybox.analysis.samples.search import Target
from graybox.analysis.samples.violations import Check
from graybox.findings import counted
from graybox.language import operand_text
from graybox.model import Guide, Node, Rule, Scope, signature
from graybox.model import expressions as e
from graybox.tree import Instance

_MOST_PER_RULE = 8
_MOST_REPEATS = 100
_AT_HAND = {"request", "envelope"}
_LAST_DAY = date.max.toordinal()

T = TypeVar("T")


class Boundary(NamedTuple):
    """`quests` are the ways to show it, best first: in a valid transaction, or else in one that breaks its rule."""

    title: str
    quests: list[Target]


class _Edge(NamedTuple):
    """A test that picks out one case. `limit` is what the guide says there, so two guides' edges can be compared."""

    words: str
    limit: object
    test: e.Test


class _Case(NamedTuple):
    title: str
    limit: object
    condition: e.Condition
    is_in_guard: bool = False


def boundaries(condition_goals: ConditionGoals, other: Guide) -> Iterator[Boundary]:
    """Of the condition_goals's guide, in the places that both guides have."""
    their_places = {place.place: place for place in Scope.of(other).places()}
    for place in Scope.of(condition_goals.guide).places():
        if theirs := their_places.get(place.place):
            yield from (
                _of_codes(place, theirs, condition_goals)
                if place.element
                else _of_repeats(place, theirs, condition_goals)
            )
            for rule in place.rules:
                yield from _of_rule(Check(rule.id, place, rule, condition_goals), rule, theirs)


def _of_rule(check: Check, rule: Rule, theirs: Scope) -> Iterator[Boundary]:
    shared = {case[:2] for same in theirs.rules if same.id == rule.id for case in _cases_of(same)}
    cases = {case.title: case for case in _cases_of(rule) if case[:2] not in shared}
    for case in _from_both_ends(list(cases.values())):
        goal = check.condition_goals.condition(case.condition)
        in_use = goal if case.is_in_guard else all_of(goal, check.condition_goals.condition(rule.guard))
        breaking = (Target(all_of(goal, violation), check.home, {}, rule.id) for violation in check.violations)
        yield Boundary(case.title, [Target(in_use, check.home, {}), *breaking])


def _of_codes(ours: Scope, theirs: Scope, condition_goals: ConditionGoals) -> Iterator[Boundary]:
    """The codes that only this guide allows."""
    assert ours.element
    assert theirs.element
    reference, their_codes = ours.element.reference, theirs.element.codes.by_value
    for code in _from_both_ends([code for code in ours.element.codes.by_value if code not in their_codes]):
        goal = condition_goals.element(reference, code.__eq__, e.OneOf((code,)))
        yield Boundary(f'{_name(ours.node, reference)} is "{code}"', [Target(goal, ours, {})])


def _of_repeats(ours: Scope, theirs: Scope, condition_goals: ConditionGoals) -> Iterator[Boundary]:
    """One more than the other guide allows."""
    node, their_most = ours.node, theirs.node.max_use
    if their_most is None or their_most >= min(node.max_use or _MOST_REPEATS, _MOST_REPEATS):
        return

    def attempts(draft: Draft, loop: Instance, _want: bool) -> Ways:
        for _ in range(their_most + 1 - len(loop.members.get(node, ()))):
            draft.add(condition_goals.values.segment(node, loop))
        yield

    goal = Goal(lambda _, loop: len(loop.members.get(node, ())) > their_most, attempts)
    yield Boundary(f"{node.label} is sent {their_most + 1} times", [Target(goal, ours.parent, {})])


def _cases_of(rule: Rule) -> Iterator[_Case]:
    if rule.assertion:
        yield from _cases_in(rule.assertion.condition)
    for guard in rule.guards:
        yield from (case._replace(is_in_guard=True) for case in _cases_in(guard.condition))


def _cases_in(condition: e.Condition) -> Iterator[_Case]:
    for leaf in e.leaves(condition):
        match leaf:
            case e.AnyValue(subject, test) if (routes := e.routes_in(subject)) and e.needs_of(leaf) <= _AT_HAND:
                name = _calculation(subject) or _name(routes[0].node, routes[0].element)
                name = f"The number of {name}" if isinstance(subject, e.Count) else name[0].upper() + name[1:]
                for words, limit, exact in _edges(test):
                    yield _Case(f"{name} {words}", limit, e.AnyValue(subject, exact))
            case e.AnySegment():
                for case in _cases_in(leaf.condition):
                    yield case._replace(condition=replace(leaf, condition=case.condition))
            case e.InSituation(situation):
                for case in _cases_in(situation.condition):
                    narrowed = replace(situation, condition=case.condition)
                    yield case._replace(condition=replace(leaf, situation=narrowed))


def _edges(test: e.Test) -> Iterator[_Edge]:
    for leaf in e.leaves(test):
        match leaf:
            case e.Format():
                yield from _edges(leaf.test)
            case e.Length(sizes, unit):
                limits = [(side, size) for pair in sizes for side, size in enumerate(pair) if size]
                for limit, length in ((limit, limit[1] + step) for limit in limits for step in (-1, 0, 1)):
                    yield _Edge(f"has {counted(length, unit[:-1])}", limit, e.Length(((length, length),), unit))
            case e.Compare():
                yield from _edges_of_comparison(leaf)
            case e.Within(e.Number(tolerance), others):
                name = _calculation(others) or "the other"
                for gap in (sign * (tolerance + step * _unit(tolerance)) for step in (0, 1) for sign in (1, -1)):
                    words = f"is {abs(gap):f} {'less' if gap < 0 else 'more'} than {name}"
                    moved = e.Arithmetic((others, e.Number(gap)), ("plus",))
                    yield _Edge(words, (tolerance, signature(others)), e.Compare("=", moved, of_text=False))
            case e.OneOf(codes):
                yield from _codes(codes)
            case e.ListedIn(lists=(only,)):
                yield from _codes(only.by_value)
            case e.HasOnly(marks) | e.HasNoneOf(marks):
                yield from (_Edge(f'holds "{mark}"', None, e.Affix("contain", (mark,))) for mark in sorted(marks))
            case e.Affix(where, texts):
                verb = "holds" if where == "contain" else f"{where}s with"
                yield from (_Edge(f'{verb} "{text}"', None, e.Affix(where, (text,))) for text in texts)


def _edges_of_comparison(test: e.Compare) -> Iterator[_Edge]:
    def equal_to(words: str, limit: object, others: e.Values) -> _Edge:
        return _Edge(f"is {words}", (test.operator, limit), replace(test, operator="=", others=others))

    others = test.others
    routes, calculation = e.routes_in(others), _calculation(others)
    if isinstance(others, e.Number):
        unit = min(_unit(others.value), Decimal(1).scaleb(-test.places))
        for number in (others.value + step * unit for step in (-1, 0, 1)):
            yield equal_to(f"{number:f}", others.value, e.Number(number))
    elif isinstance(others, e.Date):
        for ordinal in range(max(others.value.toordinal() - 1, 1), min(others.value.toordinal() + 1, _LAST_DAY) + 1):
            yield equal_to(str(day := date.fromordinal(ordinal)), others.value, e.Date(day))
    elif others.type == "date" and routes:
        start, name, limit = test.others, calculation or _name(routes[0].node, routes[0].element), 0
        if isinstance(others, e.Shifted) and others.unit == "day" and isinstance(others.amount, e.Number):
            start, limit = others.start, others.sign * int(others.amount.value)
            name = _calculation(start) or _name(routes[0].node, routes[0].element)
        for days in (limit - 1, limit, limit + 1):
            words = f"{counted(abs(days), 'day')} {'before' if days < 0 else 'after'} {name}"
            moved = e.Shifted(start, 1, e.Number(Decimal(days)), "day")
            yield equal_to(words if days else f"the same day as {name}", (limit, signature(start)), moved)
    elif routes:
        name = calculation or _name(routes[0].node, routes[0].element)
        yield equal_to(f"equal to {name}", calculation and signature(others), others)


def _unit(number: Decimal) -> Decimal:
    """Of its last digit."""
    return Decimal(1).scaleb(min(0, int(number.as_tuple().exponent)))


def _calculation(values: e.Values) -> str | None:
    """As it is written, if it is more than an element."""
    is_calculated = any(isinstance(node, e.Calculated) for node in e.walk(values))
    return (operand_text(values.written) if values.written else "the calculation") if is_calculated else None


def _codes(codes: Iterable[str]) -> Iterator[_Edge]:
    return (_Edge(f'is "{code}"', None, e.OneOf((code,))) for code in codes)


def _from_both_ends(cases: Sequence[T]) -> Sequence[T]:
    """A list can lose thousands of codes, and a few of them show that."""
    half = _MOST_PER_RULE // 2
    return cases if len(cases) <= _MOST_PER_RULE else [*cases[:half], *cases[-half:]]


def _name(node: Node, element: str | None) -> str:
    return f"{element} of {node.label}" if element and node.qualifier else element or node.label
