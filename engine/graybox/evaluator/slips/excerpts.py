"""The part of a transaction on which repairs are tried, so that a trial costs as little in a long one as in a short."""

from bisect import bisect_right
from collections.abc import Mapping
from functools import cached_property
from itertools import takewhile

from graybox.evaluator.slips.repair import Segment

_LONGEST_TRIED_WHOLE = 200
_HEAD, _BEFORE, _AFTER = 20, 10, 30
"""How many segments an excerpt takes from the start of the transaction or of a loop, and from around its errors."""
_STRETCH = 50
"""How many more it may take, so as not to cut a loop short. The members cut off would seem to be missing."""
_SPAN = 20
"""Errors that lie within so many segments share an excerpt."""


class Excerpts:
    """`depths` are those of the segments that open loops."""

    def __init__(self, sent: list[list[str]], depths: Mapping[str, int]) -> None:
        self._sent = sent
        self._depths = depths
        self.is_whole = len(sent) <= _LONGEST_TRIED_WHOLE

    def grouped(self, positions: list[int]) -> list[list[int]]:
        """Sorted positions, by the excerpt that they share."""
        groups: list[list[int]] = []
        for position in positions:
            if groups and (self.is_whole or position - groups[-1][0] <= _SPAN):
                groups[-1].append(position)
            else:
                groups.append([position])
        return groups

    def around(self, positions: list[int]) -> list[Segment]:
        """For a long transaction: its start, the start of each loop around the positions, their neighbours and SE."""
        sent = self._sent
        if self.is_whole:
            return [Segment(values, position) for position, values in enumerate(sent, start=1)]
        start, end = self._boundary(positions[0] - _BEFORE, -1), self._boundary(positions[-1] + _AFTER, 1)
        indexes = {*range(self._boundary(_HEAD, 1)), *range(start, end), len(sent) - 1}
        outer = 0
        for openings in self._openings:
            if (count := bisect_right(openings, start)) and outer < openings[count - 1]:
                outer = openings[count - 1]
                members = range(outer + 1, min(outer + _HEAD, start))
                indexes.update([outer], takewhile(lambda index: sent[index][0] not in self._depths, members))
        return [Segment(sent[index], index + 1) for index in sorted(indexes)]

    def _boundary(self, index: int, step: int) -> int:
        """Where the outermost loop starts, of those that start nearby in that direction."""
        sent, index = self._sent, min(max(index, 0), len(self._sent) - 1)
        nearby = (at for at in range(index, index + step * _STRETCH, step) if 0 <= at < len(sent))
        openings = [at for at in nearby if sent[at][0] in self._depths or at in (0, len(sent) - 1)]
        return min(openings, key=lambda at: self._depths.get(sent[at][0], 0), default=index)

    @cached_property
    def _openings(self) -> list[list[int]]:
        """The index of each segment that opens a loop, by depth, outermost first."""
        by_depth: list[list[int]] = [[] for _ in range(max(self._depths.values(), default=0))]
        for index, values in enumerate(self._sent):
            if depth := self._depths.get(values[0]):
                by_depth[depth - 1].append(index)
        return by_depth
