"""Run the steps that may find something in a transaction, and learn from those that do not."""

from graybox.checks.gate.growing import Tree
from graybox.checks.gate.lessons import Lesson, Lessons
from graybox.checks.gate.outline import Outline, Unit
from graybox.checks.run import Run
from graybox.checks.steps import Step
from graybox.checks.unchecked import UncheckedBits


class Examination:
    """A step that reads a node in `run.doubtful` is neither spared nor learned from.

    `is_in_order` is false if the outline was made from a tree with misplaced segments, and so is not as they were sent.
    """

    def __init__(self, outline: Outline, tree: Tree, run: Run, *, is_in_order: bool) -> None:
        self._outline, self._tree, self._run = outline, tree, run
        self._is_in_order = is_in_order

    def run_steps(self, lessons: Lessons, unchecked: UncheckedBits) -> int:
        """Gives the rules that the steps which were spared leave unchecked, as bits."""
        outline, run = self._outline, self._run
        sent, doubtful, bits = outline.indexes, run.doubtful, 0
        for step, lesson in lessons.steps(outline.suspects()):
            if step.node not in sent:
                continue
            if lesson is None:
                self._tree.grow((step.node, step.settles[0]))
                step.run_on(run.instances[step.node], run)
            elif not (lesson.can_learn and doubtful.isdisjoint(lesson.nodes)) or (
                lesson.in_order and not self._is_in_order
            ):
                self._tree.grow(sent if lesson.needs_whole_tree else lesson.nodes)
                step.run_on(run.instances[step.node], run)
            else:
                for unit in outline.units[lesson.unit]:
                    if (known := lesson.unchecked.get(lesson.facts(unit, outline))) is not None:
                        bits |= known
                    elif not self._learn(step, lesson, unit, unchecked):
                        break
        return bits

    def _learn(self, step: Step, lesson: Lesson, unit: Unit, unchecked: UncheckedBits) -> bool:
        """False if the step found something. That may bear on its later units, so it has then been run on them all."""
        outline, run, instances = self._outline, self._run, self._tree.instances
        self._tree.grow(lesson.nodes)
        reports, earlier = run.reports, len(run.unchecked)
        step.run_on([instances[index] for index in outline.within(unit, step.node)], run)
        if run.reports != reports:
            step.go_on_with([instances[index] for index in outline.indexes[step.node] if index >= unit.end], run)
            return False
        if self._is_in_order and (facts := lesson.facts(unit, outline)) is not None:
            lesson.unchecked.keep(facts, unchecked.of_all(run.unchecked[earlier:]))
        return True
