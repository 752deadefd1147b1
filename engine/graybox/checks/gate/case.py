"""Run the steps that may find something in transactions of one outline, and learn from those that do not."""

from typing import NamedTuple

from graybox.checks.gate.columns import Values, comparisons, disagreeing
from graybox.checks.gate.growing import Tree
from graybox.checks.gate.lessons import Lesson, Lessons
from graybox.checks.gate.outline import Outline
from graybox.checks.gate.shapes import Shape
from graybox.checks.run import Run
from graybox.checks.steps import Step
from graybox.guide.model import Node


class _Agenda(NamedTuple):
    """What to do up to the step `end`, whose facts are new, so long as no more nodes become doubtful.

    The steps that are spared leave rules `unchecked`. Each that is `due` comes with its index, and with the rules
    that those spared before it leave.
    """

    due: list[tuple[Step, int, int]]
    nodes: set[Node]
    unchecked: int
    end: int


class Case:
    """A step that reads a doubtful node is neither spared nor learned from.

    `is_as_sent` is false if the outline is that of a tree with misplaced segments, and so in another order.
    """

    def __init__(self, shapes: tuple[Shape, ...], lessons: Lessons, is_as_sent: bool) -> None:
        self.outline = outline = Outline(shapes)
        self.odd_nodes = frozenset([outline.shapes[index].node for index in outline.odd])
        self.keys = None if outline.is_misplaced else lessons.layout.keys_at(outline)
        self.comparisons = comparisons(lessons.layout.columns, outline)
        self._lessons, self._is_as_sent = lessons, is_as_sent
        self._steps = lessons.steps(outline.suspects())
        self._agendas: dict[tuple[int, frozenset[Node]], _Agenda] = {}

    def examine(self, run: Run, tree: Tree, values: Values) -> None:
        run.doubtful |= self.odd_nodes
        if self.comparisons:
            run.doubtful = run.doubtful.union(disagreeing(self.comparisons, values))
        start = 0
        while start < len(self._steps):
            start = self._follow(
                self._agendas.get((start, run.doubtful)) or self._agenda(start, run.doubtful), run, tree
            )

    def _follow(self, agenda: _Agenda, run: Run, tree: Tree) -> int:
        """Gives the step to go on from."""
        doubtful, instances = run.doubtful, run.instances
        tree.grow(agenda.nodes)
        for step, index, unchecked in agenda.due:
            step.run_on(instances[step.node], run)
            if run.doubtful is not doubtful:
                run.spared_unchecked |= unchecked
                return index + 1
        run.spared_unchecked |= agenda.unchecked
        if agenda.end < len(self._steps):
            step, lesson = self._steps[agenda.end]
            assert lesson is not None
            self._learn(step, lesson, run, tree)
        return agenda.end + 1

    def _agenda(self, start: int, doubtful: frozenset[Node]) -> _Agenda:
        outline, due, nodes, unchecked = self.outline, [], set[Node](), 0
        for index, (step, lesson) in enumerate(self._steps[start:], start):
            if step.node not in outline.indexes:
                continue
            if not (
                lesson
                and lesson.can_learn
                and doubtful.isdisjoint(lesson.nodes)
                and (self._is_as_sent or not lesson.in_order)
            ):
                due.append((step, index, unchecked))
                nodes.update(lesson.grown if lesson else (step.node, step.settles[0]))
                continue
            more = 0
            for unit in outline.units[lesson.unit]:
                if (known := lesson.unchecked.get(lesson.facts(unit, outline))) is None:
                    return _Agenda(due, nodes, unchecked, index)
                more |= known
            unchecked |= more
        agenda = self._agendas[start, doubtful] = _Agenda(due, nodes, unchecked, len(self._steps))
        return agenda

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
                later = [tree.instances[index] for index in outline.indexes[step.node] if index >= unit.end]
                step.run_on(later, run, is_resumed=True)
                return
            if facts is not None and self._is_as_sent:
                lesson.unchecked.keep(facts, self._lessons.layout.bits.of_all(run.unchecked[earlier:]))
