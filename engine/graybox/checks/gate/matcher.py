"""Turn a transaction's text into its segments' shapes, without splitting it."""

import re

from graybox.checks.gate.bounded import Bounded
from graybox.checks.gate.order import variants_after
from graybox.checks.gate.shapes import Shape, Shapes, Wanted
from graybox.checks.gate.stretches import Stretch
from graybox.checks.tree import Instance
from graybox.guide.model import Node
from graybox.guide.scope import Scope
from graybox.x12.delimiters import Delimiters
from graybox.x12.envelopes import value_at

Sighting = tuple[tuple[Shape, ...], list[str]]
"""The root's shape and then each segment's, and the values that they keep."""

_Guesses = tuple[int, Bounded[str, Stretch]]
"""Stretches by so many of a segment's first characters. Their patterns tell whether the guess was right."""

_NO_GUESSES: _Guesses = (0, Bounded())
_ID_LENGTH = 3


class Matcher:
    """For one guide and one set of delimiters. Each pattern is compiled when a segment first needs it."""

    def __init__(self, root: Scope, delimiters: Delimiters, wanted: Wanted) -> None:
        self._delimiters = delimiters
        self._find_end = re.compile(delimiters.segment_end).search
        self._shapes = {scope.node: Shapes(scope, n, delimiters, wanted) for n, scope in enumerate(root.walk())}
        self._stretches: dict[Node, Stretch] = {}
        self._first = self._stretch(root.node)
        self._guesses: dict[Node, dict[str, _Guesses]] = {node: {} for node in self._shapes}
        """By the node of the segment before, and then by segment id."""

    def of_text(self, text: str) -> Sighting | None:
        """None if some segment is out of order, or is not in the guide."""
        text += self._delimiters.terminator
        shapes: list[Shape] = []
        values: list[str] = []
        position, end, guesses = 0, len(text), self._guesses
        stretch: Stretch | None = self._first
        last = self._first.node
        while True:
            if stretch and (match := stretch.match(text, position)):
                if not (piece := stretch.pieces.get(match.group(*stretch.facts)) or stretch.piece(match)):
                    return None
                if piece.tested:
                    piece = stretch.tested(piece, match)
                shapes += piece.shapes
                for group in piece.kept:
                    values.append(match[group])
                last, position = piece.last, match.end()
            else:
                stop = self._find_end(text, position)
                if not (stop and (node := self._node_after(last, text[position : stop.start()]))):
                    return None
                if not (stretch and stretch.node is node):
                    stretch = self._guess(last, text, position, node)
                    continue
                shapes.append(self._shapes[node].odd)
                last, position = node, stop.end()
            if position == end:
                return tuple(shapes), values
            length, stretches = guesses[last].get(text[position : position + _ID_LENGTH], _NO_GUESSES)
            stretch = stretches.get(text[position : position + length])

    def of_instances(self, instances: list[Instance]) -> Sighting:
        """For a tree that `Placement` made."""
        separator, terminator = self._delimiters.element, self._delimiters.terminator
        shapes: list[Shape] = []
        values: list[str] = []
        for at in instances:
            assert at.node is not None
            stretch = self._stretches.get(at.node) or self._stretch(at.node)
            match = stretch.match(separator.join(at.values) + terminator * bool(at.values))
            if match and (piece := stretch.piece(match)):
                shapes += piece.shapes
                values += map(match.group, piece.kept)
            else:
                shapes.append(self._shapes[at.node].odd)
        return tuple(shapes), values

    def _node_after(self, last: Node, segment: str) -> Node | None:
        values, scope = self._delimiters.elements(segment), self._shapes[last].scope
        if not (values and (variants := variants_after(scope, values[0]))):
            return None
        return variants.get(value_at(values, scope.guide.standard.segments[values[0]].qualifier or 1)) or variants.get(
            None
        )

    def _guess(self, last: Node, text: str, position: int, node: Node) -> Stretch:
        """The node's stretch, which is noted as the guess for the next segment that starts alike."""
        qualifiers = variants_after(self._shapes[last].scope, node.id)
        length = max(len(variant.label) + 1 if qualifier else 0 for qualifier, variant in qualifiers.items())
        length = min(length, len(f"{node.id}*BLT"))  # any more would be data
        _, stretches = self._guesses[last].setdefault(text[position : position + _ID_LENGTH], (length, Bounded()))
        return stretches.keep(text[position : position + length], self._stretch(node))

    def _stretch(self, node: Node) -> Stretch:
        return self._stretches.get(node) or self._stretches.setdefault(node, Stretch(node, self._shapes))
