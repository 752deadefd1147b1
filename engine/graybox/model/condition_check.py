"""Type-check one condition, which gives its meaning. Each method raises GuideError for the first mistake it meets."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial
from typing import assert_never

from graybox.errors import suggestion
from graybox.language import conditions as c
from graybox.language import refusal
from graybox.language import statements as s
from graybox.model import expressions as e
from graybox.model.conversions import as_text
from graybox.model.guide import ContextKey, Node
from graybox.model.names import Names, unknown_name, whole_segment
from graybox.model.operand_check import OperandChecker
from graybox.model.ranges import peers_within
from graybox.model.scope import Definition, Scope
from graybox.model.value_check import ValueChecker, case_matters

MAX_SITUATION_DEPTH = 8
_END_IT = 'End it with brackets, as in "(the sum of SAC05 where SAC01 is C) plus ...".'


class ConditionChecker:
    def __init__(self, names: Names, functions: Collection[str]) -> None:
        self._names = names
        self._operands = OperandChecker(names, self._where)
        self.tests = ValueChecker(names, self._operands, functions)
        self._open: list[tuple[object, str]] = []
        self._depths: dict[e.Situation, int] = {}
        self._is_inside_has = False

    def condition(self, condition: c.Condition, scope: Scope) -> e.Condition:
        match condition:
            case c.Not(inner):
                return e.Not(self.condition(inner, scope), source=condition)
            case c.Junction(word, parts):
                return e.Junction(word, tuple(self.condition(part, scope) for part in parts), source=condition)
            case c.Outside(kind, text):
                return e.Outside(kind, text, source=condition)
            case c.Name():
                return self._named(condition, scope)
            case c.Test():
                own = c.Path((scope.element.reference,), span=condition.span) if scope.element else None
                with self._operands.testing(condition.subject or own):
                    return self._test(condition, scope)
        assert_never(condition)

    def situation(self, statement: s.Situation, home: Scope) -> e.Situation:
        name, span = statement.name.text, statement.name.span
        if isinstance(known := home.node.definitions.get(name), e.Situation):
            return known
        if (home.node, name) in self._open:
            raise refusal(span, f'the situation "{name}" is defined by way of itself.')
        too_deep = refusal(span, f"situations may build on each other at most {MAX_SITUATION_DEPTH} deep.")
        if len(self._open) > MAX_SITUATION_DEPTH:
            raise too_deep
        self._open.append((home.node, name))
        was_inside, self._is_inside_has = self._is_inside_has, False
        try:
            with self._names.within(statement, home):
                situation = e.Situation(name, home.node, self.condition(statement.condition, home))
        finally:
            self._open.pop()
            self._is_inside_has = was_inside
        self._depths[situation] = 1 + self._depth(situation.condition)
        if self._depths[situation] > MAX_SITUATION_DEPTH:
            raise too_deep
        home.node.definitions[name] = situation
        return situation

    def _where(self, condition: c.Condition, scope: Scope) -> e.Condition:
        for leaf in c.leaves(condition):
            match leaf:
                case c.Test(None):
                    raise refusal(leaf.span, f'after "where", each test names its element. {_END_IT}')
                case c.Test(
                    predicate=c.Compare(_, c.Arithmetic((c.Number(), c.Aggregate(), *_), ("plus" | "minus", *_)))
                ):
                    raise refusal(leaf.span, f'"where" takes all that follows it, even this sum. {_END_IT}')
        was_inside, self._is_inside_has = self._is_inside_has, False
        try:
            return self.condition(condition, scope)
        finally:
            self._is_inside_has = was_inside

    def _depth(self, expression: e.Expression) -> int:
        if isinstance(expression, e.Situation):
            return self._depths[expression]
        return max(map(self._depth, expression.children), default=0)

    def _named(self, word: c.Name | c.Word, scope: Scope) -> e.Condition:
        name, source = word.text, c.Name(word.text, span=word.span)
        match scope.lookup(name):
            case Definition(s.Situation() as statement, home, up):
                self._names.note("situation", word, home.place)
                return e.InSituation(self.situation(statement, home), up, source=source)
            case ContextKey(yes_or_no=True) as key if isinstance(word, c.Name):
                self._names.note("context", word)
                return e.ContextIs(key, frozenset(["yes"]), source=source)
            case None:
                raise unknown_name(word, scope, "situation")
        raise refusal(word.span, f'"{name}" is not a situation. Say what holds of it, as in "{name} is ...".')

    def _test(self, test: c.Test, scope: Scope) -> e.Condition:
        """Every form comes down to whether any segment or value passes: "every X is A" is "not any X is not A"."""
        if test.quantifier is None:
            negate_each, negate_all = False, test.negated
        else:
            negate_each, negate_all = test.negated != (test.quantifier == "every"), test.quantifier != "any"
        if not negate_all:
            return self._any(test, scope, negate_each, test)
        plain = replace(test, negated=negate_each, quantifier=test.quantifier and "any")
        return e.Not(self._any(test, scope, negate_each, plain), source=test)

    def _any(self, test: c.Test, scope: Scope, negate_each: bool, source: c.Test) -> e.Condition:
        subject, predicate = test.subject, test.predicate
        if test.earlier and not (isinstance(subject, c.Path) and not subject.in_request):
            raise refusal(test.span, '"earlier" is for this transaction\'s own segments and loops.')
        if test.ignores_case and not isinstance(predicate, c.OneOf | c.Affix | c.Compare | c.Throughout):
            raise case_matters(predicate)
        if isinstance(predicate, c.Overlaps):
            return replace(self._overlaps(test, predicate, scope), source=source)
        if isinstance(predicate, c.Throughout | c.NeverReused):
            return replace(self._among_its_like(test, predicate, scope), source=source)
        if isinstance(subject, c.Name) and isinstance(key := scope.lookup(subject.text), ContextKey):
            self._names.note("context", subject)
            return replace(self._context_test(test, key), source=source)
        values: e.Values
        if isinstance(subject, c.Path):
            routes = self._names.routes(subject, scope, counted=test.quantifier is not None)
            if routes[0].element is None:
                inside = [self._of_segment(test, subject, route, scope.at(route)) for route in routes]
                return _any_segment(routes, inside, negate_each, scope if test.earlier else None, source)
            values = routes[0] if len(routes) == 1 else e.Merged(tuple(routes))
        elif (
            isinstance(subject, c.Aggregate)
            and subject.function in c.PICKING
            and isinstance(subject.of, c.Path)
            and subject.of.names_segment
        ):
            return replace(self._of_picked(test, subject, scope), source=source)
        elif test.quantifier and isinstance(subject, c.Arithmetic | c.Rounded | c.Moment):
            values = self._operands.each(c.Aggregate("sum", subject, span=subject.span), scope)
        else:
            values = self._operands.operand(subject, scope) if subject else _own_element(test, scope)
        if isinstance(predicate, c.Has):
            raise refusal(test.span, '"has (...)" is for a segment or a loop.')
        suited, passes = self.tests.any_value(values, predicate, scope, ignores_case=test.ignores_case)
        if not test.earlier:
            return e.AnyValue(suited, e.Not(passes) if negate_each else passes, source=source)
        # Only segments have an order, so the test is made from inside each of them.
        suit = partial(self.tests.any_value, predicate=predicate, ignores_case=test.ignores_case)
        inside = [e.AnyValue(*suit(scope.at(route).here, scope=scope.at(route))) for route in routes]
        return _any_segment(routes, inside, negate_each, scope, source)

    def _among_its_like(self, test: c.Test, predicate: c.Throughout | c.NeverReused, scope: Scope) -> e.Condition:
        """A test of an element against its other occurrences."""
        is_misplaced = test.subject is not None or scope.element is None
        if isinstance(predicate, c.NeverReused):
            if is_misplaced or test.negated:
                raise refusal(test.span, 'write "is never reused" on a line under its element.')
            by = self._names.element(predicate.by, scope) if predicate.by else None
            return e.AnyValue(scope.here, e.NeverReused(scope.own_element(), by))
        loop, is_unique = self._loop(predicate.within, scope), predicate.relation == "unique"
        if not (is_misplaced or test.ignores_case):
            return e.Throughout(scope.here, is_unique, loop)
        advice = 'write "is unique" or "is the same throughout" on a line under its element.'
        if test.quantifier or isinstance(test.subject, c.Path | c.Name) or not (test.subject or scope.element):
            raise refusal(test.span, advice)
        with self._names.one_at_a_time():
            value = self._operands.operand(test.subject, scope) if test.subject else scope.here
        if e.is_plural(value) or not (peers := peers_within(loop, scope)).is_plural:
            raise refusal(test.span, "write this under the segment or loop that repeats, and holds one such value.")
        return e.ComputedThroughout(peers, e.Capitals(as_text(value)) if test.ignores_case else value, is_unique)

    def _overlaps(self, test: c.Test, predicate: c.Overlaps, scope: Scope) -> e.Condition:
        period, operands = test.subject, self._operands
        if not isinstance(period, c.Period) or test.quantifier:
            raise refusal(test.span, 'write this as in "the period from X to Y does not overlap another".')
        if not (peers := peers_within(self._loop(predicate.within, scope), scope)).is_plural:
            raise refusal(test.span, "write this under the segment or loop that repeats, and holds one such period.")
        with self._names.one_at_a_time():
            start, end = operands.single(period.start, scope), operands.single(period.end, scope)
            start, end = operands.alike(start, end, test.span)
            key = operands.single(predicate.same, scope) if predicate.same else None
        return e.Overlaps(peers, start, end, period.includes_end, key)

    def _loop(self, within: c.Path | None, scope: Scope) -> Node:
        loop = scope.loop_named(within)
        if within and not loop.id:
            raise refusal(within.span, f"this segment does not lie within a {within} loop.")
        if within:
            self._names.note("place", c.Word(loop.place, span=within.span))
        return loop

    def _of_picked(self, test: c.Test, subject: c.Aggregate, scope: Scope) -> e.Condition:
        if test.quantifier:
            raise refusal(test.span, f'"{test.quantifier}" does not go with "the {subject.function}".')
        assert isinstance(subject.of, c.Path)
        selection, _ = self._operands.selection(subject, scope)
        routes = [source.route for source in selection.sources]
        return e.Picked(
            selection, tuple(self._of_segment(test, subject.of, route, scope.at(route)) for route in routes)
        )

    def _of_segment(self, test: c.Test, subject: c.Path, route: e.Route, inside: Scope) -> e.Condition:
        match test.predicate:
            case c.Sent():
                return e.ALWAYS
            case c.OneOf(values) if all(value.text[0].islower() for value in values):
                return e.junction("or", [self._named(value, inside) for value in values])
            case c.Has(condition):
                if self._is_inside_has:
                    raise refusal(test.span, 'one "has (...)" cannot stand inside another. Name a situation for it.')
                self._is_inside_has = True
                try:
                    return self.condition(condition, inside)
                finally:
                    self._is_inside_has = False
        raise whole_segment(subject, route)

    def _context_test(self, test: c.Test, key: ContextKey) -> e.ContextIs:
        if key.yes_or_no:
            raise refusal(test.span, f'"{key.name}" is yes or no. Write "when {key.name}" or "unless {key.name}".')
        if not isinstance(test.predicate, c.OneOf) or test.quantifier:
            example = f"{key.name} is {next(iter(key.values), '')}"
            raise refusal(test.span, f'test a context key with "is", as in "{example}".')
        for word in test.predicate.values:
            if word.text not in key.titles:
                raise refusal(
                    word.span, f'"{word.text}" is not a value of {key.name}.{suggestion(word.text, key.titles)}'
                )
            self._names.note("context value", word, key.name)
        names = [word.text for word in test.predicate.values]
        values = frozenset(value for name in names for value in key.expand(name))
        return e.ContextIs(key, values, tuple(name for name in names if name in key.groups))


def _own_element(test: c.Test, scope: Scope) -> e.Route:
    if scope.element is None:
        raise refusal(test.span, 'say which element this is about, as in "REF02 is ...", or indent it under one.')
    if isinstance(test.predicate, c.Sent):
        raise refusal(test.span, 'write "required" or "not used" to say whether an element is sent.')
    return scope.here


def _any_segment(
    routes: list[e.Route], conditions: list[e.Condition], negate: bool, before: Scope | None, source: c.Test
) -> e.Condition:
    """Each route's condition is judged at its end."""
    parts: list[e.Condition] = [
        e.AnySegment(route, e.Not(condition) if negate else condition, before.chain if before else ())
        for route, condition in zip(routes, conditions, strict=True)
    ]
    return replace(parts[0], source=source) if len(parts) == 1 else e.Junction("or", tuple(parts), source=source)
