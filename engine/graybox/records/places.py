"""Each segment's place in a guide. Most transactions have the same segments as an earlier one, and so its places."""

from typing import NamedTuple

from graybox.model import Guide, Node
from graybox.tree import Instance, Tree, place
from graybox.x12 import Transaction

_MOST_REMEMBERED = 50_000
"""Segments, in all the transactions whose places are kept."""
_LONGEST_REMEMBERED = 500


class Place(NamedTuple):
    """`node` is None if the guide has no place. `parent` is the position of the loop around it, or 0 at the top."""

    position: int
    node: Node | None
    parent: int


class Placer:
    def __init__(self, guide: Guide) -> None:
        self._guide = guide
        self._qualifiers: dict[str, set[int]] = {}
        for node in guide.root.walk():
            if node.qualifier:
                self._qualifiers.setdefault(node.id, set()).add(node.table.qualifier or 1)
        self._remembered: dict[tuple[str | None, ...], list[Place]] = {}
        self._size = 0

    def places(self, transaction: Transaction, segments: list[list[str]]) -> list[Place]:
        if len(segments) > _LONGEST_REMEMBERED:
            return self._placed(transaction, len(segments))[0]
        labels = self._labels(segments)
        if (places := self._remembered.get(labels)) is None:
            places, is_sound = self._placed(transaction, len(segments))
            if self._size > _MOST_REMEMBERED:
                self._remembered, self._size = {}, 0
            if is_sound:
                self._remembered[labels] = places
                self._size += len(places)
        return places

    def _labels(self, segments: list[list[str]]) -> tuple[str | None, ...]:
        """The ids and qualifiers, which are all that decides where a sound transaction's segments go."""
        labels: list[str | None] = []
        qualifiers = self._qualifiers
        for values in segments:
            labels.append(values[0])
            for position in qualifiers.get(values[0], ()):
                labels.append(values[position] if position < len(values) else None)
        return tuple(labels)

    def _placed(self, transaction: Transaction, length: int) -> tuple[list[Place], bool]:
        """And whether every segment was where it belongs."""
        tree = Tree(Instance(self._guide.root, [], 0, None, transaction.delimiters), transaction)
        places = [
            Place(one.position, one.node, one.parent.position if one.parent else 0) for one in place(self._guide, tree)
        ]
        tree.release()
        # Placing stops after too many errors.
        places += (Place(position, None, 0) for position in range(len(places) + 1, length + 1))
        return places, not tree.faults
