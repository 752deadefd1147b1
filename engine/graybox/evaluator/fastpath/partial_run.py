"""Find the faults of a transaction that has no pass, with as small a tree and as few steps as will do."""

from functools import lru_cache

from graybox.evaluator.fastpath.matcher import Matcher, Sighting
from graybox.evaluator.fastpath.partial_tree import PartialTree
from graybox.evaluator.fastpath.plan import Plan
from graybox.evaluator.fastpath.rule_cache import RuleCache
from graybox.evaluator.fastpath.shapes import Shape
from graybox.evaluator.run import Run, Supplied, arranged
from graybox.evaluator.syntax import check_syntax, mark_envelope_faults
from graybox.tree import report_unlisted
from graybox.x12 import Transaction

PartialRun = tuple[Run, Plan, list[str]]
"""With the values kept."""

_LONGEST_KEPT_CASE = 64
_LONG_TEXT = 1_000_000  # with a misplaced segment in so much, the closures alone take less memory
_kept_case = lru_cache(maxsize=4096)(Plan)  # one for all fast_paths, since a case takes several kilobytes


class PartialRunner:
    def __init__(self, rule_cache: RuleCache, matcher: Matcher) -> None:
        self._rule_cache, self._layout, self._matcher = rule_cache, rule_cache.layout, matcher
        self._guide = rule_cache.layout.root.guide

    def examine(self, transaction: Transaction, supplied: Supplied, sighting: Sighting | None) -> PartialRun | None:
        """None if the transaction is left to the closures alone."""
        if transaction.is_cut:
            return None
        if not sighting or (case := self._case(sighting[0])).outline.is_misplaced:
            return self._examine_misplaced(transaction, supplied) if len(transaction.text) < _LONG_TEXT else None
        if (outline := case.outline).is_crowded:
            return None
        run = Run.of(self._guide.root, transaction, supplied)
        tree = PartialTree(outline, transaction.text.split(transaction.delimiters.terminator), run)
        unsound = []
        for index in outline.unsound:
            unsound.append(at := tree.instance(index))
            if at.node is None:
                report_unlisted(self._guide, at, run)
        if transaction.faults:
            mark_envelope_faults(tree.instance(1), tree.instance(len(outline.shapes) - 1), run)
        if unsound:
            check_syntax(self._guide, unsound, run)
        case.examine(tree, sighting[1])
        if case.keys is None:
            tree.grow(self._layout.key_nodes)
        if run.faults and self._layout.loop_key_nodes:
            tree.grow(self._layout.loop_key_nodes)
        return run, case, sighting[1]

    def _examine_misplaced(self, transaction: Transaction, supplied: Supplied) -> PartialRun | None:
        """`place` makes the tree. The steps see only the segments that it placed, so those make the outline."""
        run, segments = arranged(self._guide, transaction, supplied)
        delimiters, placed, texts, unsound = transaction.delimiters, [run.root], [], []
        for at in segments:
            if at.node:
                placed.append(at)
                texts.append(delimiters.element.join(at.values))
            else:
                unsound.append(at)
        if not (sighting := self._matcher.of_text(delimiters.terminator.join(texts))):
            return None
        case = self._case(sighting[0])
        if case.outline.is_crowded or not case.outline.is_that_of(placed):
            return None
        unsound += map(placed.__getitem__, case.outline.unsound)
        mark_envelope_faults(segments[0], segments[-1], run)
        check_syntax(self._guide, sorted(unsound, key=lambda at: at.position), run)
        case.examine(PartialTree(case.outline, texts, run), sighting[1])
        return run, case, sighting[1]

    def _case(self, shapes: tuple[Shape, ...]) -> Plan:
        return (_kept_case if len(shapes) <= _LONGEST_KEPT_CASE else Plan)(shapes, self._rule_cache)
