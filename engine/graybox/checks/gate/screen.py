"""For a transaction that the gate did not pass: which of its segments the screened rules still have to see."""

import re
from collections.abc import Callable

from graybox.checks.gate.screened import barred_members, required_members
from graybox.checks.gate.segments import SegmentPattern
from graybox.checks.tree import Instance
from graybox.guide.model import Guide, Node
from graybox.guide.scope import Scope
from graybox.x12.delimiters import Delimiters

Suspects = frozenset[tuple[Node, str]]
"""Nodes with a "segment" that does not match its pattern, or whose "members" are not as they always must be."""


class Screen:
    def __init__(self, guide: Guide, delimiters: Delimiters) -> None:
        self._join = delimiters.element.join
        self._matchers: dict[Node | None, Callable[[str], object]] = {None: lambda _: None}
        for scope in list(Scope.of(guide).walk())[1:]:
            segment = SegmentPattern(scope, delimiters)
            self._matchers[scope.node] = re.compile(segment.opening + segment.rest()).fullmatch
        self._members = {
            node: (required_members(node), barred_members(node)) for node in guide.root.walk() if node.is_loop
        }

    def unmatched(self, segments: list[Instance]) -> list[Instance]:
        matchers, join = self._matchers, self._join
        return [at for at in segments if not matchers[at.node](join(at.values))]

    def suspects(self, unmatched: list[Instance], instances: dict[Node, list[Instance]]) -> Suspects:
        found = [(at.node, "segment") for at in unmatched if at.node]
        for node, (required, barred) in self._members.items():
            for loop in instances.get(node, ()):
                if not (loop.members.keys() >= required and barred.isdisjoint(loop.members)):
                    found.append((node, "members"))
        return frozenset(found)
