"""A transaction's loops and units, worked out from its segments' shapes."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable
from itertools import accumulate
from types import NoneType

from graybox.checks.gate.order import membership
from graybox.checks.gate.screened import Screen, Suspects
from graybox.checks.gate.shapes import Shape
from graybox.checks.tree import Instance
from graybox.guide.model import Node

LONGEST_REMEMBERED = 200
"""Segments in a row. More would hardly come again, and would take long to look up."""


class Unit:
    """The shapes from `start` to `end`. Those of `own` lie in no inner unit."""

    __slots__ = ("_orders", "_setting", "_view", "end", "outer", "own", "start")

    def __init__(self, start: int, end: int, outer: "Unit | None") -> None:
        self.start, self.end, self.outer = start, end, outer
        self.own: list[Shape] = []
        self._setting: Hashable = None
        self._view: dict[Node, Hashable] | None = None
        self._orders: dict[frozenset[Node], tuple[Shape, ...]] | None = None

    @property
    def setting(self) -> Hashable:
        """Stands for all that a unit inside this one can read around it."""
        if self._setting is None:
            self._setting = (self.outer and self.outer.setting, *self.own)
        return self._setting

    @property
    def view(self) -> dict[Node, Hashable]:
        """By node, the shapes of its own and of the units around it. None if there is none."""
        if (view := self._view) is None:
            view = self.outer.view.copy() if self.outer else defaultdict(NoneType)
            for shape in self.own:
                view[shape.node] = (earlier, shape) if (earlier := view.get(shape.node)) else shape
            self._view = view
        return view

    def in_order(self, nodes: frozenset[Node], shapes: tuple[Shape, ...]) -> tuple[Shape, ...]:
        self._orders = self._orders or {}
        if nodes not in self._orders:
            self._orders[nodes] = tuple([shape for shape in shapes[self.start : self.end] if shape.node in nodes])
        return self._orders[nodes]


class Outline:
    """A segment goes by its index among the shapes, the root's being 0."""

    def __init__(self, shapes: tuple[Shape, ...]) -> None:
        self.shapes = shapes
        self.parents: list[int] = []
        self.indexes: dict[Node, list[int]] = {}
        self.units: dict[Node, list[Unit]] = {}
        self.odd: list[int] = []
        self.suspect_loops: list[Node] = []
        self.is_misplaced = False
        self.is_crowded = False
        self._offsets: list[int] = []
        for loop, members in self._nest().items():
            if (verdict := membership(shapes[loop].node, tuple(members))) != "sound":
                self.suspect_loops.append(shapes[loop].node)
                self.is_misplaced |= verdict == "misplaced"

    def kept_at(self, index: int, element: str) -> int | None:
        """Where an element's value is among those kept."""
        self._offsets = self._offsets or [0, *accumulate([len(shape.kept) for shape in self.shapes])]
        kept = self.shapes[index].kept
        return self._offsets[index] + kept.index(element) if element in kept else None

    def within(self, unit: Unit, node: Node) -> list[int]:
        indexes = self.indexes.get(node, [])
        return indexes[bisect_left(indexes, unit.start) : bisect_left(indexes, unit.end)]

    def seen_from(self, unit: Unit, node: Node) -> list[int]:
        """Those in the nearest unit that has a place for the node."""
        while unit.outer and node not in unit.own[0].node.family:
            unit = unit.outer
        return self.within(unit, node)

    def is_that_of(self, placed: list[Instance]) -> bool:
        return [shape.node for shape in self.shapes] == [at.node for at in placed] and [
            placed[index] for index in self.parents[1:]
        ] == [at.parent for at in placed[1:]]

    def suspects(self) -> Suspects:
        odd: list[tuple[Node, Screen]] = [(self.shapes[index].node, "segment") for index in self.odd]
        return frozenset(odd + [(loop, "members") for loop in self.suspect_loops])

    def ancestor(self, index: int, loop: Node) -> int:
        while self.shapes[index].node is not loop:
            index = self.parents[index]
        return index

    def _nest(self) -> dict[int, list[Node]]:
        """Gives each loop's members."""
        shapes, parents, indexes = self.shapes, self.parents, self.indexes
        members: dict[int, list[Node]] = {-1: []}
        open_loops = {-1: -1}
        unit, unit_depth = None, -1
        for index, shape in enumerate(shapes):
            node, depth = shape.node, shape.depth
            while unit and depth <= unit_depth:
                unit.end, unit = index, unit.outer
                unit_depth = unit.own[0].depth if unit else -1
            parents.append(parent := open_loops[depth - 1])
            members[parent].append(node)
            if shape.is_loop:
                open_loops[depth], members[index] = index, []
                if shape.is_unit:
                    unit, unit_depth = Unit(index, len(shapes), unit), depth
                    self.units.setdefault(node, []).append(unit)
            assert unit is not None
            unit.own.append(shape)
            if node in indexes:
                indexes[node].append(index)
                self.is_crowded |= len(unit.own) > LONGEST_REMEMBERED
            else:
                indexes[node] = [index]
            if shape.is_odd:
                self.odd.append(index)
        del members[-1]
        return members
