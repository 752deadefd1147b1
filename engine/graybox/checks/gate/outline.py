"""A transaction's loops and units, worked out from its segments' shapes."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable
from functools import lru_cache
from itertools import accumulate
from operator import attrgetter
from types import NoneType

from graybox.checks.gate.order import membership
from graybox.checks.gate.screened import Screen, Suspects
from graybox.checks.gate.shapes import Shape
from graybox.checks.tree import Instance
from graybox.guide.model import Node
from graybox.x12.standard import Slot

LONGEST_REMEMBERED = 200
"""Segments in a row. More would hardly come again, and would take long to look up."""


_node_of, _parent_of = attrgetter("node"), attrgetter("parent")
_membership = lru_cache(maxsize=4096)(membership)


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
        self.parents = [-1]
        self.indexes: dict[Node, list[int]] = {}
        self.units: dict[Node, list[Unit]] = {}
        self.unsound: list[int] = []
        self.suspect_loops: set[Node] = set()
        self.is_misplaced = False
        self.is_crowded = False
        self._offsets: list[int] = []
        self._nest()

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
        """Whether these, from the root on, are its segments in its loops."""
        is_same = list(map(_node_of, self.shapes)) == list(map(_node_of, placed))
        return is_same and list(map(placed.__getitem__, self.parents[1:])) == list(map(_parent_of, placed[1:]))

    def odd_nodes(self) -> frozenset[Node]:
        return frozenset([shape.node for index in self.unsound if (shape := self.shapes[index]).kind == "odd"])

    def suspects(self) -> Suspects:
        odd: list[tuple[Node, Screen]] = [(node, "segment") for node in self.odd_nodes()]
        return frozenset(odd + [(loop, "members") for loop in self.suspect_loops])

    def ancestor(self, index: int, loop: Node) -> int:
        while self.shapes[index].node is not loop:
            index = self.parents[index]
        return index

    def _nest(self) -> None:
        shapes, parents, indexes = self.shapes, self.parents, self.indexes
        unit = Unit(0, len(shapes), None)
        unit.own.append(shapes[0])
        self.units[shapes[0].node], indexes[shapes[0].node] = [unit], [0]
        open_loops: list[tuple[int, list[Node | Slot]]] = [(0, [])]
        for index, shape in enumerate(shapes[1:], start=1):
            while len(open_loops) > shape.depth:
                loop, members = open_loops.pop()
                self._close(loop, members)
                if loop == unit.start and unit.outer:
                    unit.end, unit = index, unit.outer
            node, (loop, members) = shape.node, open_loops[-1]
            parents.append(loop)
            if shape.kind != "sound":
                self.unsound.append(index)
            if len(open_loops) < shape.depth:  # it lies in an unlisted loop
                self.is_misplaced = True
                return
            if shape.kind == "unlisted":
                members.append(node.slot)
                continue
            members.append(node)
            if shape.is_loop:
                open_loops.append((index, []))
                if shape.is_unit:
                    unit = Unit(index, len(shapes), unit)
                    self.units.setdefault(node, []).append(unit)
            unit.own.append(shape)
            if node in indexes:
                indexes[node].append(index)
                self.is_crowded |= len(unit.own) > LONGEST_REMEMBERED
            else:
                indexes[node] = [index]
        for loop, members in open_loops:
            self._close(loop, members)

    def _close(self, loop: int, members: list[Node | Slot]) -> None:
        node = self.shapes[loop].node
        if (
            verdict := (_membership if len(members) <= LONGEST_REMEMBERED else membership)(node, tuple(members))
        ) != "sound":
            self.suspect_loops.add(node)
            self.is_misplaced |= verdict == "misplaced"
