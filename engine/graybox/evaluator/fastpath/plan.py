"""For transactions of one outline, run just the steps that may find something."""

from typing import NamedTuple

from graybox.evaluator.fastpath.comparisons import Values, comparisons, disagreeing
from graybox.evaluator.fastpath.outline import Outline
from graybox.evaluator.fastpath.partial_tree import PartialTree
from graybox.evaluator.fastpath.rule_cache import CacheEntry, RuleCache
from graybox.evaluator.fastpath.shapes import Shape
from graybox.evaluator.steps import RuleStep
from graybox.model import Node


class _Remaining(NamedTuple):
    """What is left to do, so long as no more nodes become doubtful.

    The steps that are skipped leave rules `unchecked`. Each that is `due` comes with its index, and with the rules
    that those skipped before it leave. `nodes` are what the tree needs for them.
    """

    due: list[tuple[RuleStep, int, int]]
    nodes: tuple[Node, ...]
    unchecked: int


class Plan:
    """A step that reads a node with a fault always runs, since shapes do not describe faults."""

    def __init__(self, shapes: tuple[Shape, ...], rule_cache: RuleCache) -> None:
        self.outline = outline = Outline(shapes)
        self._unmatched_nodes = outline.unmatched_nodes()
        self.keys = rule_cache.layout.keys_at(outline)
        self.comparisons = comparisons(rule_cache.layout.columns, outline)
        self.unchecked: int | None = None
        """As bits, once it is known that no step has to run unless something is doubtful."""
        self._may_pass = not (outline.irregular or outline.suspect_members or outline.is_misplaced)
        self._rule_cache = rule_cache
        self._remaining: dict[tuple[int, frozenset[Node]], _Remaining] = {}

    def examine(self, tree: PartialTree, values: Values) -> None:
        run, start = tree.run, 0
        run.doubtful |= self._unmatched_nodes
        if self.comparisons:
            run.doubtful = run.doubtful.union(disagreeing(self.comparisons, values))
        if self._may_pass and not run.doubtful:
            self.unchecked = unchecked = self._rule_cache.unchecked(self.outline.whole(), tree)
            self._may_pass = unchecked is not None
            if unchecked is not None:
                run.skipped_unchecked = unchecked
                return
        answers: dict[CacheEntry, int | None] = {}
        while True:
            doubtful = run.doubtful
            remaining = self._remaining.get((start, doubtful)) or self._steps_left(start, doubtful, tree, answers)
            tree.grow(remaining.nodes)
            for step, index, unchecked in remaining.due:
                step.run_on(run.instances[step.node], run)
                if run.doubtful is not doubtful:
                    run.skipped_unchecked, start = run.skipped_unchecked | unchecked, index + 1
                    break
            else:
                run.skipped_unchecked |= remaining.unchecked
                return

    def _steps_left(
        self, start: int, doubtful: frozenset[Node], tree: PartialTree, answers: dict[CacheEntry, int | None]
    ) -> _Remaining:
        """`answers` save a long transaction's later passes from going over its loops again."""
        due, nodes, unchecked, sent = [], set[Node](), 0, self.outline.indexes
        for index, (step, entry) in enumerate(self._rule_cache.steps(self.outline.suspects())[start:], start):
            if step.node not in sent:
                continue
            bits = None
            if entry and doubtful.isdisjoint(entry.nodes):
                if entry not in answers:
                    answers[entry] = entry.unchecked_in_all(tree)
                bits = answers[entry]
            if bits is not None:
                unchecked |= bits
            else:
                due.append((step, index, unchecked))
                nodes.update(entry.grown if entry else (step.node, step.settles[0]))
        remaining = self._remaining[start, doubtful] = _Remaining(due, tuple(nodes & sent.keys()), unchecked)
        return remaining
