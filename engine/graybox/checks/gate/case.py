"""Run the steps that may find something in transactions of one outline, and learn from those that do not."""

from typing import NamedTuple

from graybox.checks.gate.columns import Values, comparisons, disagreeing
from graybox.checks.gate.growing import Tree
from graybox.checks.gate.lessons import Lesson, Lessons
from graybox.checks.gate.outline import Outline
from graybox.checks.run import Run
from graybox.checks.steps import Step
from graybox.guide.model import Node


class _Leap(NamedTuple):
    """Over steps that are known to find nothing, and to leave these rules `unchecked`."""

    to: int
    unchecked: int
    may_learn: bool = False
    """The step that it lands on has facts which are new to it."""


class Case:
    """A step that reads a doubtful node is neither spared nor learned from.

    `is_as_sent` is false if the outline is that of a tree with misplaced segments, and so in another order.
    """

    def __init__(self, outline: Outline, lessons: Lessons, *, is_as_sent: bool = True) -> None:
        self.outline = outline
        self.odd_nodes = frozenset([outline.shapes[index].node for index in outline.odd])
        self.keys = None if outline.is_misplaced else lessons.layout.keys_at(outline)
        self.comparisons = comparisons(lessons.layout.columns, outline)
        self._lessons, self._is_as_sent = lessons, is_as_sent
        self._steps = lessons.steps(outline.suspects())
        self._leaps: dict[tuple[int, frozenset[Node]], _Leap] = {}

    def examine(self, run: Run, tree: Tree, values: Values) -> None:
        run.doubtful |= self.odd_nodes
        if self.comparisons:
            run.doubtful = run.doubtful.union(disagreeing(self.comparisons, values))
        index, steps = 0, self._steps
        while index < len(steps):
            index, unchecked, may_learn = self._leaps.get((index, run.doubtful)) or self._leap(index, run.doubtful)
            run.spared_unchecked |= unchecked
            if index == len(steps):
                break
            step, lesson = steps[index]
            if lesson and may_learn:
                self._learn(step, lesson, run, tree)
            else:
                tree.grow(lesson.grown if lesson else (step.node, step.settles[0]))
                step.run_on(run.instances[step.node], run)
            index += 1

    def _leap(self, start: int, doubtful: frozenset[Node]) -> _Leap:
        outline, unchecked, index = self.outline, 0, start
        for step, lesson in self._steps[start:]:
            if step.node in outline.indexes:
                if not (lesson and lesson.can_learn and doubtful.isdisjoint(lesson.nodes)):
                    break
                if lesson.in_order and not self._is_as_sent:
                    break
                more = 0
                for unit in outline.units[lesson.unit]:
                    if (known := lesson.unchecked.get(lesson.facts(unit, outline))) is None:
                        return _Leap(index, unchecked, may_learn=True)
                    more |= known
                unchecked |= more
            index += 1
        leap = self._leaps[start, doubtful] = _Leap(index, unchecked)
        return leap

    def _learn(self, step: Step, lesson: Lesson, run: Run, tree: Tree) -> None:
        outline = self.outline
        tree.grow(lesson.grown)
        for unit in outline.units[lesson.unit]:
            facts = lesson.facts(unit, outline)
            if (known := lesson.unchecked.get(facts)) is not None:
                run.spared_unchecked |= known
                continue
            reports, earlier = run.reports, len(run.unchecked)
            step.run_on([tree.instances[index] for index in outline.within(unit, step.node)], run)
            if run.reports != reports:  # what it found may bear on its later units
                step.go_on_with(
                    [tree.instances[index] for index in outline.indexes[step.node] if index >= unit.end], run
                )
                return
            if facts is not None and self._is_as_sent:
                lesson.unchecked.keep(facts, self._lessons.layout.bits.of_all(run.unchecked[earlier:]))
