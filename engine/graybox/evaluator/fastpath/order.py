"""Where `place` puts segments that are in order, and when it has nothing to report of them."""

from collections import Counter
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from graybox.evaluator.fastpath.pattern_rules import barred_members, required_members
from graybox.model import Node
from graybox.x12 import Slot


class Membership(NamedTuple):
    """`suspects` are the members that are absent though always required, or sent though never used."""

    is_misplaced: bool
    suspects: frozenset[Node]


@lru_cache(maxsize=4096)
def variants_after(previous: tuple[Node, ...], segment_id: str) -> Mapping[str | None, Node]:
    """The nodes, by qualifier, that can take a segment which comes straight after one of the chain `previous`."""
    inner = None
    for loop in reversed(previous):
        cursor = loop.slot.members.index(inner.slot) if inner else 0
        for index in loop.slot.index_of.get(segment_id, ()):
            if index >= cursor:
                return {} if loop.slot.rivals(index) else loop.variants_at.get(loop.slot.members[index], {})
        inner = loop
    return {}


def membership(loop: Node, members: tuple[Node | Slot, ...]) -> Membership:
    """Of one pass of a loop, given the members that were sent in it. An unlisted one has only its slot."""
    of_node = Counter(member for member in members if isinstance(member, Node))
    of_slot = Counter(member.slot if isinstance(member, Node) else member for member in members)
    is_misplaced = (
        any(node.max_use and count > node.max_use for node, count in of_node.items())
        or any(slot.max_use and count > slot.max_use for slot, count in of_slot.items())
        or any(slot.mandatory and slot not in of_slot for slot in loop.slot.members)
    )
    return Membership(
        is_misplaced, required_members(loop).difference(of_node) | barred_members(loop).intersection(of_node)
    )
