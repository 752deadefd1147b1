"""Judge transactions with as few closures as the lessons allow: for most, with none."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from graybox.checks.describing import Describer, Verdict
from graybox.checks.gate.bounded import Bounded
from graybox.checks.gate.columns import Comparison, Values, comparisons, disagreeing
from graybox.checks.gate.examining import Examination
from graybox.checks.gate.growing import Tree
from graybox.checks.gate.layout import Layout
from graybox.checks.gate.lessons import Lessons
from graybox.checks.gate.matcher import Matcher
from graybox.checks.gate.outline import LONGEST_REMEMBERED, Outline
from graybox.checks.gate.segments import suits
from graybox.checks.gate.shapes import Shape
from graybox.checks.placement import arranged
from graybox.checks.run import Run, Supplied
from graybox.checks.syntax import check_syntax
from graybox.findings import Unchecked
from graybox.guide.needs import Need
from graybox.x12.delimiters import Delimiters
from graybox.x12.envelopes import Transaction

_MOST_DELIMITERS = 8
_MOST_GATES = 16


class Pass(NamedTuple):
    """The verdict on all transactions of one outline, so long as their columns are as they must be."""

    keys: list[tuple[str, int]]
    unchecked: tuple[Unchecked, ...]
    comparisons: list[Comparison]


class Gate:
    """Serves the calls with one context, which supply the same kinds of thing.

    Threads can share it: whichever of them learns a thing, it is true.
    """

    def __init__(self, layout: Layout, matcher: Matcher, describer: Describer, supplied: frozenset[Need]) -> None:
        self._layout, self._matcher, self._describer = layout, matcher, describer
        self._lessons = Lessons(layout, supplied)
        self._passes: Bounded[tuple[Shape, ...], Pass] = Bounded()

    def verdict(self, transaction: Transaction, supplied: Supplied) -> Verdict | None:
        """None if the transaction is better left to the closures alone."""
        if not (sighting := self._matcher.of_text(transaction.text)):
            return self._verdict(self._examine_misplaced(transaction, supplied))
        shapes, values = sighting
        outline = None
        passed = self._passes.get(shapes) or self._pass(outline := Outline(shapes), values)
        if passed and not transaction.faults:
            keys, unchecked, wanted = passed
            if not (wanted and disagreeing(wanted, values)):
                found = {}
                for label, at in keys:
                    found[label] = values[at]
                return found, (), unchecked
        return self._verdict(self._examine(transaction, supplied, outline or Outline(shapes), values))

    def run(self, transaction: Transaction, supplied: Supplied) -> Run | None:
        """For its faults alone."""
        if sighting := self._matcher.of_text(transaction.text):
            return self._examine(transaction, supplied, Outline(sighting[0]), sighting[1])
        return self._examine_misplaced(transaction, supplied)

    def _verdict(self, run: Run | None) -> Verdict | None:
        return self._describer.last_verdict(run) if run else None

    def _pass(self, outline: Outline, values: Values) -> Pass | None:
        if outline.odd or outline.suspect_loops or outline.is_crowded:
            return None
        if (bits := self._lessons.unchecked(outline)) is None or (
            keys := self._layout.keys_at(outline, values)
        ) is None:
            return None
        passed = Pass(keys, self._describer.unchecked_bits.entries(bits), comparisons(self._layout.columns, outline))
        return self._passes.keep(outline.shapes, passed) if len(outline.shapes) <= LONGEST_REMEMBERED else passed

    def _examine(self, transaction: Transaction, supplied: Supplied, outline: Outline, values: Values) -> Run | None:
        if outline.is_crowded:
            return None
        if outline.is_misplaced or transaction.is_cut:
            return self._examine_misplaced(transaction, supplied)
        run = Run.of(self._layout.root.node, transaction, supplied)
        tree = Tree(outline, run)
        if transaction.faults:
            tree.grow(outline.indexes)
        tree.grow([outline.shapes[index].node for index in outline.odd])
        if outline.odd or transaction.faults:
            check_syntax(self._layout.root.guide, tree.instances, [tree.instances[index] for index in outline.odd], run)
        self._run_steps(Examination(outline, tree, run, is_in_order=True), outline, values, run)
        tree.grow(self._layout.key_nodes)
        return run

    def _examine_misplaced(self, transaction: Transaction, supplied: Supplied) -> Run | None:
        if transaction.is_cut:
            return None
        run, segments = arranged(self._layout.root.guide, transaction, supplied)
        placed = list(run.root.walk())
        shapes, values = self._matcher.of_instances(placed)
        if (outline := Outline(shapes)).is_crowded:
            return None
        odd = {placed[index] for index in outline.odd}
        unsound = [at for at in segments if at.node is None or at in odd]
        check_syntax(self._layout.root.guide, dict(enumerate(segments, start=1)), unsound, run)
        tree = Tree(outline, run, dict(enumerate(placed)))
        self._run_steps(Examination(outline, tree, run, is_in_order=False), outline, values, run)
        return run

    def _run_steps(self, examination: Examination, outline: Outline, values: Values, run: Run) -> None:
        run.doubtful.update([outline.shapes[index].node for index in outline.odd])
        if self._layout.columns:
            run.doubtful.update(disagreeing(comparisons(self._layout.columns, outline), values))
        run.spared_unchecked = examination.run_steps(self._lessons, self._describer.unchecked_bits)


def gates(layout: Layout, describer: Describer) -> Callable[[Delimiters, Supplied], Gate | None]:
    """Finds the gate for a call. Delimiters that could be data have none."""

    @lru_cache(maxsize=_MOST_DELIMITERS)
    def matcher(delimiters: Delimiters) -> Matcher:
        return Matcher(layout.root, delimiters, layout.wanted)

    @lru_cache(maxsize=_MOST_GATES)
    def gate(delimiters: Delimiters, _context: frozenset[object], supplied: frozenset[Need]) -> Gate:
        return Gate(layout, matcher(delimiters), describer, supplied)

    return lambda delimiters, supplied: (
        gate(delimiters, frozenset(supplied.context.items()), supplied.kinds) if suits(delimiters) else None
    )
