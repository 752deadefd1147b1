"""For each step in one context, the facts on which the evaluator has found nothing."""

from collections import defaultdict
from collections.abc import Hashable
from functools import lru_cache
from operator import itemgetter

from graybox.evaluator.fastpath.bounded_dict import BoundedDict
from graybox.evaluator.fastpath.layout import Layout
from graybox.evaluator.fastpath.outline import LONGEST_REMEMBERED
from graybox.evaluator.fastpath.partial_tree import PartialTree
from graybox.evaluator.fastpath.pattern_rules import Suspects
from graybox.evaluator.fastpath.units import Unit
from graybox.evaluator.steps import RuleStep
from graybox.model import Need, Node


class CacheEntry:
    """Answers with the rules that a step leaves unchecked, as bits, or with None if it may find something.

    To learn the answer for new facts it runs the step once, on a tree of just that unit and those around it.
    """

    def __init__(self, step: RuleStep, layout: Layout, supplied: frozenset[Need]) -> None:
        self._step, self._bits = step, layout.bits
        self._inputs = inputs = layout.inputs[step]
        self.unit, self.nodes = inputs.unit, inputs.nodes
        # Any segment may tell which request it is that a transaction answers.
        self.grown = layout.root.node.family if "request" in inputs.needs & supplied else inputs.nodes | inputs.way
        self._can_learn = supplied.isdisjoint(inputs.needs) and not inputs.is_opaque
        self._pick = itemgetter(*inputs.nodes)
        self._answers: BoundedDict[Hashable, int | None] = BoundedDict()

    def unchecked_in_all(self, tree: PartialTree) -> int | None:
        """For a step whose segment was sent."""
        if not self._can_learn:
            return None
        bits = 0
        for unit in tree.outline.units_of(self.unit):
            if (more := self.unchecked_in(unit, tree)) is None:
                return None
            bits |= more
        return bits

    def unchecked_in(self, unit: Unit, tree: PartialTree) -> int | None:
        if not self._can_learn:
            return None if tree.outline.within(unit, self._step.node) else 0
        facts = self._pick(unit.view)
        if in_order := self._inputs.in_order:
            facts = facts, (shapes := unit.in_order(in_order))
            if len(shapes) > LONGEST_REMEMBERED:
                return None
        try:
            return self._answers[facts]
        except KeyError:
            return self._answers.keep(facts, self._learn(tree.of_unit(unit)))

    def _learn(self, tree: PartialTree) -> int | None:
        run = tree.run
        tree.grow(self._inputs.way)
        self._step.run_on(run.instances.get(self._step.node, ()), run)
        run.release()
        return None if run.faults or run.doubtful else self._bits.of_all(run.unchecked)


class RuleCache:
    def __init__(self, layout: Layout, supplied: frozenset[Need]) -> None:
        self.layout = layout
        self._entries = {step: CacheEntry(step, layout, supplied) for step in layout.inputs}
        self._of_unit: dict[Node, list[CacheEntry]] = defaultdict(list)
        for entry in self._entries.values():
            self._of_unit[entry.unit].append(entry)
        self._whole_units: BoundedDict[Hashable, int] = BoundedDict()
        self.steps = lru_cache(maxsize=256)(self._steps)

    def unchecked(self, unit: Unit, tree: PartialTree) -> int | None:
        """As bits, the rules left unchecked in a unit and those inside it. None if a step may find something."""
        bits, shapes = 0, tree.outline.shapes
        for entry in self._of_unit.get(unit.node, ()):
            if (more := entry.unchecked_in(unit, tree)) is None:
                return None
            bits |= more
        for start, end in unit.inner_spans():
            key = unit.setting, shapes[start:end]
            if (more := self._whole_units.get(key)) is None:
                if (more := self.unchecked(Unit(shapes, start, end, unit), tree)) is None:
                    return None
                if end - start <= LONGEST_REMEMBERED:
                    self._whole_units.keep(key, more)
            bits |= more
        return bits

    def _steps(self, suspects: Suspects) -> list[tuple[RuleStep, CacheEntry | None]]:
        """In order, without the steps that the patterns have settled."""
        return [
            (step, self._entries.get(step))
            for step, settled_by in self.layout.settled_by.items()
            if settled_by is None or (step.settles[0], settled_by) in suspects
        ]
