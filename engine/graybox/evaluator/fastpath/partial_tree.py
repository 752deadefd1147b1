"""Build only as much of a transaction's tree as the steps that must run will read."""

from collections.abc import Iterable

from graybox.evaluator.fastpath.outline import Outline
from graybox.evaluator.fastpath.units import Unit
from graybox.evaluator.run import Run
from graybox.model import Node
from graybox.tree import Instance


class PartialTree:
    """If it holds one instance of a segment or loop, it holds them all, so counts stay right.

    `segments` are the outline's, as text. Given a `unit`, it leaves out the other passes of that and of outer loops.
    """

    __slots__ = ("_instances", "_segments", "_unit", "outline", "run")

    def __init__(self, outline: Outline, segments: list[str], run: Run, unit: Unit | None = None) -> None:
        self.outline, self._segments, self.run, self._unit = outline, segments, run, unit
        self._instances = {0: run.root}

    def of_unit(self, unit: Unit) -> "PartialTree":
        """A new one, with a run of its own."""
        run = Run.of(self.outline.shapes[0].node, self.run.transaction, self.run.supplied)
        return PartialTree(self.outline, self._segments, run, unit)

    def grow(self, nodes: Iterable[Node]) -> None:
        grown = self.run.instances
        for node in nodes:
            if node not in grown:
                self._add(node)

    def instance(self, index: int) -> Instance:
        """That of an unlisted segment is new each time, and no member of its loop."""
        shapes, delimiters = self.outline.shapes, self.run.root.delimiters
        if shapes[index].kind == "unlisted":
            loop = self.instance(self.outline.parents[index])
            return Instance(None, delimiters.elements(self._segments[index - 1]), index, loop, delimiters)
        if index not in self._instances:
            self._add(shapes[index].node)
        return self._instances[index]

    def _add(self, node: Node) -> None:
        outline, instances, delimiters = self.outline, self._instances, self.run.root.delimiters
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
