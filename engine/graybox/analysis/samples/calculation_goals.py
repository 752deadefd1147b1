"""The edits worth trying for a condition that calculates, or that holds a loop against its siblings.

First the draft is given what the condition reads: its operands, a loop before this one, more or fewer items to add up.
Then one element is changed, the rule's own if that will do. So a total comes to be the sum of its lines.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING

from graybox.analysis.samples.draft import Draft, Ways, cloned, has_room, in_order, node_of, put, read, siblings_of
from graybox.analysis.samples.solving import measure, near_the_solution
from graybox.evaluator import Truth, as_text
from graybox.model import expressions as e
from graybox.tree import Instance

if TYPE_CHECKING:
    from graybox.analysis.samples.condition_goals import ConditionGoals

_MOST_ELEMENTS = 16
_MOST_VALUES = 40
_MOST_ADDED = 12
_MOST_PER_ELEMENT = 2


def calculates(condition: e.Condition) -> bool:
    if not isinstance(condition, e.AnyValue):
        return isinstance(condition, e.Picked | e.ComputedThroughout | e.Overlaps)
    nodes = list(e.walk(condition))
    is_scaled = any(isinstance(node, e.Route) and node.implied_places for node in nodes)
    is_counted = any(isinstance(node, e.Count) for node in e.walk(condition.test))
    return (
        is_counted
        or any(isinstance(node, e.Calculated) for node in nodes)
        or (is_scaled and not e.is_pure(condition.test, or_plugin=True))
    )


class CalculationAttempts:
    def __init__(self, condition: e.Condition, goals: "ConditionGoals") -> None:
        self._condition, self._goals = condition, goals
        self._judge = goals.compiler.compile(condition)
        self._places = [(route.node, route.element) for route in e.routes_in(condition) if route.element]
        self._test = next(e.leaves(condition.test)) if isinstance(condition, e.AnyValue) else None
        self._sides = []
        if isinstance(condition, e.AnyValue) and isinstance(test := self._test, e.Compare | e.Within | e.Among):
            subject = condition.subject
            if isinstance(test, e.Compare) and test.of_text:
                subject = e.Converted(subject, test.others.type, test.places)
            self._sides = [goals.compiler.values(side) for side in (subject, test.others)]

    def __call__(self, draft: Draft, at: Instance, want: bool) -> Ways:
        mark = draft.mark
        yield from self._changes(draft, at, want)
        self._supply(draft, at, self._condition)
        if draft.mark > mark:
            yield
            yield from self._changes(draft, at, want)
        supplied = draft.mark
        for source in self._sources():
            for segment in reversed(self._goals.follower.existing(draft, at, source.route)):
                if (item := _repeating(segment)) and not _lies_in(at, item):
                    draft.remove(item)
                    yield
            draft.back_to(supplied)
            for added in range(_MOST_ADDED):
                if not self._add_item(draft, at, source):
                    break
                yield
                yield from () if added else self._changes(draft, at, want)
            draft.back_to(supplied)
        draft.back_to(mark)

    # Giving the draft what the condition reads.

    def _sources(self) -> list[e.Source]:
        found = (node for node in _read_here(self._condition) if isinstance(node, e.Selection))
        return [source for selection in found if selection.pick != "previous" for source in selection.sources]

    def _supply(self, draft: Draft, at: Instance, expression: e.Expression) -> None:
        follower = self._goals.follower
        match expression:
            case e.Route(element=element):
                segment = next(follower.reach(draft, at, expression), None)
                if segment and element and not read(segment, element):
                    draft.write(segment, element, self._goals.values.best(expression.node, element))
            case e.Each(selection, parts) | e.Picked(selection, parts):
                source, is_previous = selection.sources[0], selection.pick == "previous"
                if is_previous:
                    own = at.above(source.route.up - 1)
                    self._supply_at(
                        draft, next(follower.down(draft, own, source.route.down[1:]), None), source, parts[0]
                    )
                    if siblings_of(own).index(own) == 0:
                        _twin_before(draft, own)
                else:
                    self._supply_at(draft, next(follower.reach(draft, at, source.route), None), source, parts[0])
            case e.ComputedThroughout(peers) | e.Overlaps(peers):
                for child in expression.children[1:]:
                    self._supply(draft, at, child)
                if len(follower.existing(draft, at, peers)) < 2 and (item := _repeating(at)):
                    _twin_before(draft, item)
            case e.Moment(day, time, zone):
                for part in filter(None, (day, time, zone)):
                    self._supply(draft, at, part)
            case e.TermValues(term, up):
                self._supply(draft, at.above(up), term.routes[0])
            case e.InSituation() | e.AnySegment() | e.Format() | e.Lookup() | e.Count():
                pass
            case _:
                for child in expression.children:
                    self._supply(draft, at, child)

    def _supply_at(self, draft: Draft, segment: Instance | None, source: e.Source, part: e.Expression) -> None:
        if segment:
            next(self._goals.condition(source.where).ways(draft, segment, True), None)
            for expression in filter(None, (part, source.key)):
                self._supply(draft, segment, expression)

    def _add_item(self, draft: Draft, at: Instance, source: e.Source) -> bool:
        """A twin of the last that counts."""
        counts = self._goals.condition(source.where).holds
        items = [each for each in self._goals.follower.existing(draft, at, source.route) if counts(draft, each) is True]
        item = _repeating(items[-1]) if items else None
        if item and item.parent and has_room(item.parent, node_of(item)):
            draft.add(cloned(item, item.parent))
            return True
        return False

    # Changing one element.

    def _changes(self, draft: Draft, at: Instance, want: bool) -> Ways:
        if isinstance(condition := self._condition, e.Picked):
            for source, inner in zip(condition.selection.sources, condition.conditions, strict=True):
                for segment in self._goals.follower.existing(draft, at, source.route):
                    yield from self._goals.condition(inner).ways(draft, segment, want)
            return
        for segment, reference in self._elements(draft, at):
            with_value = partial(self._with, draft, at, segment, reference)
            fitting = (value for value in self._values(draft, at, segment, reference) if with_value(value)[0] is want)
            for value in list(islice(fitting, _MOST_PER_ELEMENT)):
                yield from draft.writing(segment, reference, value)

    def _elements(self, draft: Draft, at: Instance) -> list[tuple[Instance, str]]:
        """Those that the condition may read, in the order of its words. Of each, the nearest come first."""
        segments = [*in_order(draft.root), *(in_order(draft.request) if draft.request else ())]
        segments.sort(key=lambda segment: (not _lies_in(segment, at), abs(segment.position - at.position)))
        found = ((each, name) for node, name in self._places for each in segments if each.node is node)
        return list(dict.fromkeys(found))[:_MOST_ELEMENTS]

    def _values(self, draft: Draft, at: Instance, segment: Instance, reference: str) -> list[str]:
        node, values = node_of(segment), self._goals.values
        element = node.elements.get(reference)
        codes = element.codes.by_value if element and not draft.is_reckless else {}
        sides = [as_text(value) for side in self._sides for value in side(at, draft.run(at)).found]
        solved = near_the_solution(
            node.table.by_reference[reference],
            read(segment, reference) or values.best(node, reference),
            lambda value: self._with(draft, at, segment, reference, value)[1],
        )
        guesses = [*solved, *sides, *values.around(node, reference, self._test)[:_MOST_VALUES]]
        return [value for value in values.ranked(node, reference, guesses) if not codes or value in codes]

    def _with(
        self, draft: Draft, at: Instance, segment: Instance, reference: str, value: str
    ) -> tuple[Truth, Fraction | None]:
        """The condition's truth, and the gap between its sides, if the element had that value. This is no edit."""
        before = segment.values
        put(segment, reference, value)
        run = draft.run(at)
        in_order(run.root)
        truth = self._judge(at, run)
        points = [measure(next(iter(side(at, run).found), None)) for side in self._sides]
        segment.values = before
        ours, theirs = points or (None, None)
        return truth, None if ours is None or theirs is None else ours - theirs


def _read_here(expression: e.Expression) -> Iterator[e.Expression]:
    """Its nodes, but for those that are read at other segments."""
    yield expression
    if isinstance(expression, e.Each | e.Picked):
        yield expression.selection
    elif not isinstance(expression, e.Definition | e.AnySegment):
        for child in expression.children:
            yield from _read_here(child)


def _repeating(segment: Instance) -> Instance | None:
    """It, or the nearest loop around it, that may repeat."""
    while segment.parent and node_of(segment).max_use == 1:
        segment = segment.parent
    return segment if segment.parent else None


def _lies_in(segment: Instance | None, loop: Instance) -> bool:
    while segment and segment is not loop:
        segment = segment.parent
    return segment is loop


def _twin_before(draft: Draft, own: Instance) -> None:
    if own.parent and has_room(own.parent, node_of(own)):
        draft.add(cloned(own, own.parent), siblings_of(own).index(own))
