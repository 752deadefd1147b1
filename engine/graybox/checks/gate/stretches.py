"""Match several segments in one call: a loop's first segment, and the members that follow it in the guide's order.

A call costs far more than a segment does. Whatever is repeated, out of that order or faulty just ends the stretch.
"""

import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import islice, pairwise

from graybox.checks.gate.bounded import Bounded
from graybox.checks.gate.order import variants_after
from graybox.checks.gate.screened import required_members
from graybox.checks.gate.shapes import Shapes
from graybox.checks.gate.values import optional
from graybox.guide.model import Node

_MOST_NODES = 40
"""In a larger loop only the required members are tried, since each one that is absent takes time too."""


class Piece:
    """The segments that a stretch took. While any are `tested`, their shapes wait for the results."""

    __slots__ = ("by_results", "kept", "last", "shapes", "tested")

    def __init__(self, sent: Sequence[Shapes], match: re.Match[str], results: Sequence[Hashable] = ()) -> None:
        number, remaining = match.re.groupindex, iter(results)
        shapes, kept, tested = [], [], []
        for each in sent:
            groups = each.groups
            tests = [(number[name], test) for name, test in groups.tested if match[name] is not None]
            shape = each.of((*map(match.group, groups.facts), *islice(remaining, len(tests))))
            shapes.append(shape)
            kept += [number[groups.kept[element]] for element in shape.kept]
            tested += tests
        self.shapes, self.kept, self.tested = tuple(shapes), tuple(kept), () if results else tuple(tested)
        self.last = sent[-1].node
        self.by_results: Bounded[Hashable, Piece] = Bounded()


class Stretch:
    def __init__(self, node: Node, shapes: Mapping[Node, Shapes]) -> None:
        self.node, self._shapes = node, shapes
        self._nodes = list(_tried(node))
        pattern = re.compile(self._pattern(node))
        self.match = pattern.match
        names = (name for each in self._nodes for name in (shapes[each].groups.sent, *shapes[each].groups.facts))
        self._facts = tuple(pattern.groupindex[name] for name in names)
        self._pieces: Bounded[Hashable, Piece] = Bounded()

    def piece(self, match: re.Match[str]) -> Piece | None:
        """None if X12 would place a segment elsewhere than the guide's order does."""
        facts = match.group(*self._facts)
        if not (piece := self._pieces.get(facts)):
            sent = self._sent(match)
            if not all(_follows(*pair) for pair in pairwise(sent)):
                return None
            piece = self._pieces.keep(facts, Piece(sent, match))
        if not piece.tested:
            return piece
        results: tuple[Hashable, ...] = ()
        for group, test in piece.tested:
            results += (test(match[group]),)
        return piece.by_results.get(results) or piece.by_results.keep(results, Piece(self._sent(match), match, results))

    def _sent(self, match: re.Match[str]) -> list[Shapes]:
        return [each for node in self._nodes if match[(each := self._shapes[node]).groups.sent] is not None]

    def _pattern(self, node: Node) -> str:
        members = (optional(self._pattern(member)) for member in _tried_members(node))
        return self._shapes[node].groups.pattern + "".join(members)


def _tried_members(loop: Node) -> list[Node]:
    is_small = sum(1 for _ in loop.walk()) <= _MOST_NODES
    return [member for member in loop.members if is_small or member in required_members(loop)]


def _tried(node: Node) -> Iterator[Node]:
    yield node
    for member in _tried_members(node):
        yield from _tried(member)


def _follows(before: Shapes, after: Shapes) -> bool:
    return after.node in variants_after(before.scope, after.node.id).values()
