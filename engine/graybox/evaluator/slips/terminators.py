"""Repairs for a missing terminator: cut a segment where one of its values ends in a segment id."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from graybox.evaluator.slips.lookup import Lookup
from graybox.evaluator.slips.repair import Repair, Segment, spliced, trimmed
from graybox.findings import Kind, counted, quoted
from graybox.x12 import Delimiters

_MOST_CUTS_TRIED_ALONE = 4


class Cut(NamedTuple):
    """The element at `position` ends in `segment_id`."""

    position: int
    segment_id: str


def cuts_in(values: list[str], segment_ids: tuple[str, ...]) -> list[Cut]:
    return [
        Cut(position, max(filter(value.endswith, segment_ids), key=len))
        for position, value in enumerate(values[:-1])
        if position and value.endswith(segment_ids)
    ]


def terminator_repairs(
    segments: list[Segment], index: int, cuts: list[Cut], text: str, delimiters: Delimiters, lookup: Lookup
) -> Iterator[Repair]:
    """`text` is the segment as it was written, with any line breaks."""
    segment, elements = segments[index], text.split(delimiters.element)
    at_line_ends = [cut for cut in cuts if re.search(rf"\n[ \t]*{cut.segment_id}\Z", elements[cut.position])]
    choices = [at_line_ends, *([cut] for cut in cuts[:_MOST_CUTS_TRIED_ALONE]), cuts]
    for chosen in dict.fromkeys(tuple(choice) for choice in choices if choice):
        ends_a_line = chosen == tuple(at_line_ends)
        first, *others = parts = tuple(
            Segment(part, segment.position) for part in cut_up(segment.values, chosen, delimiters)
        )
        mark = "line break" if delimiters.terminator == "\n" else quoted(delimiters.terminator)
        following = lookup.label(others[0].values)
        found = f"{'This line' if ends_a_line else 'It'} lacks its {mark}, so {following} is read as part of it."
        expected = f"Add the {mark} after {quoted(first.values[-1])}"
        if others[1:]:
            expected += f", and to the next {counted(len(others) - 1, 'segment')}"
        yield Repair(
            kind=Kind.TERMINATOR_MISSING,
            segments=spliced(segments, index, *parts),
            subject=first,
            found=found,
            expected=f"{expected}.",
            rewritten=() if ends_a_line else parts,
            is_evident=ends_a_line,
        )


def cut_up(values: list[str], cuts: Iterable[Cut], delimiters: Delimiters) -> Iterator[list[str]]:
    for start, end in pairwise([Cut(0, values[0]), *cuts, Cut(len(values) - 1, "")]):
        last = values[end.position].removesuffix(end.segment_id).rstrip(delimiters.filler)
        yield trimmed([start.segment_id, *values[start.position + 1 : end.position], last])
