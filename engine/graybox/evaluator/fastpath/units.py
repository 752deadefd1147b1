"""The whole transaction, or one pass of a loop that may repeat, as the rules that are judged there see it."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from types import NoneType

from graybox.evaluator.fastpath.shapes import Shape
from graybox.model import Node


class Unit:
    """The shapes from `start` to `end`.

    Inner units are made on demand, so that a transaction of many accounts does not keep an object for each.
    """

    __slots__ = ("_inner", "_orders", "_shapes", "_view", "end", "node", "outer", "setting", "start")

    def __init__(self, shapes: tuple[Shape, ...], start: int, end: int, outer: "Unit | None") -> None:
        self._shapes, self.start, self.end, self.outer, self.node = shapes, start, end, outer, shapes[start].node
        self._view: dict[Node, Hashable] | None = None
        self._orders: dict[frozenset[Node], tuple[Shape, ...]] = {}
        direct, starts, ends, inner_depth = [shapes[start]], [], [], 0
        for index, shape in enumerate(shapes[start + 1 : end], start + 1):
            if inner_depth:
                if shape.depth > inner_depth:
                    continue
                ends.append(index)
            inner_depth = shape.depth if shape.is_unit else 0
            if inner_depth:
                starts.append(index)
            elif shape.kind != "unlisted":
                direct.append(shape)
        self._inner = starts, [*ends, end]
        self.setting: tuple[Hashable, tuple[Shape, ...]] = (outer and outer.setting, tuple(direct))
        """The shapes of the units around it, and its own: those that lie in no inner unit."""

    def inner_spans(self) -> Iterator[tuple[int, int]]:
        return zip(*self._inner, strict=False)

    def inner(self, node: Node) -> "list[Unit]":
        shapes = self._shapes
        return [Unit(shapes, start, end, self) for start, end in self.inner_spans() if shapes[start].node is node]

    @property
    def view(self) -> dict[Node, Hashable]:
        """Its setting, by node. None stands for a segment that was not sent."""
        if (view := self._view) is None:
            view = self.outer.view.copy() if self.outer else defaultdict(NoneType)
            for shape in self.setting[1]:
                view[shape.node] = (earlier, shape) if (earlier := view.get(shape.node)) else shape
            self._view = view
        return view

    def in_order(self, nodes: frozenset[Node]) -> tuple[Shape, ...]:
        """The shapes of these nodes, also in inner units."""
        if nodes not in self._orders:
            self._orders[nodes] = tuple([shape for shape in self._shapes[self.start : self.end] if shape.node in nodes])
        return self._orders[nodes]
