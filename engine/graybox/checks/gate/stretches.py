"""Match several segments in one call: a loop's first segment, and the members that follow it in the guide's order.

A call costs far more than a segment does. Whatever is repeated, out of that order or odd just ends the stretch.
Only its first segment may be odd.
"""

import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import islice

from graybox.checks.gate.bounded import Bounded
from graybox.checks.gate.order import variants_after
from graybox.checks.gate.screened import required_members
from graybox.checks.gate.shapes import Shapes
from graybox.checks.gate.values import optional
from graybox.guide.model import Node

_MOST_NODES = 70
"""In a larger loop only the required members are tried, since each one that is absent takes time too."""


class Piece:
    """The segments that a stretch took, and the groups that hold the values to keep.

    While any values are still to be `tested`, the shapes are not the final ones.
    """

    __slots__ = ("kept", "last", "shapes", "tested")

    def __init__(self, sent: Sequence[Shapes], match: re.Match[str], results: Sequence[Hashable] = ()) -> None:
        number, remaining = match.re.groupindex, iter(results)
        shapes, kept, tested = [], [], []
        for each in sent:
            groups = each.groups
            if match[groups.sound] is None:
                shapes.append(each.odd)
                continue
            tests = [(number[name], test) for name, test in groups.tested if match[name] is not None]
            elements = tuple([element for element, name in groups.kept.items() if match[name] is not None])
            shape = each.of((*map(match.group, groups.facts), *islice(remaining, len(tests))), elements)
            shapes.append(shape)
            kept += [number[groups.kept[element]] for element in shape.kept]
            tested += tests
        self.shapes, self.kept, self.tested = tuple(shapes), tuple(kept), () if results else tuple(tested)
        self.last = sent[-1].node


class Stretch:
    """`pieces` go by the values of the groups `facts`."""

    __slots__ = ("_head", "_marks", "facts", "match", "node", "pieces")

    def __init__(self, node: Node, shapes: Mapping[Node, Shapes]) -> None:
        head, tried = shapes[node].groups, [shapes[each] for each in _tried(node)]
        pattern = re.compile(f"(?>{head.pattern}|{head.odd_pattern}){_members(node, shapes)}")
        number = pattern.groupindex
        self.node, self.match = node, pattern.match
        self.facts = tuple(number[name] for each in tried for name in (each.groups.sound, *each.groups.facts))
        self.pieces: Bounded[Hashable, Piece] = Bounded()
        self._head, self._marks = tried[0], [(number[each.groups.sound], each) for each in tried[1:]]

    def piece(self, match: re.Match[str]) -> Piece | None:
        """None if X12 would place a segment elsewhere than the guide's order does."""
        facts = match.group(*self.facts)
        if not (piece := self.pieces.get(facts)):
            sent = self._sent(match)
            if not all(map(_follows, sent, sent[1:])):
                return None
            piece = self.pieces.keep(facts, Piece(sent, match))
        return self.tested(piece, match) if piece.tested else piece

    def tested(self, piece: Piece, match: re.Match[str]) -> Piece:
        key: tuple[Hashable, ...] = (piece,)
        for group, test in piece.tested:
            key += (test(match[group]),)
        return self.pieces.get(key) or self.pieces.keep(key, Piece(self._sent(match), match, key[1:]))

    def _sent(self, match: re.Match[str]) -> list[Shapes]:
        return [self._head, *[each for mark, each in self._marks if match[mark] is not None]]


def _members(loop: Node, shapes: Mapping[Node, Shapes]) -> str:
    return "".join(optional(shapes[node].groups.pattern + _members(node, shapes)) for node in _tried_members(loop))


def _tried_members(loop: Node) -> list[Node]:
    is_small = sum(1 for _ in loop.walk()) <= _MOST_NODES
    return [member for member in loop.members if is_small or member in required_members(loop)]


def _tried(node: Node) -> Iterator[Node]:
    yield node
    for member in _tried_members(node):
        yield from _tried(member)


@lru_cache(maxsize=4096)
def _follows(before: Shapes, after: Shapes) -> bool:
    return after.node in variants_after(before.scope, after.node.id).values()
