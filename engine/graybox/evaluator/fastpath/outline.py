"""A transaction's loops, worked out from its segments' shapes."""

from bisect import bisect_left
from functools import lru_cache
from itertools import accumulate
from operator import attrgetter

from graybox.evaluator.fastpath.order import membership
from graybox.evaluator.fastpath.pattern_rules import PatternRules, Suspects
from graybox.evaluator.fastpath.shapes import Shape
from graybox.evaluator.fastpath.step_inputs import is_unit
from graybox.evaluator.fastpath.units import Unit
from graybox.findings import MAX_FINDINGS
from graybox.model import Node
from graybox.tree import Instance
from graybox.x12 import Slot

LONGEST_REMEMBERED = 200
"""Segments in a row. More would hardly come again, and would take long to look up."""

_node_of, _parent_of = attrgetter("node"), attrgetter("parent")
_membership = lru_cache(maxsize=4096)(membership)


class Outline:
    """A segment goes by its index among the shapes, the root's being 0."""

    def __init__(self, shapes: tuple[Shape, ...]) -> None:
        self.shapes = shapes
        self.parents = [-1]
        self.indexes = {shapes[0].node: [0]}
        self.irregular: list[int] = []
        self.suspect_members: set[Node] = set()
        self.is_misplaced = False
        self.is_crowded = False
        """Some loop has too many segments of its own to remember, or there are more faults than a report shows."""
        self._offsets: list[int] = []
        self._units: dict[Node, list[Unit]] = {}
        self._nest()

    def whole(self) -> Unit:
        return Unit(self.shapes, 0, len(self.shapes), None)

    def units_of(self, node: Node) -> list[Unit]:
        """Made only for the loops that are asked for, and those around them."""
        if node not in self._units and node in self.indexes:
            outer = self.parents[self.indexes[node][0]]
            while outer > 0 and not self.shapes[outer].is_unit:
                outer = self.parents[outer]
            around = self.units_of(self.shapes[outer].node) if node.id else ()
            self._units[node] = [unit for each in around for unit in each.inner(node)] or [self.whole()]
        return self._units.get(node, [])

    def captured_at(self, index: int, element: str) -> int | None:
        """Where an element's value is among those captured."""
        self._offsets = self._offsets or [0, *accumulate([len(shape.captured) for shape in self.shapes])]
        captured = self.shapes[index].captured
        return self._offsets[index] + captured.index(element) if element in captured else None

    def within(self, unit: Unit, node: Node) -> list[int]:
        indexes = self.indexes.get(node, [])
        return indexes[bisect_left(indexes, unit.start) : bisect_left(indexes, unit.end)]

    def seen_from(self, unit: Unit, node: Node) -> list[int]:
        """Those in the nearest unit that has a place for the node."""
        while unit.outer and node not in unit.node.family:
            unit = unit.outer
        return self.within(unit, node)

    def is_that_of(self, placed: list[Instance]) -> bool:
        """Whether these, from the root on, are its segments in its loops."""
        is_same = list(map(_node_of, self.shapes)) == list(map(_node_of, placed))
        return is_same and list(map(placed.__getitem__, self.parents[1:])) == list(map(_parent_of, placed[1:]))

    def unmatched_nodes(self) -> frozenset[Node]:
        return frozenset([shape.node for index in self.irregular if (shape := self.shapes[index]).kind == "unmatched"])

    def suspects(self) -> Suspects:
        unmatched: list[tuple[Node, PatternRules]] = [(node, "segment") for node in self.unmatched_nodes()]
        return frozenset(unmatched + [(member, "member") for member in self.suspect_members])

    def ancestor(self, index: int, loop: Node) -> int:
        while self.shapes[index].node is not loop:
            index = self.parents[index]
        return index

    def _nest(self) -> None:
        parents, indexes = self.parents, self.indexes
        open_loops: list[tuple[int, list[Node | Slot]]] = [(0, [])]
        for index, shape in enumerate(self.shapes[1:], start=1):
            while len(open_loops) > shape.depth:
                self._close(*open_loops.pop())
            if len(open_loops) < shape.depth:  # it lies in an unlisted loop
                self.is_misplaced = True
                return
            node, (loop, members) = shape.node, open_loops[-1]
            parents.append(loop)
            if shape.kind != "clean":
                self.irregular.append(index)
                if shape.kind == "unlisted":
                    members.append(node.slot)
                    continue
            members.append(node)
            if shape.is_loop:
                open_loops.append((index, []))
            if node in indexes:
                indexes[node].append(index)
            else:
                indexes[node] = [index]
        while open_loops:
            self._close(*open_loops.pop())

    def _close(self, loop: int, members: list[Node | Slot]) -> None:
        node = self.shapes[loop].node
        if len(members) <= LONGEST_REMEMBERED:
            verdict = _membership(node, tuple(members))
        else:
            verdict = membership(node, tuple(members))
            direct = (member for member in members if isinstance(member, Node) and not is_unit(member))
            self.is_crowded |= len(list(direct)) > LONGEST_REMEMBERED or len(self.irregular) > MAX_FINDINGS
        self.suspect_members |= verdict.suspects
        self.is_misplaced |= verdict.is_misplaced
