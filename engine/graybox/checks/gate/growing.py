"""Build only as much of a transaction's tree as the steps that must run will read."""

from collections.abc import Iterable

from graybox.checks.gate.outline import Outline, Unit
from graybox.checks.run import Run
from graybox.checks.tree import Instance
from graybox.guide.model import Node


class Tree:
    """Of any node it has all instances or none. `instances` go by their index in the outline.

    `segments` are the outline's, as text. Given a `unit`, it leaves out the other passes of that and of outer loops.
    """

    __slots__ = ("_segments", "_unit", "instances", "outline", "run")

    def __init__(self, outline: Outline, segments: list[str], run: Run, unit: Unit | None = None) -> None:
        self.outline, self._segments, self.run, self._unit = outline, segments, run, unit
        self.instances = {0: run.root}

    def of_unit(self, unit: Unit) -> "Tree":
        """A new one, with a run of its own."""
        run = Run.of(self.outline.shapes[0].node, self.run.transaction, self.run.supplied)
        return Tree(self.outline, self._segments, run, unit)

    def grow(self, nodes: Iterable[Node]) -> None:
        grown = self.run.instances
        for node in nodes:
            if node not in grown:
                self._add(node)

    def _add(self, node: Node) -> None:
        outline, instances, delimiters = self.outline, self.instances, self.run.root.delimiters
        if not (indexes := outline.seen_from(self._unit, node) if self._unit else outline.indexes.get(node)):
            return
        if (loop := outline.parents[indexes[0]]) not in instances:
            self._add(outline.shapes[loop].node)
        added = self.run.instances[node] = []
        for index in indexes:
            parent = instances[outline.parents[index]]
            instance = Instance(node, delimiters.elements(self._segments[index - 1]), index, parent, delimiters)
            siblings = parent.members.setdefault(node, [])
            siblings.append(instance)
            instance.ordinal, instance.is_void = len(siblings), parent.is_void
            instances[index] = instance
            added.append(instance)
