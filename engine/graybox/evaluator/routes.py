"""Compile a route into a function that fetches its segments, or its element's values."""

from collections.abc import Callable, Collection, Sequence
from typing import Any, NamedTuple, TypeVar

from graybox.evaluator.run import Run, remembered
from graybox.evaluator.truth import DOUBT, Unknown
from graybox.model import Node
from graybox.model import expressions as e
from graybox.tree import Instance, value_reader
from graybox.x12 import value_at


class Segments(NamedTuple):
    """`unknown` is set if there may be others that cannot be seen."""

    found: Sequence[Instance]
    unknown: Unknown | None


class Values(NamedTuple):
    """In the order sent, and all of the expression's type."""

    found: Collection[Any]
    unknown: Unknown | None


Fetched = TypeVar("Fetched", Segments, Values)
FetchSegments = Callable[[Instance, Run], Segments]
FetchValues = Callable[[Instance, Run], Values]
FetchOne = Callable[[Instance, Run], Any]
"""For an expression that has at most one value. It gives that, or else an Unknown, which says why there is none."""

NOTHING, DOUBTFUL = Values((), None), Values((), DOUBT)


def descend(start: Instance, hops: Sequence[e.Hop]) -> Segments:
    found = [start]
    unknown = None
    for node, qualifier in hops:
        loops, found = found, []
        for loop in loops:
            if node in loop.faulty:
                unknown = DOUBT
            else:
                found += loop.members.get(node, ())
                unknown = DOUBT if node in loop.overused else unknown
        if qualifier:
            position, reference = node.table.qualifier or 1, node.qualifier_reference
            unknown = DOUBT if any(reference in instance.faulty for instance in found) else unknown
            found = [instance for instance in found if value_at(instance.values, position) == qualifier]
    return Segments(found, unknown)


def fetch_segments(route: e.Route) -> FetchSegments:
    if route.in_request:
        return _in_request(route, lambda segments: segments)
    up, down = route.up, route.down
    return (lambda at, _: descend(at.above(up), down)) if up else lambda at, _: descend(at, down)


def fetch_element(route: e.Route, *, with_repeats: bool = False) -> FetchValues:
    reference, up = route.element or "", route.up
    read = value_reader(reference)

    def values_in(segments: Segments) -> Values:
        instances, unknown = segments
        found = []
        for instance in instances:
            if reference in instance.faulty:
                unknown = unknown or DOUBT
            elif value := read(instance):
                found.append(value)
        return Values(found if with_repeats or len(found) < 2 else dict.fromkeys(found), unknown)

    def nearby(at: Instance, _: Run) -> Values:
        instance = at.above(up) if up else at
        if reference in instance.faulty:
            return DOUBTFUL
        return Values((value,), None) if (value := read(instance)) else NOTHING

    def in_one_member(at: Instance, _: Run) -> Values:
        loop = at.above(up) if up else at
        if member in loop.faulty:
            return DOUBTFUL
        if not (sent := loop.members.get(member)):
            return NOTHING
        if reference in sent[0].faulty:
            return DOUBTFUL
        return Values((value,), None) if (value := read(sent[0])) else NOTHING

    def along_route(at: Instance, run: Run) -> Values:
        return values_in(fetch(at, run))

    member, fetch = route.node, fetch_segments(route)
    if route.in_request:
        return _in_request(route, values_in)
    if route.is_plural:
        return remembered(along_route, up)
    return nearby if not route.down else in_one_member if route.down == (e.Hop(member),) else along_route


def _in_request(route: e.Route, take: Callable[[Segments], Fetched]) -> Callable[[Instance, Run], Fetched]:
    """Gathered once for each request, or N responses to its N lines would take N * N steps."""
    find_start = _counterpart(route.start)

    def gather(start: Instance) -> Fetched:
        return take(descend(start, route.down))

    def in_the_request(at: Instance, run: Run) -> Fetched:
        start = find_start(at.above(route.up), run)
        return start.cached(gather, gather, start) if isinstance(start, Instance) else take(Segments((), start))

    return in_the_request


def _counterpart(chain: tuple[Node, ...]) -> Callable[[Instance, Run], Instance | Unknown | None]:
    """Finds the request's loop that one of ours answers."""
    if len(chain) == 1:
        return _request
    node, find_parent = chain[-1], _counterpart(chain[:-1])
    readers = [(fetch_element(match.ours), fetch_element(match.theirs)) for match in node.request_matches]

    def find(ours: Instance, run: Run) -> Instance | Unknown | None:
        if not isinstance(parent := find_parent(ours.above(1), run), Instance):
            return parent
        candidates = parent.members.get(node, ())
        for read_ours, read_theirs in readers:
            key, unknown = read_ours(ours, run)
            if unknown:
                return unknown
            index = parent.cached(read_theirs, _by_value, candidates, read_theirs, run)
            if key and (theirs := index.get(next(iter(key)))):
                return theirs
        return None if readers or not candidates else candidates[0]

    return find


def _request(_: Instance, run: Run) -> Instance | Unknown:
    if "request" not in run.memo:
        run.memo["request"] = run.supplied.request(run)
    root: Instance | Unknown = run.memo["request"]
    return root


def _by_value(loops: Sequence[Instance], read: FetchValues, run: Run) -> dict[str, Instance]:
    """Of several loops with one value, the first."""
    return {value: loop for loop in reversed(loops) for value in read(loop, run).found}
