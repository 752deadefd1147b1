"""Judge transactions with as few closures as the lessons allow: for most, with none."""

from collections.abc import Callable
from functools import lru_cache
from operator import attrgetter

from graybox.checks.describing import Describer, Verdict
from graybox.checks.gate.bounded import Bounded
from graybox.checks.gate.case import Case
from graybox.checks.gate.columns import Comparison, Values, disagreeing
from graybox.checks.gate.growing import Tree
from graybox.checks.gate.layout import Layout
from graybox.checks.gate.lessons import Lessons
from graybox.checks.gate.matcher import Matcher, Sighting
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


Examined = tuple[Run, dict[str, str] | None]
"""With the keys, unless only its tree can tell them."""


class Gate:
    """Serves the calls with one context, which supply the same kinds of thing.

    Threads can share it: whichever of them learns a thing, it is true.
    """

    def __init__(self, lessons: Lessons, matcher: Matcher, describer: Describer) -> None:
        self._lessons, self._layout, self._matcher, self._describer = lessons, lessons.layout, matcher, describer
        self._passes: Bounded[tuple[Shape, ...], Pass] = Bounded()

    def verdict(self, transaction: Transaction, supplied: Supplied) -> Verdict | None:
        """None if the transaction is left to the closures alone."""
        sighting = self._matcher.of_text(transaction.text)
        if sighting and (passed := self._passes.get(sighting[0])) and not transaction.faults:
            (keys, unchecked, comparisons), values = passed, sighting[1]
            if not (comparisons and disagreeing(comparisons, values)):
                found = {}
                for label, at in keys:
                    found[label] = values[at]
                return found, (), unchecked
        examined = self._examine(transaction, supplied, sighting)
        return self._describer.last_verdict(*examined) if examined else None

    def run(self, transaction: Transaction, supplied: Supplied) -> Run | None:
        """For its faults alone."""
        examined = self._examine(transaction, supplied, self._matcher.of_text(transaction.text))
        return examined[0] if examined else None

    def _examine(self, transaction: Transaction, supplied: Supplied, sighting: Sighting | None) -> Examined | None:
        if transaction.is_cut:
            return None
        if not sighting or (case := self._case(sighting[0])).outline.is_misplaced:
            return self._examine_misplaced(transaction, supplied)
        outline, layout, values = case.outline, self._layout, sighting[1]
        if outline.is_crowded:
            return None
        run = Run.of(layout.root.node, transaction, supplied)
        tree = Tree(outline, transaction.text.split(transaction.delimiters.terminator), run)
        if transaction.faults:
            tree.grow((outline.shapes[1].node, outline.shapes[-1].node))
            mark_envelope_faults(tree.instances[1], tree.instances[len(outline.shapes) - 1], run)
        if outline.odd:
            tree.grow(case.odd_nodes)
            check_syntax(layout.root.guide, map(tree.instances.__getitem__, outline.odd), run)
        if transaction.faults or not (case.may_pass and self._passes_whole(case, tree, values)):
            case.examine(tree, values)
        if run.faults:
            tree.grow(layout.loop_key_nodes)
        if case.keys is None:
            tree.grow(layout.key_nodes)
            return run, None
        return run, {label: values[at] for label, at in case.keys}

    def _passes_whole(self, case: Case, tree: Tree, values: Values) -> bool:
        """Whether no step need run. If so, none need for any transaction of this outline."""
        if disagreeing(case.comparisons, values):
            return False
        if (bits := self._lessons.unchecked(tree)) is None:
            case.may_pass = False
            return False
        tree.run.spared_unchecked, shapes = bits, case.outline.shapes
        if case.keys is not None and len(shapes) <= LONGEST_REMEMBERED:
            self._passes.keep(shapes, (case.keys, self._layout.bits.entries(bits), case.comparisons))
        return True

    def _examine_misplaced(self, transaction: Transaction, supplied: Supplied) -> Examined | None:
        """`Placement` makes the tree. The steps see only the segments that it placed, so those make the outline."""
        guide, delimiters = self._layout.root.guide, transaction.delimiters
        run, segments = arranged(guide, transaction, supplied)
        placed, texts, unplaced = [run.root], [], []
        for at in segments:
            if at.node:
                placed.append(at)
                texts.append(delimiters.element.join(at.values))
            else:
                unplaced.append(at)
        if not (sighting := self._matcher.of_text(delimiters.terminator.join(texts))):
            return None
        case = self._case(sighting[0])
        if case.outline.is_crowded or not case.outline.is_that_of(placed):
            return None
        unsound = sorted([*unplaced, *map(placed.__getitem__, case.outline.odd)], key=attrgetter("position"))
        mark_envelope_faults(segments[0], segments[-1], run)
        check_syntax(guide, unsound, run)
        case.examine(Tree(case.outline, texts, run), sighting[1])
        return run, None if case.keys is None else {label: sighting[1][at] for label, at in case.keys}

    def _case(self, shapes: tuple[Shape, ...]) -> Case:
        return (_kept_case if len(shapes) <= _LONGEST_KEPT_CASE else Case)(shapes, self._lessons)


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
