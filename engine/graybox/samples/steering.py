"""Turn a guide's conditions into aims. The validator's closures judge them; this adds the edits worth trying."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import NamedTuple

from graybox.checks.conditions import ConditionCompiler
from graybox.checks.tree import Instance
from graybox.checks.truth import Truth
from graybox.checks.validator import Validator
from graybox.checks.value_tests import ORDERINGS, as_number
from graybox.guide.condition_check import is_about_value
from graybox.guide.model import ContextKey, Node
from graybox.guide.scope import Definition, Route, Scope, Step
from graybox.language import conditions as c
from graybox.language import statements as s
from graybox.samples.aims import Aim, all_of, any_of, in_turn, no_way, opposite
from graybox.samples.draft import Draft, Ways, cloned, has_room, in_order, node_of, read, siblings_of
from graybox.samples.reaching import Reacher
from graybox.samples.shaping import near
from graybox.samples.values import Values, is_always
from graybox.x12.values import as_date

_Attempts = Callable[[Draft, Instance, bool], Ways]
_MOST_COUNTED = 60
_MOST_VALUES = 12

ALWAYS = Aim(lambda _draft, _at: True, no_way)


class _Source(NamedTuple):
    """One place that an operand reads."""

    route: Route
    in_request: bool = False


class Steering:
    def __init__(self, validator: Validator) -> None:
        self.guide = validator.guide
        self._compiler = ConditionCompiler(self.guide, {})
        self.tests = self._compiler.value_tests = validator.value_tests  # these know the plugins' functions
        self.values = Values(self.guide, self.tests)
        self.reacher = Reacher(Scope.of(self.guide), self._compiler.operands, self.values)
        self._situations: dict[tuple[Node, str], Aim] = {}

    def member(self, node: Node) -> Aim:
        """That a loop has this member."""

        def attempts(draft: Draft, loop: Instance, want: bool) -> Ways:
            if not want:
                yield from in_turn([partial(draft.removing, member) for member in loop.members[node]])
                return
            for member in self.reacher.down(draft, loop, [Step(node)]):
                yield
                for reference, element in node.elements.items():  # its usual values may be what spoils it
                    if read(member, reference) and any(not rule.usages for rule in element.rules):
                        yield from _writing(draft, member, reference, self.values.usual(node, reference)[1:])

        return Aim(lambda _, loop: bool(loop.members.get(node)), attempts)

    def element(self, reference: str, test: Callable[[str], Truth] = bool, hint: c.Predicate | None = None) -> Aim:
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

        return Aim(lambda _, at: bool(value := read(at, reference)) and test(value), attempts)

    def condition(self, condition: c.Condition | None, scope: Scope) -> Aim:
        match condition:
            case c.Not(inner):
                return opposite(self.condition(inner, scope))
            case c.Junction(word, parts):
                return (all_of if word == "and" else any_of)(*(self.condition(part, scope) for part in parts))
            case None:
                return ALWAYS
        judge = self._compiler.compile(condition, scope)
        reads_order = any(isinstance(leaf, c.Test) and leaf.earlier for leaf in c.leaves(condition))

        def holds(draft: Draft, at: Instance) -> Truth:
            run = draft.run(at)
            if reads_order:
                in_order(run.root)
            return judge(at, run)

        match condition:
            case c.Name(name):
                return Aim(holds, self._named(name, scope))
            case c.Test():
                return Aim(holds, self._test(condition, scope))
        return Aim(holds, no_way)

    def _named(self, name: str, scope: Scope) -> _Attempts:
        found = scope.lookup(name)
        if not isinstance(found, Definition):
            return _context(self.guide.context_keys[name])
        situation, home, up = found
        assert isinstance(situation, s.Situation)
        if (home.node, name) not in self._situations:
            self._situations[home.node, name] = self.condition(situation.condition, home)
        aim = self._situations[home.node, name]
        return lambda draft, at, want: aim.attempts(draft, at.above(up), want)

    def _test(self, test: c.Test, scope: Scope) -> _Attempts:
        """As in the validator, every form comes down to whether some segment or value passes."""
        subject, predicate = test.subject, test.predicate
        if isinstance(subject, c.Name) and isinstance(key := scope.lookup(subject.text), ContextKey):
            return _context(key)
        flip = (test.negated and test.quantifier is not None) != (test.quantifier == "every")
        is_inverted = test.quantifier in ("no", "every") or (test.negated and not test.quantifier)
        sources = self._sources(subject, scope, counted=test.quantifier is not None)
        some: _Attempts
        if isinstance(predicate, c.Throughout):
            some = partial(self._throughout, scope.own_element())
        elif isinstance(subject, c.Count):
            some = partial(self._recount, [*sources, *self._sources(getattr(predicate, "other", subject), scope)])
        elif isinstance(predicate, c.Compare) and not is_about_value(predicate):
            some = self._comparison(predicate, sources, scope, flip)
        else:
            aims = {(route.target.node, route.element): self._witness(test, route, flip) for route, _ in sources}
            some = partial(self._some, sources, lambda route: aims[route.target.node, route.element], test.earlier)
        return lambda draft, at, want: some(draft, at, want != is_inverted)

    def _sources(self, operand: c.Operand | None, scope: Scope, *, counted: bool = False) -> list[_Source]:
        if operand is None:
            return [_Source(Route(0, (), scope, scope.own_element()))]
        sources: list[_Source] = []
        for reference in () if c.lookup_in(operand) else c.references(operand):
            if isinstance(reference, c.Path):
                routes = scope.routes(reference, counted=counted or isinstance(operand, c.Count))
                sources += [_Source(route, reference.in_request) for route in routes]
            elif isinstance(found := scope.lookup(reference.text), Definition) and isinstance(found.statement, s.Term):
                inner = (source for path in found.statement.paths for source in self._sources(path, found.scope))
                sources += [_Source(replace(route, up=route.up + found.up), theirs) for route, theirs in inner]
        return sources

    def _witness(self, test: c.Test, route: Route, flip: bool) -> Aim:
        """What one segment must be like for the test to hold of "some"."""
        predicate = test.predicate
        if route.element and is_about_value(predicate):
            passes = self.tests.predicate(predicate)
            length = test.subject.length if isinstance(test.subject, c.Prefix) else None
            return self.element(route.element, lambda value: passes(value[:length]) is (not flip), predicate)
        if route.element:
            return self.element(route.element)
        match predicate:
            case c.OneOf(names):
                aim = any_of(*(self.condition(c.Name(name.text), route.target) for name in names))
            case c.Has(condition):
                aim = self.condition(condition, route.target)
            case _:
                aim = ALWAYS
        return opposite(aim) if flip else aim

    def _some(
        self,
        sources: list[_Source],
        witness: Callable[[Route], Aim],
        earlier: bool,
        draft: Draft,
        at: Instance,
        want: bool,
    ) -> Ways:
        if want:
            for route, in_request in sources:
                for segment in self.reacher.reach(draft, at, route, in_request, earlier=earlier):
                    yield from witness(route).ways(draft, segment, True)
            return

        def disqualify(segment: Instance, route: Route) -> Ways:
            yield from witness(route).ways(draft, segment, False)
            if segment is not at and route.down:
                yield from draft.removing(segment)

        tasks = [
            partial(disqualify, segment, route)
            for route, in_request in sources
            for segment in self.reacher.existing(draft, at, route, in_request)
            if not earlier or segment.position < at.above(max(route.up - 1, 0)).position
        ]
        yield from in_turn(tasks)

    def _comparison(self, predicate: c.Compare, ours: list[_Source], scope: Scope, flip: bool) -> _Attempts:
        """Move our side to suit the other, or else the other to suit ours."""
        theirs, fetch = self._sources(predicate.other, scope), self._compiler.operands.values(predicate.other, scope)
        operator = predicate.operator
        is_date = operator in c.DATE_COMPARISONS

        def passes(value: str, others: Iterable[str]) -> bool:
            if operator in c.TEXT_COMPARISONS:
                return value in others
            convert = (lambda text: as_date(text[:8])) if is_date else as_number
            pairs = ((convert(value), convert(other)) for other in others)
            return all(None not in pair and ORDERINGS[operator](*pair) for pair in pairs)

        def among(values: Iterable[str], test: Callable[[str], Truth]) -> Callable[[Route], Aim]:
            hint = c.OneOf(tuple(c.Word(new) for value in values for new in near(value, is_date=is_date)))
            return lambda route: self.element(route.element or "", test, hint)

        def move_ours(draft: Draft, at: Instance, want: bool) -> Ways:
            others = list(fetch(at, draft.run(at)).found)
            return self._some(ours, among(others, lambda value: passes(value, others) != flip), False, draft, at, want)

        def attempts(draft: Draft, at: Instance, want: bool) -> Ways:
            if fetch(at, draft.run(at)).found:
                yield from move_ours(draft, at, want)
            values = [
                value
                for route, in_request in ours
                for segment in self.reacher.existing(draft, at, route, in_request)
                if route.element and (value := read(segment, route.element))
            ]
            if values:
                fitting = among(values, lambda other: any(passes(value, [other]) for value in values) is (want != flip))
                yield from self._some(theirs, fitting, False, draft, at, True)
            for _ in self._some(theirs, lambda route: self.element(route.element or ""), False, draft, at, True):
                yield from move_ours(draft, at, want)

        return attempts if all(source.route.element for source in (*ours, *theirs)) else no_way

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

    def _recount(self, sources: list[_Source], draft: Draft, at: Instance, _want: bool) -> Ways:
        """Fewer and fewer of what is counted, and then more and more."""
        mark = draft.mark
        for route, in_request in sources:
            for segment in reversed(self.reacher.existing(draft, at, route, in_request)):
                if route.element:
                    draft.write(segment, route.element, "")
                elif segment is not at and segment.parent:
                    draft.remove(segment)
                yield
        draft.back_to(mark)
        for source in sources:
            for _ in range(_MOST_COUNTED):
                if not self._count_one_more(draft, at, source):
                    break
                yield
        draft.back_to(mark)

    def _count_one_more(self, draft: Draft, at: Instance, source: _Source) -> bool:
        route, in_request = source
        existing = self.reacher.existing(draft, at, route, in_request)
        for segment in self.reacher.reach(draft, at, route, in_request):
            if route.element and (segment not in existing or not read(segment, route.element)):
                used = {read(other, route.element) for other in existing}
                fresh = self.element(route.element, lambda value, used=used: value not in used)  # type: ignore[misc]
                return any(True for _ in fresh.attempts(draft, segment, True))
            if segment not in existing:
                return True
        return False


def _context(key: ContextKey) -> _Attempts:
    def attempts(draft: Draft, _at: Instance, _want: bool) -> Ways:
        for value in key.choices:
            yield from draft.giving(key.name, value)

    return attempts


def _writing(draft: Draft, at: Instance, reference: str, values: Iterable[str]) -> Ways:
    for value in islice(values, _MOST_VALUES):
        yield from draft.writing(at, reference, value)
