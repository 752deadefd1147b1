"""Build only as much of a transaction's tree as the steps that must run will read."""

from collections.abc import Iterable

from graybox.checks.gate.outline import Outline
from graybox.checks.run import Run
from graybox.checks.tree import Instance
from graybox.guide.model import Node


class Tree:
    """`instances` go by their index in the outline. Of any node, the tree has all or none."""

    def __init__(self, outline: Outline, run: Run, instances: dict[int, Instance] | None = None) -> None:
        self.instances = instances or {0: run.root}
        self._outline, self._run = outline, run
        self._segments: list[str] = []

    def grow(self, nodes: Iterable[Node]) -> None:
        sent, grown = self._outline.indexes, self._run.instances
        for node in nodes:
            if node not in grown and node in sent:
                self._add(node)

    def _add(self, node: Node) -> None:
        outline, instances, delimiters = self._outline, self.instances, self._run.root.delimiters
        indexes = outline.indexes[node]
        if (loop := outline.parents[indexes[0]]) not in instances:
            self._add(outline.shapes[loop].node)
        self._segments = self._segments or self._run.transaction.text.split(delimiters.terminator)
        added = self._run.instances[node] = []
        for index in indexes:
            parent = instances[outline.parents[index]]
            instance = Instance(node, delimiters.elements(self._segments[index - 1]), index, parent, delimiters)
            siblings = parent.members.setdefault(node, [])
            siblings.append(instance)
            instance.ordinal, instance.is_void = len(siblings), parent.is_void
            instances[index] = instance
            added.append(instance)
