"""Turn a transaction's text into its segments' shapes, without splitting it."""

import re
from collections.abc import Iterable

from graybox.evaluator.fastpath.bounded_dict import BoundedDict
from graybox.evaluator.fastpath.order import variants_after
from graybox.evaluator.fastpath.pattern_rules import required_members
from graybox.evaluator.fastpath.shapes import Shape, Shapes, Wanted
from graybox.evaluator.fastpath.stretches import Stretch
from graybox.model import Node, Scope
from graybox.x12 import Delimiters, value_at

Scan = tuple[tuple[Shape, ...], list[str]]
"""The root's shape and then each segment's, and the values that they keep."""

_Guesses = tuple[int, BoundedDict[str, Stretch]]
"""Stretches by so many of a segment's first characters. Their patterns tell whether the guess was right."""

_NO_GUESSES: _Guesses = (0, BoundedDict())
_ID_LENGTH = 3

_MOST_NODES_TRIED_AT_ONCE = 70
"""An absent segment takes time too. So in a larger guide, stretches try only those that are required or have come."""
_BETWEEN_REVIEWS = 10_000
"""Transactions. Compiling the stretches again takes about as long as it then saves on so many."""


class Matcher:
    """For one guide and one set of delimiters. Each pattern is compiled when a segment first needs it."""

    def __init__(self, root: Scope, delimiters: Delimiters, wanted: Wanted) -> None:
        self._delimiters = delimiters
        self._find_end = re.compile(delimiters.segment_end).search
        self._shapes = {scope.node: Shapes(scope, n, delimiters, wanted) for n, scope in enumerate(root.walk())}
        self._root = root.node
        self._trailer = self._shapes[root.node.members[-1]]
        is_small = len(self._shapes) <= _MOST_NODES_TRIED_AT_ONCE
        self._tried: dict[Node, Shapes] = {}
        self._try(self._shapes if is_small else (node for loop in self._shapes for node in required_members(loop)))
        self._until_review = _BETWEEN_REVIEWS

    def of_text(self, text: str) -> Scan | None:
        """None if some segment is out of order, or the guide has none with its id."""
        self._until_review -= 1
        if self._until_review <= 0:
            self._review()
        text += self._delimiters.terminator
        shapes: list[Shape] = []
        values: list[str] = []
        position, end, guesses = 0, len(text), self._guesses
        stretch: Stretch | None = self._first
        last = self._root
        while True:
            if stretch and (match := stretch.match(text, position)):
                if not (piece := stretch.pieces.get(match.group(*stretch.facts)) or stretch.new_piece(match)):
                    return None
                if piece.tested:
                    piece = stretch.tested(piece, match)
                shapes += piece.shapes
                for group in piece.captured:
                    values.append(match[group])
                last, position = piece.last, match.end()
            else:
                stop = self._find_end(text, position)
                if not (stop and (shape := self._shape_after(last, text[position : stop.start()]))):
                    return None
                if shape.kind == "unmatched" and not (stretch and stretch.node is shape.node):
                    stretch = self._guess(last, text, position, shape.node)
                    continue
                shapes.append(shape)
                last, position = shape.node, stop.end()
            if position == end:
                return tuple(shapes), values
            length, stretches = guesses[last].get(text[position : position + _ID_LENGTH], _NO_GUESSES)
            stretch = stretches.get(text[position : position + length])

    def _review(self) -> None:
        self._until_review = _BETWEEN_REVIEWS
        if fresh := set(self._stretches).difference(self._tried, [self._root]):
            self._try(fresh)

    def _try(self, nodes: Iterable[Node]) -> None:
        self._tried = self._tried | {node: self._shapes[node] for node in nodes}
        self._stretches: dict[Node, Stretch] = {}
        self._guesses: dict[Node, dict[str, _Guesses]] = {node: {} for node in self._shapes}
        """By the node of the segment before, and then by segment id."""
        self._first = self._stretch(self._root)

    def _shape_after(self, last: Node, segment: str) -> Shape | None:
        """That of the segment, unless its pattern turns out to match."""
        values = self._delimiters.elements(segment)
        if not (values and (variants := variants_after(self._shapes[last].scope.chain, values[0]))):
            return None
        other = next(iter(variants.values()))
        if node := variants.get(value_at(values, other.table.qualifier or 1)) or variants.get(None):
            return self._shapes[node].unmatched
        has_other_places = self._shapes[other].scope.parent.node.slot.index_of[other.id][1:]
        return None if other.slot.mandatory_indexes or has_other_places else self._shapes[other].unlisted

    def _guess(self, last: Node, text: str, position: int, node: Node) -> Stretch:
        """The node's stretch, which is noted as the guess for the next segment that starts alike."""
        qualifiers = variants_after(self._shapes[last].scope.chain, node.id)
        length = max(len(variant.label) + 1 if qualifier else 0 for qualifier, variant in qualifiers.items())
        length = min(length, len(f"{node.id}*BLT"))  # any more would be data
        _, stretches = self._guesses[last].setdefault(text[position : position + _ID_LENGTH], (length, BoundedDict()))
        return stretches.keep(text[position : position + length], self._stretch(node))

    def _stretch(self, node: Node) -> Stretch:
        return self._stretches.get(node) or self._stretches.setdefault(
            node, Stretch(self._shapes[node], self._tried, self._trailer)
        )
