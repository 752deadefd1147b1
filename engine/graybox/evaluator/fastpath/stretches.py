"""Match several segments in one call: a loop's first segment, and the members that follow it in the guide's order.

A call costs far more than a segment does. A segment that is repeated, out of order or unmatched ends the stretch.
Only its first segment may be unmatched.
"""

import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import islice

from graybox.evaluator.fastpath.bounded_dict import BoundedDict
from graybox.evaluator.fastpath.order import variants_after
from graybox.evaluator.fastpath.shapes import Shapes
from graybox.evaluator.fastpath.values import optional
from graybox.model import Node


class Piece:
    """The segments that a stretch took, and the groups that hold the values to keep.

    While any values are still to be `tested`, the shapes are not the final ones.
    """

    __slots__ = ("captured", "last", "shapes", "tested")

    def __init__(self, sent: Sequence[Shapes], match: re.Match[str], results: Sequence[Hashable] = ()) -> None:
        number, remaining = match.re.groupindex, iter(results)
        shapes, captured, tested = [], [], []
        for each in sent:
            groups = each.groups
            if match[groups.clean] is None:
                shapes.append(each.unmatched)
                continue
            tests = [(number[name], test) for name, test in groups.tested if match[name] is not None]
            elements = tuple([element for element, name in groups.captured.items() if match[name] is not None])
            shape = each.of((*map(match.group, groups.facts), *islice(remaining, len(tests))), elements)
            shapes.append(shape)
            captured += [number[groups.captured[element]] for element in shape.captured]
            tested += tests
        self.shapes, self.captured, self.tested = tuple(shapes), tuple(captured), () if results else tuple(tested)
        self.last = sent[-1].node


class Stretch:
    """One such pattern. `pieces` caches what each match comes to, by the values of the groups in `facts`."""

    __slots__ = ("_head", "_marks", "facts", "match", "node", "pieces")

    def __init__(self, head: Shapes, tried: Mapping[Node, Shapes], trailer: Shapes) -> None:
        """Of the members, it takes only those that are `tried`."""
        members = list(_reached(head.node, tried))
        text = f"(?>{head.groups.pattern}|{head.groups.unmatched_pattern}){_members(head.node, tried)}"
        if head.node.id and head.node.is_loop:  # the trailer may well come next
            members.append(trailer)
            text += optional(trailer.groups.pattern)
        pattern = re.compile(text)
        number = pattern.groupindex
        self.node, self.match = head.node, pattern.match
        self.facts = tuple(
            number[name] for each in (head, *members) for name in (each.groups.clean, *each.groups.facts)
        )
        self.pieces: BoundedDict[Hashable, Piece] = BoundedDict()
        self._head, self._marks = head, [(number[each.groups.clean], each) for each in members]

    def new_piece(self, match: re.Match[str]) -> Piece | None:
        """None if X12 would place a segment elsewhere than the guide's order does."""
        sent = self._sent(match)
        is_in_order = all(map(_follows, sent, sent[1:]))
        return self.pieces.keep(match.group(*self.facts), Piece(sent, match)) if is_in_order else None

    def tested(self, piece: Piece, match: re.Match[str]) -> Piece:
        key: tuple[Hashable, ...] = (piece,)
        for group, test in piece.tested:
            key += (test(match[group]),)
        return self.pieces.get(key) or self.pieces.keep(key, Piece(self._sent(match), match, key[1:]))

    def _sent(self, match: re.Match[str]) -> list[Shapes]:
        return [self._head, *[each for mark, each in self._marks if match[mark] is not None]]


def _members(loop: Node, tried: Mapping[Node, Shapes]) -> str:
    members = (node for node in loop.members if node in tried)
    return "".join(optional(tried[node].groups.pattern + _members(node, tried)) for node in members)


def _reached(loop: Node, tried: Mapping[Node, Shapes]) -> Iterator[Shapes]:
    for node in loop.members:
        if node in tried:
            yield tried[node]
            yield from _reached(node, tried)


def _follows(before: Shapes, after: Shapes) -> bool:
    return after.node in variants_after(before.scope.chain, after.node.id).values()
