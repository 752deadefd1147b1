"""Compile a condition into a function that judges it at one segment."""

import logging
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, assert_never

from graybox.evaluator.arithmetic import is_within
from graybox.evaluator.calculations import applied
from graybox.evaluator.conversions import reader_of
from graybox.evaluator.operands import fetch_one, fetch_values
from graybox.evaluator.peers import computed_throughout, overlaps, throughout
from graybox.evaluator.routes import FetchOne, FetchValues, fetch_segments
from graybox.evaluator.run import CompiledCondition, Run, remembered
from graybox.evaluator.selections import Selector
from graybox.evaluator.truth import DOUBT, NOT_APPLICABLE, Truth, Unknown, either, negate, settle
from graybox.evaluator.value_tests import ORDERINGS, ValueTest, value_test
from graybox.model import expressions as e
from graybox.tree import Instance, value_reader

Predicate = Callable[[Any, Instance, Run], Truth]
"""A compiled test of one value, which may look at the rest of the transaction."""
_Relation = Callable[[Any, Any, Instance, Run], Truth]

logger = logging.getLogger("graybox")


class PluginFunction(NamedTuple):
    plugin: str
    call: Callable[[str], bool]


class ConditionCompiler:
    def __init__(self, functions: Mapping[str, PluginFunction]) -> None:
        self.functions = {name: _guarded(name, function) for name, function in functions.items()}
        self._situations: dict[e.Situation, CompiledCondition] = {}

    def values(self, values: e.Values) -> FetchValues:
        return fetch_values(values, self.compile)

    def one(self, values: e.Values) -> FetchOne:
        return fetch_one(values, self.compile)

    def compile(self, condition: e.Condition | None) -> CompiledCondition:
        """No condition is one that always holds."""
        match condition:
            case None:
                return lambda _at, _run: True
            case e.Not(inner):
                judge = self.compile(inner)
                return lambda at, run: negate(judge(at, run))
            case e.Junction(word, parts):
                return _junction([self.compile(part) for part in parts], decisive=word == "or")
            case e.InSituation(situation, up):
                if situation not in self._situations:
                    self._situations[situation] = remembered(self.compile(situation.condition), 0)
                holds = self._situations[situation]
                return (lambda at, run: holds(at.above(up), run)) if up else holds
            case e.ContextIs():
                return _context_is(condition)
            case e.Outside(kind):
                unknown = Unknown((kind,))
                return lambda _at, _run: unknown
            case e.AnyValue(subject, test):
                return self._any_value(subject, test)
            case e.AnySegment():
                return _any_segment(condition, self.compile(condition.condition))
            case e.Throughout():
                return throughout(condition)
            case e.ComputedThroughout():
                return computed_throughout(condition, self.one)
            case e.Overlaps():
                return overlaps(condition, self.one)
            case e.Picked(selection, conditions):
                holds = Selector(selection, self.one, self.compile).at_the_one(list(map(self.compile, conditions)))
                return _presence(holds) if conditions[0] == e.ALWAYS else holds
        assert_never(condition)

    def predicate(self, test: e.Test) -> Predicate:
        if isinstance(test, e.PureTest) or e.is_pure(test):
            passes = value_test(test)
            return lambda value, _at, _run: passes(value)
        match test:
            case e.Not(inner):
                opposite = self.predicate(inner)
                return lambda value, at, run: negate(opposite(value, at, run))
            case e.Junction(word, parts):
                predicates, decisive = [self.predicate(part) for part in parts], word == "or"
                return lambda value, at, run: settle((each(value, at, run) for each in predicates), decisive)
            case e.Format():
                return self.predicate(test.test)
            case e.Passes(name):
                return _asked_once(self.functions[name])
            case e.Among(others, is_strict):
                return _among(self.values(others), is_strict)
            case e.Compare(sign, others, of_text, places):
                read = reader_of(others.type, places) if of_text else None
                return self._against(others, _comparison(ORDERINGS[sign], read))
            case e.Within(tolerance, others):
                return self._against(others, _within(self.one(tolerance)))
            case e.FoundIn(table):
                return _found_in(table)
            case e.NeverReused(reference, by):
                return _never_reused(reference, self.values(by) if by else None)
        assert_never(test)

    def _against(self, others: e.Values, holds: _Relation) -> Predicate:
        """It must hold against each of the others. With nothing to compare with, the rule does not apply."""
        if _is_one_calculation(others):
            one = self.one(others)
            return lambda value, at, run: (
                other if type(other := one(at, run)) is Unknown else holds(value, other, at, run)
            )
        fetch = self.values(others)

        def against_each(value: object, at: Instance, run: Run) -> Truth:
            found, unknown = fetch(at, run)
            for other in found:
                if (truth := holds(value, other, at, run)) is not True:
                    return truth
            return bool(found) or unknown or NOT_APPLICABLE

        return against_each

    def _any_value(self, subject: e.Values, test: e.Test) -> CompiledCondition:
        if isinstance(subject, e.Route) and subject.is_here and e.is_pure(test):
            return _own_value_test(subject.element or "", value_test(test))
        passes = self.predicate(test)
        if isinstance(subject, e.Route) and subject.is_here:
            reference, read = subject.element, value_reader(subject.element or "")
            return lambda at, run: (
                DOUBT if reference in at.faulty else passes(value, at, run) if (value := read(at)) else False
            )
        if _is_one_calculation(subject):
            one = self.one(subject)

            def it_passes(at: Instance, run: Run) -> Truth:
                return value if type(value := one(at, run)) is Unknown else passes(value, at, run)

            return _presence(it_passes) if test == e.Sent() and isinstance(subject, e.Each) else it_passes
        fetch = self.values(subject)

        def any_passes(at: Instance, run: Run) -> Truth:
            found, unknown = fetch(at, run)
            for value in found:
                if (truth := passes(value, at, run)) is True:
                    return True
                if isinstance(truth, Unknown):
                    unknown = either(unknown, truth)
            return unknown or False

        routes = subject.routes if isinstance(subject, e.Merged) else [subject] if isinstance(subject, e.Route) else []
        if isinstance(subject, e.Each) and subject.selection.pick == "all":
            routes = [source.route for source in subject.selection.sources]
        if any(route.is_plural for route in routes) and not e.routes_in(test):
            return remembered(any_passes, routes[0].up)
        return _presence(any_passes) if test == e.Sent() and isinstance(subject, e.Each) else any_passes


def _is_one_calculation(values: e.Values) -> bool:
    """It has at most one value, and having none does not make a test false, as it does with an element."""
    plain = values.of if isinstance(values, e.Converted) else values
    is_own_number = plain is not values and isinstance(plain, e.Route) and plain.is_here
    return (is_own_number or isinstance(plain, e.Calculated)) and not e.is_plural(values)


def _presence(holds: CompiledCondition) -> CompiledCondition:
    """Whether there is a previous one is a question that always applies."""
    return lambda at, run: False if (truth := holds(at, run)) is NOT_APPLICABLE else truth


def _own_value_test(reference: str, test: ValueTest) -> CompiledCondition:
    """The commonest condition by far, so it goes without the general one's layers."""
    read = value_reader(reference)
    return lambda at, _: DOUBT if reference in at.faulty else test(value) if (value := read(at)) else False


def _junction(judges: list[CompiledCondition], decisive: bool) -> CompiledCondition:
    """Like `settle`, without the cost of a generator."""

    def junction(at: Instance, run: Run) -> Truth:
        unknown = None
        for judge in judges:
            if (truth := judge(at, run)) is decisive:
                return decisive
            if isinstance(truth, Unknown):
                unknown = either(unknown, truth)
        return unknown or not decisive

    return junction


def _context_is(condition: e.ContextIs) -> CompiledCondition:
    name, unknown = condition.key.name, Unknown((f"context:{condition.key.name}",))
    wanted = {True} if condition.key.yes_or_no else condition.values
    return lambda _, run: unknown if (given := run.supplied.context.get(name)) is None else given in wanted


def _any_segment(condition: e.AnySegment, passes: CompiledCondition) -> CompiledCondition:
    route, must_be_earlier = condition.route, bool(condition.before)
    fetch = fetch_segments(route)

    def first_to_pass(at: Instance, run: Run) -> tuple[Instance | None, Unknown | None]:
        found, unknown = fetch(at, run)
        for instance in found:
            if (truth := passes(instance, run)) is True:
                return instance, unknown
            if isinstance(truth, Unknown):
                unknown = either(unknown, truth)
        return None, unknown

    search = remembered(first_to_pass, route.up) if route.is_plural else first_to_pass
    own_branch = max(route.up - 1, 0)

    def any_passes(at: Instance, run: Run) -> Truth:
        first, unknown = search(at, run)
        if first and not (must_be_earlier and first.position >= at.above(own_branch).position):
            return True
        return unknown or False

    return any_passes


def _among(fetch: FetchValues, is_strict: bool) -> Predicate:
    def is_among(value: str, at: Instance, run: Run) -> Truth:
        others, unknown = fetch(at, run)
        return value in others or unknown or (False if others or is_strict else NOT_APPLICABLE)

    return is_among


def _comparison(holds: Callable[[Any, Any], bool], read: Callable[[str], Any] | None) -> _Relation:
    if read is None:
        return lambda value, other, _at, _run: holds(value, other)
    return lambda text, other, _at, _run: (value := read(text)) is not None and holds(value, other)


def _within(tolerance: FetchOne) -> _Relation:
    def is_close(value: object, other: object, at: Instance, run: Run) -> Truth:
        truth: Truth = applied(is_within, value, other, tolerance(at, run))
        return truth

    return is_close


def _found_in(table: str) -> Predicate:
    unknown = Unknown((f"table:{table}",))
    return lambda value, _, run: (
        unknown if (rows := run.supplied.tables.get(table)) is None else bool(rows(value.upper()))
    )


def _never_reused(reference: str, fetch_party: FetchValues | None) -> Predicate:
    unknown = Unknown(("history-store",))

    def is_new(value: str, at: Instance, run: Run) -> Truth:
        if (is_first_use := run.supplied.is_first_use) is None:
            return unknown
        party = next(iter(fetch_party(at, run).found), None) if fetch_party else None
        return DOUBT if fetch_party and party is None else is_first_use(run.transaction, reference, party, value)

    return is_new


def _asked_once(function: ValueTest) -> Predicate:
    """A plugin's function may answer differently each time, and one transaction's rules must see one answer."""

    def answer(value: str, _: Instance, run: Run) -> Truth:
        if (function, value) not in run.answers:
            run.answers[function, value] = function(value)
        return run.answers[function, value]

    return answer


def _guarded(name: str, function: PluginFunction) -> ValueTest:
    unknown = Unknown((f"plugin:{function.plugin}",))

    def test(value: str) -> Truth:
        try:
            return bool(function.call(value))
        except Exception as error:  # noqa: BLE001 - a plugin's failure must not stop the other rules
            # Only the error's type: its message may hold a customer's data.
            logger.warning("Plugin %s: the function %s raised %s.", function.plugin, name, type(error).__name__)
            return unknown

    return test
