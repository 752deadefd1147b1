"""Repairs for a segment that has no place where it is: open the loop that it needs, or move it or a neighbour."""

from collections.abc import Collection, Iterable, Iterator
from itertools import chain, takewhile

from graybox.errors import listing
from graybox.evaluator.slips.lookup import Lookup, has_no_place
from graybox.evaluator.slips.repair import Repair, Segment
from graybox.evaluator.slips.trial import Trial
from graybox.findings import Kind
from graybox.model import Node
from graybox.x12 import Delimiters

_REACH = 6
"""How many segments from the error a loop's opening segment is looked for, or put."""
_NEAREST_LOOPS = 3

_Move = tuple[int, int]
"""Takes the segment at one index, and puts it before the segment that is now at the other."""


def structure_repairs(trial: Trial, index: int, delimiters: Delimiters, lookup: Lookup) -> Iterator[list[Repair]]:
    """For a segment with an error, the likeliest first. Those in one list are equally likely."""
    segments, values = trial.segments, trial.segments[index].values
    homes = [loop for loop in lookup.homes(values) if loop.id]
    yield from _openings(segments, index, [loop for loop in homes if loop.label in trial.missing], delimiters, lookup)
    is_misplaced = any(map(lookup.is_misplaced, trial.errors_on[segments[index]]))
    if not (is_misplaced or lookup.label(values) in trial.missing):
        return
    sent = {loop for loop in homes if any(lookup.opens(segment.values, loop) for segment in segments)}
    once = {loop for loop in sent if loop.max_use == 1 and loop in lookup.root.members}
    others = [loop for loop in homes if is_misplaced and loop.label not in trial.missing and loop not in once]
    openings = _openings(segments, index, others, delimiters, lookup)
    swaps = _moved(segments, index, [(index, index - 1), (index, index + 2)], lookup)
    loop_moves = _moved(segments, index, _moves_of_openings(segments, index, lookup), lookup)
    moves = _moved(segments, index, _moves_home(segments, index, lookup), lookup)
    next_errors = (error for segment in segments[index + 1 : index + 2] for error in trial.errors_on.get(segment, ()))
    if homes and not sent:
        yield from chain(openings, swaps, moves)
    elif len(homes) > 1 or any(map(has_no_place, next_errors)):
        yield from chain(swaps, loop_moves, openings, moves)
    else:
        yield from chain(swaps, loop_moves, moves, openings)


def _openings(
    segments: list[Segment], index: int, loops: Collection[Node], delimiters: Delimiters, lookup: Lookup
) -> Iterator[list[Repair]]:
    """For each place, those that open one of the `loops` there.

    The loop may start before the error, since the loop before it takes in whatever it has a place for.
    """
    for start in range(index, max(index - _REACH, 0), -1):
        first = segments[start]
        loops = [loop for loop in loops if loop in lookup.homes(first.values)]
        if not loops or (start < index and first.values[0] in lookup.depths):
            return
        yield [_opening(segments, start, loop, delimiters, lookup) for loop in loops]


def _opening(segments: list[Segment], start: int, loop: Node, delimiters: Delimiters, lookup: Lookup) -> Repair:
    first = segments[start]
    # Values that X12 refuses make every rule that reads them stay silent, so nothing has to be guessed.
    marks = (delimiters.element, delimiters.component, delimiters.terminator)
    unknown = next(character for character in "\x01\x02\x03\x04" if character not in marks)
    listed = {reference.partition("-")[0] for reference in loop.elements}
    values = [loop.id, *(unknown * (each.mandatory or each.reference in listed) for each in loop.table.elements)]
    if loop.qualifier:
        values[loop.table.qualifier or 1] = loop.qualifier
    stand_in = Segment(values, first.position, stands_in_for=loop)
    return Repair(
        kind=Kind.MISSING,
        segments=[*segments[:start], stand_in, *segments[start:]],
        subject=stand_in,
        found=f"{loop.label} is missing before {_named(first, lookup)}.",
        expected=f"Send it there, to open the loop that holds {lookup.label(first.values)}.",
        placed=(stand_in, first),
    )


def any_opening(repairs: list[Repair]) -> str:
    """Advice for the first segment of a loop that any one of these repairs would open."""
    labels = [repair.subject.stands_in_for.label for repair in repairs if repair.subject.stands_in_for]
    return f"{listing(labels)} seems to be missing before segment {repairs[0].subject.position}."


def _moves_of_openings(segments: list[Segment], index: int, lookup: Lookup) -> Iterator[_Move]:
    """The segment that opens its loop is close by; or the loop that it lies in opens one segment too early."""
    homes = lookup.homes(segments[index].values)
    start = next((at for at in range(index - 1, 0, -1) if segments[at].values[0] in lookup.depths), 0)
    for at in range(max(index - _REACH, 1), min(index + _REACH + 1, len(segments))):
        if at not in (start, index + 1) and any(lookup.opens(segments[at].values, loop) for loop in homes):
            yield at, index
    if start >= index - _REACH:
        yield from (
            (start, to) for to in dict.fromkeys([start + 2, index + 1]) if (start, to) != (index - 1, index + 1)
        )


def _moves_home(segments: list[Segment], index: int, lookup: Lookup) -> Iterator[_Move]:
    """A segment that comes too early draws its error on the one after it, so that one's predecessor is moved too."""
    yield from ((index, to) for to in _places_for(segments, index, lookup) if to not in (index - 1, index + 2))
    yield from ((index - 1, to) for to in _places_for(segments, index - 1, lookup) if to > index + 1)
    if segments[index - 1].values[0] in lookup.depths:
        yield from ((index - 1, to) for to in range(index + 2, index + _REACH))


def _moved(segments: list[Segment], index: int, moves: Iterable[_Move], lookup: Lookup) -> Iterator[list[Repair]]:
    for at, to in moves:
        if not (0 < at < len(segments) - 1 and 0 < to < len(segments)) or to in (at, at + 1):
            continue
        mover = segments[at]
        if mover.stands_in_for:
            continue
        moved = [*segments[:to], mover, *segments[to:]]
        del moved[at + (to < at)]
        label = lookup.label(mover.values)
        where = f"before {_named(segments[to], lookup)}" if to < at else f"after {_named(segments[to - 1], lookup)}"
        repair = Repair(
            kind=Kind.SEGMENT_OUT_OF_ORDER,
            segments=moved,
            subject=segments[index],
            found="It is out of place." if at == index else f"{label}, segment {mover.position}, is out of place.",
            expected=f"{label} belongs {where}.",
            placed=(mover, segments[index]),
        )
        yield [repair]


def _places_for(segments: list[Segment], index: int, lookup: Lookup) -> list[int]:
    """Where X12's order puts the segment, in each of the nearest loops that can hold it."""
    values, places = segments[index].values, []
    for loop in lookup.homes(values):
        order = loop.slot.index_of
        for start, opening in enumerate(segments):
            if lookup.opens(opening.values, loop) or (start == 0 and loop is lookup.root):
                earlier = [name for name in order if order[name] <= order[values[0]] and name not in lookup.depths]
                following = (segment.values[0] for segment in segments[start + 1 :])
                places.append(start + 1 + len(list(takewhile(earlier.__contains__, following))))
    return sorted(places, key=lambda place: abs(place - index))[:_NEAREST_LOOPS]


def _named(segment: Segment, lookup: Lookup) -> str:
    return f"{lookup.label(segment.values)}, segment {segment.position}"
