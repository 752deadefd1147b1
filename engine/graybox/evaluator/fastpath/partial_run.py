"""Find the faults of a transaction that has no cached verdict, with as small a tree and as few steps as will do."""

from functools import lru_cache

from graybox.evaluator.fastpath.matcher import Matcher, Scan
from graybox.evaluator.fastpath.partial_tree import PartialTree
from graybox.evaluator.fastpath.plan import Plan
from graybox.evaluator.fastpath.rule_cache import RuleCache
from graybox.evaluator.fastpath.shapes import Shape
from graybox.evaluator.run import Run, Supplied, arranged
from graybox.evaluator.syntax import check_syntax, mark_envelope_faults
from graybox.tree import report_unlisted
from graybox.x12 import Transaction

PartialRun = tuple[Run, Plan, list[str]]
"""The last are the values that the patterns captured."""

_LONGEST_CACHED_PLAN = 64
_LONG_TEXT = 1_000_000  # with a misplaced segment in so much, the evaluator alone takes less memory
_cached_plan = lru_cache(maxsize=4096)(Plan)  # shared by all fast paths, since a plan takes several kilobytes


class PartialRunner:
    def __init__(self, rule_cache: RuleCache, matcher: Matcher) -> None:
        self._rule_cache, self._layout, self._matcher = rule_cache, rule_cache.layout, matcher
        self._guide = rule_cache.layout.root.guide

    def examine(self, transaction: Transaction, supplied: Supplied, scan: Scan | None) -> PartialRun | None:
        """None if the transaction is left to the evaluator alone."""
        if transaction.is_cut:
            return None
        if not scan or (plan := self._plan(scan[0])).outline.is_misplaced:
            return self._examine_misplaced(transaction, supplied) if len(transaction.text) < _LONG_TEXT else None
        if (outline := plan.outline).is_crowded:
            return None
        run = Run.of(self._guide.root, transaction, supplied)
        tree = PartialTree(outline, transaction.text.split(transaction.delimiters.terminator), run)
        irregular = []
        for index in outline.irregular:
            irregular.append(at := tree.instance(index))
            if at.node is None:
                report_unlisted(self._guide, at, run)
        if transaction.faults:
            mark_envelope_faults(tree.instance(1), tree.instance(len(outline.shapes) - 1), run)
        if irregular:
            check_syntax(self._guide, irregular, run)
        plan.examine(tree, scan[1])
        if plan.keys is None:
            tree.grow(self._layout.key_nodes)
        if run.faults and self._layout.loop_key_nodes:
            tree.grow(self._layout.loop_key_nodes)
        return run, plan, scan[1]

    def _examine_misplaced(self, transaction: Transaction, supplied: Supplied) -> PartialRun | None:
        """`place` makes the tree. The steps see only the segments that it placed, so those make the outline."""
        run, segments = arranged(self._guide, transaction, supplied)
        delimiters, placed, texts, irregular = transaction.delimiters, [run.root], [], []
        for at in segments:
            if at.node:
                placed.append(at)
                texts.append(delimiters.element.join(at.values))
            else:
                irregular.append(at)
        if not (scan := self._matcher.of_text(delimiters.terminator.join(texts))):
            return None
        plan = self._plan(scan[0])
        if plan.outline.is_crowded or not plan.outline.is_that_of(placed):
            return None
        irregular += map(placed.__getitem__, plan.outline.irregular)
        mark_envelope_faults(segments[0], segments[-1], run)
        check_syntax(self._guide, sorted(irregular, key=lambda at: at.position), run)
        plan.examine(PartialTree(plan.outline, texts, run), scan[1])
        return run, plan, scan[1]

    def _plan(self, shapes: tuple[Shape, ...]) -> Plan:
        return (_cached_plan if len(shapes) <= _LONGEST_CACHED_PLAN else Plan)(shapes, self._rule_cache)
