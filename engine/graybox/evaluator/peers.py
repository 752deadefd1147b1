"""Compile the conditions that hold a segment against the others of its kind."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from typing import Any, NamedTuple

from graybox.evaluator.routes import FetchOne, fetch_segments
from graybox.evaluator.run import CompiledCondition, Run, remembered
from graybox.evaluator.truth import Truth, Unknown
from graybox.model import expressions as e
from graybox.tree import Instance, value_reader

Fetch = Callable[[e.Values], FetchOne]


class _Period(NamedTuple):
    start: Any
    position: int
    end: Any
    segment: Instance


def throughout(condition: e.Throughout) -> CompiledCondition:
    """The first occurrence sets the standard, and later ones are judged against it."""
    chain, node, reference = condition.route.chain, condition.route.node, condition.route.element or ""
    read, up = value_reader(reference), len(chain) - 1 - chain.index(condition.within)

    def first_occurrences(at: Instance, run: Run) -> dict[str, Instance]:
        peers = (peer for peer in at.above(up).walk() if peer.node is node and not peer.is_void)
        firsts: dict[str, Instance] = {}
        for peer in peers:
            if reference not in peer.faulty and (value := read(peer)):
                firsts.setdefault(value, peer)
        return firsts

    firsts = remembered(first_occurrences, up)
    if condition.is_unique:
        return lambda at, run: firsts(at, run).get(read(at), at) is at
    return lambda at, run: next(iter(firsts(at, run)), read(at)) == read(at)


def computed_throughout(condition: e.ComputedThroughout, fetch: Fetch) -> CompiledCondition:
    fetch_peers, read, is_unique = fetch_segments(condition.peers), fetch(condition.value), condition.is_unique

    def exceptions(at: Instance, run: Run) -> dict[Instance, Truth]:
        truths: dict[Instance, Truth] = {}
        seen: set[Hashable] = set()
        for peer in fetch_peers(at, run).found:
            if isinstance(value := read(peer, run), Unknown):
                truths[peer] = value
            elif seen and (value in seen) is is_unique:
                truths[peer] = False
            else:
                seen.add(value)
        return truths

    judged = remembered(exceptions, condition.peers.up)
    return lambda at, run: judged(at, run).get(at, True)


def overlaps(condition: e.Overlaps, fetch: Fetch) -> CompiledCondition:
    find = overlapped(condition, fetch)
    return lambda at, run: other if isinstance(other := find(at, run), Unknown) else other is not None


def overlapped(condition: e.Overlaps, fetch: Fetch) -> Callable[[Instance, Run], Instance | Unknown | None]:
    """Finds the peer within whose period a segment's starts. So of two that overlap, only the later is at fault."""
    fetch_peers = fetch_segments(condition.peers)
    readers = [fetch(part) for part in (condition.start, condition.end, condition.key) if part]

    def sweep(at: Instance, run: Run) -> dict[Instance, Instance | Unknown]:
        found: dict[Instance, Instance | Unknown] = {}
        periods = defaultdict[Hashable, list[_Period]](list)
        for peer in fetch_peers(at, run).found:
            parts = [read(peer, run) for read in readers]
            if lacking := next((part for part in parts if isinstance(part, Unknown)), None):
                found[peer] = lacking
            else:
                start, end, *key = parts
                periods[tuple(key)].append(_Period(start, peer.position, end, peer))
        for group in periods.values():
            last_to_end, *later = sorted(group, key=lambda period: period[:2])
            for period in later:
                if period.start < last_to_end.end or (condition.includes_end and period.start == last_to_end.end):
                    found[period.segment] = last_to_end.segment
                if period.end > last_to_end.end:
                    last_to_end = period
        return found

    swept = remembered(sweep, condition.peers.up)
    return lambda at, run: swept(at, run).get(at)
