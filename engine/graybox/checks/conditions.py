"""Compile a type-checked condition into a closure that judges it at one segment."""

from collections.abc import Callable, Mapping
from typing import assert_never

from graybox.checks.operands import FetchValues, Operands, Place, changed
from graybox.checks.run import Judge, Run, remembered
from graybox.checks.tree import Instance, value_reader
from graybox.checks.truth import DOUBT, Truth, Unknown, either, negate
from graybox.checks.value_tests import ORDERINGS, PluginFunction, ValueTest, ValueTests, as_number
from graybox.guide.condition_check import is_about_value
from graybox.guide.model import ContextKey, Guide, Node
from graybox.guide.scope import Definition, Route, Scope
from graybox.language import conditions as c
from graybox.language import statements as s
from graybox.x12.values import as_date

_Predicate = Callable[[str, Instance, Run], Truth]


class ConditionCompiler:
    def __init__(self, guide: Guide, functions: Mapping[str, PluginFunction]) -> None:
        self.operands = Operands(Scope.of(guide))
        self.value_tests = ValueTests(guide, functions)
        self._situations: dict[tuple[Node, str], tuple[Judge, set[Place]]] = {}

    def compile(self, condition: c.Condition | None, scope: Scope) -> Judge:
        """No condition is one that always holds."""
        match condition:
            case None:
                return lambda _at, _run: True
            case c.Name(name):
                return self._named(name, scope)
            case c.Outside(source):
                unknown = Unknown((source,))
                return lambda _at, _run: unknown
            case c.Not(inner):
                return _negated(self.compile(inner, scope))
            case c.Junction(word, parts):
                return _junction([self.compile(part, scope) for part in parts], decisive=word == "or")
            case c.Test():
                return self._test(condition, scope)
        assert_never(condition)

    def _named(self, name: str, scope: Scope) -> Judge:
        found = scope.lookup(name)
        if not isinstance(found, Definition):
            unknown = Unknown((f"context:{name}",))
            return lambda _, run: unknown if (given := run.supplied.context.get(name)) is None else given is True
        situation, home, up = found
        assert isinstance(situation, s.Situation)
        if (home.node, name) not in self._situations:
            outer_reads, self.operands.reads = self.operands.reads, set()
            self._situations[home.node, name] = (
                remembered(self.compile(situation.condition, home), 0),
                self.operands.reads,
            )
            self.operands.reads = outer_reads
        judge, reads = self._situations[home.node, name]
        self.operands.reads |= reads
        return (lambda at, run: judge(at.above(up), run)) if up else judge

    def _test(self, test: c.Test, scope: Scope) -> Judge:
        """Every form comes down to whether some segment or value passes: "every X is" is "no X is not"."""
        subject = test.subject
        if isinstance(subject, c.Name) and isinstance(key := scope.lookup(subject.text), ContextKey):
            some = _context_test(key, test.predicate)
            return _negated(some) if test.negated else some
        flip_each = (test.negated and test.quantifier is not None) != (test.quantifier == "every")
        if isinstance(test.predicate, c.Throughout):
            some = _throughout(test.predicate, scope)
        elif isinstance(subject, c.Path) and (test.earlier or scope.noun(subject) != "element"):
            routes = scope.routes(subject, counted=test.quantifier is not None)
            some = _junction([self._some_segment(test, subject, route, flip_each) for route in routes], True)
        else:
            some = self._some_value(test, scope, flip_each)
        return _negated(some) if test.quantifier in ("no", "every") or (test.negated and not test.quantifier) else some

    def _some_value(self, test: c.Test, scope: Scope, flip: bool) -> Judge:
        fetch = self.operands.values(test.subject, scope, counted=test.quantifier is not None)
        if is_about_value(test.predicate) and not flip and (reference := _own_element(test, scope)):
            return _own_value_test(reference, self.value_tests.predicate(test.predicate))
        predicate, other = test.predicate, getattr(test.predicate, "other", None)
        if c.lookup_in(test.subject) or c.lookup_in(other):  # a table's letter case is of no account
            fetch = changed(fetch, str.upper)
            if isinstance(predicate, c.OneOf):
                predicate = c.OneOf(tuple(c.Word(value.text.upper()) for value in predicate.values))
        passes = self._predicate(predicate, scope, in_capitals=c.lookup_in(test.subject) is not None)

        def some(at: Instance, run: Run) -> Truth:
            found, unknown = fetch(at, run)
            for value in found:
                truth = passes(value, at, run)
                if isinstance(truth, Unknown):
                    unknown = either(unknown, truth)
                elif truth is not flip:
                    return True
            return unknown or False

        if isinstance(test.subject, c.Path) and not isinstance(test.predicate, c.Compare):
            route = scope.routes(test.subject, counted=test.quantifier is not None)[0]
            return remembered(some, route.up) if route.is_plural else some
        return some

    def _some_segment(self, test: c.Test, subject: c.Path, route: Route, flip: bool) -> Judge:
        fetch = self.operands.segments(route, subject.in_request)
        if route.element:
            inner = c.Test(c.Path((route.element,)), test.predicate)
            passes = self.compile(inner, route.target)
        else:
            passes = self._segment_predicate(test.predicate, route.target)

        def first_to_pass(at: Instance, run: Run) -> tuple[Instance | None, Unknown | None]:
            found, unknown = fetch(at, run)
            for instance in found:
                truth = passes(instance, run)
                if isinstance(truth, Unknown):
                    unknown = either(unknown, truth)
                elif truth is not flip:
                    return instance, unknown
            return None, unknown

        search = remembered(first_to_pass, route.up) if route.is_plural else first_to_pass
        own_branch = max(route.up - 1, 0)

        def some(at: Instance, run: Run) -> Truth:
            first, unknown = search(at, run)
            if first and not (test.earlier and first.position >= at.above(own_branch).position):
                return True
            return unknown or False

        return some

    def _segment_predicate(self, predicate: c.Predicate, inside: Scope) -> Judge:
        match predicate:
            case c.OneOf(situations):
                return _junction([self._named(name.text, inside) for name in situations], decisive=True)
            case c.Has(condition):
                return self.compile(condition, inside)
        return self.compile(None, inside)

    def _predicate(self, predicate: c.Predicate, scope: Scope, in_capitals: bool) -> _Predicate:
        if is_about_value(predicate):
            test = self.value_tests.predicate(predicate)
            return lambda value, _at, _run: test(value)
        if isinstance(predicate, c.Compare):
            others = self.operands.values(predicate.other, scope)
            return _comparison(predicate.operator, changed(others, str.upper) if in_capitals else others)
        if isinstance(predicate, c.FoundIn):
            return _found_in(predicate.table.text)
        if isinstance(predicate, c.NeverReused):
            users = self.operands.values(predicate.by, scope) if predicate.by else None
            return _never_reused(scope.own_element(), users)
        return lambda _value, _at, _run: True


def _own_element(test: c.Test, scope: Scope) -> str | None:
    """The test's subject, if that is an element of the very segment that the rule is judged at."""
    if test.subject is None:
        return scope.own_element()
    if not isinstance(test.subject, c.Path) or test.subject.in_request:
        return None
    first, *others = scope.routes(test.subject, counted=test.quantifier is not None)
    return None if others or first.up or first.down else first.element


def _own_value_test(reference: str, test: ValueTest) -> Judge:
    """The commonest condition by far, so it goes without the general one's layers."""
    read = value_reader(reference)
    return lambda at, _: DOUBT if reference in at.faulty else test(value) if (value := read(at)) else False


def _negated(judge: Judge) -> Judge:
    return lambda at, run: negate(judge(at, run))


def _junction(judges: list[Judge], decisive: bool) -> Judge:
    if len(judges) == 1:
        return judges[0]

    def junction(at: Instance, run: Run) -> Truth:
        unknown = None
        for judge in judges:
            if (truth := judge(at, run)) is decisive:
                return decisive
            if isinstance(truth, Unknown):
                unknown = either(unknown, truth)
        return unknown or not decisive

    return junction


def _context_test(key: ContextKey, predicate: c.Predicate) -> Judge:
    assert isinstance(predicate, c.OneOf)
    wanted = frozenset(value for name in predicate.values for value in key.expand(name.text))
    name, unknown = key.name, Unknown((f"context:{key.name}",))
    return lambda _, run: unknown if (given := run.supplied.context.get(name)) is None else given in wanted


def _comparison(operator: str, fetch: FetchValues) -> _Predicate:
    """With nothing to compare with, the rule does not apply. Only "among" takes that for a failure."""

    def is_among(value: str, at: Instance, run: Run) -> Truth:
        others, unknown = fetch(at, run)
        return value in others or unknown or (False if others or operator == "among" else DOUBT)

    if operator in c.TEXT_COMPARISONS:
        return is_among
    holds = ORDERINGS[operator]
    convert = as_number if operator in c.NUMBER_COMPARISONS else lambda value: as_date(value[:8])

    def is_in_order(value: str, at: Instance, run: Run) -> Truth:
        found, unknown = fetch(at, run)
        if not (others := [other for other in map(convert, found) if other is not None]):
            return unknown or DOUBT
        return (ours := convert(value)) is not None and all(holds(ours, other) for other in others)

    return is_in_order


def _found_in(table: str) -> _Predicate:
    unknown = Unknown((f"table:{table}",))
    return lambda value, _, run: (
        unknown if (rows := run.supplied.tables.get(table)) is None else bool(rows(value.upper()))
    )


def _never_reused(reference: str, fetch_party: FetchValues | None) -> _Predicate:
    unknown = Unknown(("history-store",))

    def is_new(value: str, at: Instance, run: Run) -> Truth:
        if (is_first_use := run.supplied.is_first_use) is None:
            return unknown
        party = next(iter(fetch_party(at, run).found), None) if fetch_party else None
        return DOUBT if fetch_party and party is None else is_first_use(run.transaction, reference, party, value)

    return is_new


def _throughout(predicate: c.Throughout, scope: Scope) -> Judge:
    """The first occurrence sets the standard, and later ones are judged against it."""
    node, reference = scope.node, scope.own_element()
    read = value_reader(reference)
    up = len(scope.chain) - 1 - scope.chain.index(scope.loop_named(predicate.within))

    def first_occurrences(at: Instance, run: Run) -> dict[str, Instance]:
        peers = (peer for peer in at.above(up).walk() if peer.node is node and not peer.is_void)
        firsts: dict[str, Instance] = {}
        for peer in peers:
            if reference not in peer.faulty and (value := read(peer)):
                firsts.setdefault(value, peer)
        return firsts

    firsts = remembered(first_occurrences, up)
    if predicate.relation == "unique":
        return lambda at, run: firsts(at, run).get(read(at), at) is at
    return lambda at, run: next(iter(firsts(at, run)), read(at)) == read(at)
