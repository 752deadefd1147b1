"""What the gate has learned of each step, in one context: the facts on which it finds nothing."""

from collections import defaultdict
from collections.abc import Hashable
from functools import lru_cache
from operator import itemgetter

from graybox.checks.gate.bounded import Bounded
from graybox.checks.gate.layout import Layout
from graybox.checks.gate.outline import LONGEST_REMEMBERED, Outline, Unit
from graybox.checks.gate.reading import Reading
from graybox.checks.gate.screened import Suspects
from graybox.checks.steps import Step
from graybox.guide.model import Node
from graybox.guide.needs import Need


class Lesson:
    """`unchecked` has, for facts on which the step found nothing, the rules that it left unchecked, as bits."""

    def __init__(self, reading: Reading, root: Node, supplied: frozenset[Need]) -> None:
        self.unit, self.in_order = reading.unit, reading.in_order
        self.can_learn = supplied.isdisjoint(reading.needs) and not reading.takes_in_every_value
        self.unchecked: Bounded[Hashable, int] = Bounded()
        self.nodes = reading.nodes
        self.grown = list(root.walk()) if "request" in reading.needs & supplied else reading.nodes | reading.on_the_way
        """What the tree needs for the step. Any segment may tell which request it is that is answered."""
        self._pick = itemgetter(*reading.nodes)

    def facts(self, unit: Unit, outline: Outline) -> Hashable:
        """None if they are too many to remember."""
        picked: Hashable = self._pick(unit.view)
        if not self.in_order:
            return picked or ()
        shapes = unit.in_order(self.in_order, outline.shapes)
        return (picked, shapes) if len(shapes) <= LONGEST_REMEMBERED else None


class Lessons:
    def __init__(self, layout: Layout, supplied: frozenset[Need]) -> None:
        self.layout = layout
        self._lessons = {step: Lesson(reading, layout.root.node, supplied) for step, reading in layout.readings.items()}
        self._of_unit: dict[Node, list[tuple[Node, Lesson]]] = defaultdict(list)
        for step, lesson in self._lessons.items():
            self._of_unit[lesson.unit].append((step.node, lesson))
        self._whole_units: Bounded[Hashable, int] = Bounded()
        self.steps = lru_cache(maxsize=256)(self._steps)

    def unchecked(self, outline: Outline) -> int | None:
        """As bits, if every step that is not screened is known to find nothing."""
        bits, shapes = 0, outline.shapes
        for node, units in outline.units.items():
            for unit in units:
                is_small = unit.outer and unit.end - unit.start <= LONGEST_REMEMBERED
                key = (unit.outer.setting, shapes[unit.start : unit.end]) if unit.outer and is_small else None
                if (more := self._whole_units.get(key)) is None:
                    if (more := self._unchecked_in(node, unit, outline)) is None:
                        return None
                    if key:
                        self._whole_units.keep(key, more)
                bits |= more
        return bits

    def _unchecked_in(self, node: Node, unit: Unit, outline: Outline) -> int | None:
        bits = 0
        for judged_at, lesson in self._of_unit.get(node, ()):
            if (more := lesson.unchecked.get(lesson.facts(unit, outline))) is not None:
                bits |= more
            elif outline.within(unit, judged_at):
                return None
        return bits

    def _steps(self, suspects: Suspects) -> list[tuple[Step, Lesson | None]]:
        """In order, without the screened steps that have nothing to suspect."""
        return [
            (step, self._lessons.get(step))
            for step, screen in self.layout.screens.items()
            if screen is None or (step.node, screen) in suspects
        ]
