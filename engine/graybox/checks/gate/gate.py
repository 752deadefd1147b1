"""Judge transactions with as few closures as the lessons allow: for most, with none."""

from collections.abc import Callable
from functools import lru_cache

from graybox.checks.describing import Describer, Verdict
from graybox.checks.gate.bounded import Bounded
from graybox.checks.gate.case import Case
from graybox.checks.gate.columns import Comparison, Values, disagreeing
from graybox.checks.gate.growing import Tree
from graybox.checks.gate.layout import Layout
from graybox.checks.gate.lessons import Lessons
from graybox.checks.gate.matcher import Matcher
from graybox.checks.gate.outline import LONGEST_REMEMBERED
from graybox.checks.gate.segments import suits
from graybox.checks.gate.shapes import Shape
from graybox.checks.placement import arranged
from graybox.checks.run import Run, Supplied
from graybox.checks.syntax import check_syntax, mark_envelope_faults
from graybox.findings import Unchecked
from graybox.guide.needs import Need
from graybox.x12.delimiters import Delimiters
from graybox.x12.envelopes import Transaction

_MOST_DELIMITERS = 8
_MOST_GATES = 16
_LONGEST_KEPT_CASE = 64


Pass = tuple[list[tuple[str, int]], tuple[Unchecked, ...], list[Comparison]]
"""The verdict on all transactions of one outline: where the keys are, what is unchecked, and what must still agree."""


class Gate:
    """Serves the calls with one context, which supply the same kinds of thing.

    Threads can share it: whichever of them learns a thing, it is true.
    """

    def __init__(self, lessons: Lessons, matcher: Matcher, describer: Describer) -> None:
        self._lessons, self._layout, self._matcher, self._describer = lessons, lessons.layout, matcher, describer
        self._passes: Bounded[tuple[Shape, ...], Pass] = Bounded()

    def verdict(self, transaction: Transaction, supplied: Supplied) -> Verdict | None:
        """None if the transaction is better left to the closures alone."""
        if not (sighting := self._matcher.of_text(transaction.text)):
            return self._verdict(self._examine_misplaced(transaction, supplied))
        shapes, values = sighting
        case = None
        if (passed := self._passes.get(shapes) or self._pass(case := self._case(shapes))) and not transaction.faults:
            keys, unchecked, comparisons = passed
            if not (comparisons and disagreeing(comparisons, values)):
                found = {}
                for label, at in keys:
                    found[label] = values[at]
                return found, (), unchecked
        case = case or self._case(shapes)
        return self._verdict(self._examine(transaction, supplied, case, values), case, values)

    def run(self, transaction: Transaction, supplied: Supplied) -> Run | None:
        """For its faults alone."""
        if sighting := self._matcher.of_text(transaction.text):
            return self._examine(transaction, supplied, self._case(sighting[0]), sighting[1])
        return self._examine_misplaced(transaction, supplied)

    def _verdict(self, run: Run | None, case: Case | None = None, values: Values = ()) -> Verdict | None:
        if run is None:
            return None
        keys = None if case is None or case.keys is None else {label: values[at] for label, at in case.keys}
        return self._describer.last_verdict(run, keys)

    def _case(self, shapes: tuple[Shape, ...], *, is_as_sent: bool = True) -> Case:
        return (_kept_case if len(shapes) <= _LONGEST_KEPT_CASE else Case)(shapes, self._lessons, is_as_sent)

    def _pass(self, case: Case) -> Pass | None:
        outline = case.outline
        if outline.odd or outline.suspect_loops or outline.is_crowded or case.keys is None:
            return None
        if (bits := self._lessons.unchecked(outline)) is None:
            return None
        passed = case.keys, self._layout.bits.entries(bits), case.comparisons
        return self._passes.keep(outline.shapes, passed) if len(outline.shapes) <= LONGEST_REMEMBERED else passed

    def _examine(self, transaction: Transaction, supplied: Supplied, case: Case, values: Values) -> Run | None:
        outline, layout = case.outline, self._layout
        if outline.is_crowded or transaction.is_cut:
            return None
        if outline.is_misplaced:
            return self._examine_misplaced(transaction, supplied)
        run = Run.of(layout.root.node, transaction, supplied)
        tree = Tree(outline, run)
        if transaction.faults:
            tree.grow((outline.shapes[1].node, outline.shapes[-1].node))
            mark_envelope_faults(tree.instances[1], tree.instances[len(outline.shapes) - 1], run)
        if outline.odd:
            tree.grow(case.odd_nodes)
            check_syntax(layout.root.guide, [tree.instances[index] for index in outline.odd], run)
        case.examine(run, tree, values)
        if case.keys is None:
            tree.grow(layout.key_nodes)
        if run.faults:
            tree.grow(layout.loop_key_nodes)
        return run

    def _examine_misplaced(self, transaction: Transaction, supplied: Supplied) -> Run | None:
        if transaction.is_cut:
            return None
        guide = self._layout.root.guide
        run, segments = arranged(guide, transaction, supplied)
        placed = list(run.root.walk())
        shapes, values = self._matcher.of_instances(placed)
        case = self._case(shapes, is_as_sent=False)
        if (outline := case.outline).is_crowded:
            return None
        odd = {placed[index] for index in outline.odd}
        mark_envelope_faults(segments[0], segments[-1], run)
        check_syntax(guide, [at for at in segments if at.node is None or at in odd], run)
        case.examine(run, Tree(outline, run, dict(enumerate(placed))), values)
        return run


_kept_case = lru_cache(maxsize=4096)(Case)  # one for all gates, since a case takes several kilobytes


def gates(layout: Layout, describer: Describer) -> Callable[[Delimiters, Supplied], Gate | None]:
    """Finds the gate for a call. Delimiters that could be data have none."""

    @lru_cache(maxsize=_MOST_DELIMITERS)
    def matcher(delimiters: Delimiters) -> Matcher:
        return Matcher(layout.root, delimiters, layout.wanted)

    @lru_cache(maxsize=_MOST_GATES)
    def gate(delimiters: Delimiters, _context: frozenset[object], supplied: frozenset[Need]) -> Gate:
        return Gate(Lessons(layout, supplied), matcher(delimiters), describer)

    return lambda delimiters, supplied: (
        gate(delimiters, frozenset(supplied.context.items()), supplied.kinds) if suits(delimiters) else None
    )
