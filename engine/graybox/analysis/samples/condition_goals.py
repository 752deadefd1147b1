"""Turn a guide's conditions into goals. The validator's closures judge them; this adds the edits worth trying."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from itertools import islice

from graybox.analysis.samples.calculation_goals import CalculationAttempts, calculates
from graybox.analysis.samples.draft import Draft, Ways, cloned, has_room, in_order, node_of, read, siblings_of
from graybox.analysis.samples.goals import Goal, all_of, any_of, in_turn, no_way, opposite
from graybox.analysis.samples.routes import RouteFollower
from graybox.analysis.samples.value_guesses import near
from graybox.analysis.samples.values import Values, is_always
from graybox.evaluator import ORDERINGS, Truth, Validator, as_text, problem_in, reader_of, value_test
from graybox.model import ContextKey, Node
from graybox.model import expressions as e
from graybox.tree import Instance

_Attempts = Callable[[Draft, Instance, bool], Ways]
_MOST_COUNTED = 60
_MOST_VALUES = 12

ALWAYS = Goal(lambda _draft, _at: True, no_way)


class ConditionGoals:
    def __init__(self, validator: Validator) -> None:
        self.guide = validator.guide
        self.compiler = validator.compiler
        self.functions = validator.compiler.functions
        self.values = Values(self.guide, self.functions)
        self.follower = RouteFollower(self.values)
        self._situations: dict[e.Situation, Goal] = {}

    def member(self, node: Node) -> Goal:
        """That a loop has this member."""

        def attempts(draft: Draft, loop: Instance, want: bool) -> Ways:
            if not want:
                yield from in_turn([partial(draft.removing, member) for member in loop.members[node]])
                return
            for member in self.follower.down(draft, loop, [e.Hop(node)]):
                yield
                for reference, element in node.elements.items():  # its usual values may be what spoils it
                    if read(member, reference) and any(not rule.usages for rule in element.rules):
                        yield from _writing(draft, member, reference, self.values.usual(node, reference)[1:])

        return Goal(lambda _, loop: bool(loop.members.get(node)), attempts)

    def element(self, reference: str, test: Callable[[str], Truth] = bool, hint: e.Test | None = None) -> Goal:
        """That a segment has this element, with a value that passes the test."""

        def attempts(draft: Draft, at: Instance, want: bool) -> Ways:
            node = node_of(at)
            element, table = node.elements.get(reference), node.table.by_reference[reference]
            if components := table.components:
                if want:
                    yield from self.element(components.elements[0].reference).attempts(draft, at, want)
            elif test is bool:
                yield from _writing(draft, at, reference, self.values.usual(node, reference) if want else ())
            else:
                codes = element.codes.by_value if element and not draft.is_reckless else {}
                values = (value for value in self.values.around(node, reference, hint) if not codes or value in codes)
                yield from _writing(draft, at, reference, (value for value in values if test(value) is want))
            is_needed = table.mandatory or (element is not None and is_always(element.rules, "required"))
            if not want and (test is bool or draft.is_reckless or not is_needed):
                yield from draft.writing(at, reference, "")

        return Goal(lambda _, at: bool(value := read(at, reference)) and test(value), attempts)

    def condition(self, condition: e.Condition | None) -> Goal:
        match condition:
            case None | e.Junction("and", ()):
                return ALWAYS
            case e.Not(inner):
                return opposite(self.condition(inner))
            case e.Junction(word, parts):
                return (all_of if word == "and" else any_of)(*map(self.condition, parts))
        judge = self.compiler.compile(condition)
        reads_order = any(
            isinstance(node, e.Selection | e.Overlaps) or (isinstance(node, e.AnySegment) and node.before)
            for node in e.walk(condition)
        )

        def holds(draft: Draft, at: Instance) -> Truth:
            run = draft.run(at)
            if reads_order:
                in_order(run.root)
            truth = judge(at, run)
            return False if problem_in(truth) else truth  # a division by zero breaks its rule

        return Goal(holds, self._attempts(condition))

    def situation(self, situation: e.Situation) -> Goal:
        if situation not in self._situations:
            self._situations[situation] = self.condition(situation.condition)
        return self._situations[situation]

    def _attempts(self, condition: e.Condition) -> _Attempts:
        if calculates(condition):
            return CalculationAttempts(condition, self)
        match condition:
            case e.InSituation(situation, up):
                goal = self.situation(situation)
                return lambda draft, at, want: goal.attempts(draft, at.above(up), want)
            case e.ContextIs(key):
                return _context(key)
            case e.Throughout(route):
                return partial(self._throughout, route.element or "")
            case e.AnySegment(route, inner, before):
                witness = self.condition(inner)
                return partial(self._any, [route], lambda _: witness, bool(before))
            case e.AnyValue(subject, test):
                return self._any_value(subject, test)
        return no_way

    def _any_value(self, subject: e.Values, test: e.Test) -> _Attempts:
        routes, is_negated, plain = _routes(subject), isinstance(test, e.Not), next(e.leaves(test))
        if any(isinstance(node, e.Count) for node in e.walk(subject)):
            return partial(self._recount, routes + _routes(plain))
        if e.is_pure(test, or_plugin=True) and subject.type == "text":
            passes = bool if test == e.Sent() else value_test(test, self.functions)
            check = partial(_of_characters, subject, passes) if isinstance(subject, e.Characters) else passes
            return partial(self._any, routes, lambda route: self.element(route.element or "", check, plain), False)
        if isinstance(plain, e.Among | e.Compare):
            return self._comparison(plain, routes, is_negated)
        return partial(self._any, routes, lambda route: self.element(route.element or ""), False)

    def _any(
        self,
        routes: list[e.Route],
        witness: Callable[[e.Route], Goal],
        earlier: bool,
        draft: Draft,
        at: Instance,
        want: bool,
    ) -> Ways:
        """`witness` is what one segment at a route's end must be like for the test to hold."""
        if want:
            for route in routes:
                for segment in self.follower.reach(draft, at, route, earlier=earlier):
                    yield from witness(route).ways(draft, segment, True)
            return

        def disqualify(segment: Instance, route: e.Route) -> Ways:
            yield from witness(route).ways(draft, segment, False)
            if segment is not at and route.down:
                yield from draft.removing(segment)

        tasks = [
            partial(disqualify, segment, route)
            for route in routes
            for segment in self.follower.existing(draft, at, route)
            if not earlier or segment.position < at.above(max(route.up - 1, 0)).position
        ]
        yield from in_turn(tasks)

    def _comparison(self, test: e.Among | e.Compare, ours: list[e.Route], flip: bool) -> _Attempts:
        """Move our side to suit the other, or else the other to suit ours."""
        kind, theirs, fetch = test.others.type, _routes(test.others), self.compiler.values(test.others)

        def passes(value: str, others: Iterable[str]) -> bool:
            if isinstance(test, e.Among):
                return value in others
            pairs = ((reader_of(kind)(value), reader_of(kind)(other)) for other in others)
            return all(None not in pair and ORDERINGS[test.operator](*pair) for pair in pairs)

        def among(values: Iterable[str], check: Callable[[str], Truth]) -> Callable[[e.Route], Goal]:
            hint = e.OneOf(tuple(new for value in values for new in near(value, is_date=kind == "date")))
            return lambda route: self.element(route.element or "", check, hint)

        def move_ours(draft: Draft, at: Instance, want: bool) -> Ways:
            others = list(map(as_text, fetch(at, draft.run(at)).found))
            return self._any(ours, among(others, lambda value: passes(value, others) != flip), False, draft, at, want)

        def attempts(draft: Draft, at: Instance, want: bool) -> Ways:
            if fetch(at, draft.run(at)).found:
                yield from move_ours(draft, at, want)
            values = [
                value
                for route in ours
                for segment in self.follower.existing(draft, at, route)
                if route.element and (value := read(segment, route.element))
            ]
            if values:
                fitting = among(values, lambda other: any(passes(value, [other]) for value in values) is (want != flip))
                yield from self._any(theirs, fitting, False, draft, at, True)
            for _ in self._any(theirs, lambda route: self.element(route.element or ""), False, draft, at, True):
                yield from move_ours(draft, at, want)

        return attempts if all(route.element for route in (*ours, *theirs)) else no_way

    def _throughout(self, reference: str, draft: Draft, at: Instance, want: bool) -> Ways:
        """Change the value, after giving the segment an earlier twin if the test is to fail."""
        node = node_of(at)
        peers = (read(peer, reference) for peer in draft.run(at).root.walk() if peer.node is node)
        values = self.values.ranked(node, reference, [*peers, *self.values.around(node, reference, None)])
        if want:
            yield from _writing(draft, at, reference, values)
            return
        branch = at
        while branch.parent:
            if has_room(branch.parent, node_of(branch)):
                mark = draft.mark
                draft.add(cloned(branch, branch.parent), siblings_of(branch).index(branch))
                yield from _writing(draft, at, reference, values[:3])
                draft.back_to(mark)
            branch = branch.parent

    def _recount(self, routes: list[e.Route], draft: Draft, at: Instance, _want: bool) -> Ways:
        """Fewer and fewer of what is counted, and then more and more."""
        mark = draft.mark
        for route in routes:
            for segment in reversed(self.follower.existing(draft, at, route)):
                if route.element:
                    draft.write(segment, route.element, "")
                elif segment is not at and segment.parent:
                    draft.remove(segment)
                yield
        draft.back_to(mark)
        for route in routes:
            for _ in range(_MOST_COUNTED):
                if not self._count_one_more(draft, at, route):
                    break
                yield
        draft.back_to(mark)

    def _count_one_more(self, draft: Draft, at: Instance, route: e.Route) -> bool:
        existing = self.follower.existing(draft, at, route)
        for segment in self.follower.reach(draft, at, route):
            if route.element and (segment not in existing or not read(segment, route.element)):
                used = {read(other, route.element) for other in existing}
                fresh = self.element(route.element, lambda value, used=used: value not in used)  # type: ignore[misc]
                return any(True for _ in fresh.attempts(draft, segment, True))
            if segment not in existing:
                return True
        return False


def _routes(expression: e.Expression) -> list[e.Route]:
    """Where its values come from, as seen from where it is judged. What a table holds cannot be edited."""
    match expression:
        case e.Route():
            return [expression]
        case e.TermValues(term, up):
            return [replace(route, up=route.up + up) for route in term.routes]
        case e.Lookup():
            return []
    return [route for child in expression.children for route in _routes(child)]


def _of_characters(part: e.Characters, passes: Callable[[str], Truth], value: str) -> Truth:
    return passes(value[: part.length] if part.end == "first" else value[-part.length :])


def _context(key: ContextKey) -> _Attempts:
    def attempts(draft: Draft, _at: Instance, _want: bool) -> Ways:
        for value in key.choices:
            yield from draft.giving(key.name, value)

    return attempts


def _writing(draft: Draft, at: Instance, reference: str, values: Iterable[str]) -> Ways:
    for value in islice(values, _MOST_VALUES):
        yield from draft.writing(at, reference, value)
