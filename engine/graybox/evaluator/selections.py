"""Compile "the sum of", "the previous" and their kin. Each goes through its loop once, however many segments ask."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from decimal import Decimal
from functools import partial, reduce
from itertools import groupby, repeat
from operator import attrgetter
from typing import Any, TypeVar

from graybox.evaluator.arithmetic import total
from graybox.evaluator.calculations import Function, applied
from graybox.evaluator.routes import FetchOne, descend, fetch_segments
from graybox.evaluator.run import CompiledCondition, Run, remembered
from graybox.evaluator.truth import NOT_APPLICABLE, Unknown, either
from graybox.model import expressions as e
from graybox.tree import Instance

T = TypeVar("T")

_Group = list[list[Instance]]
"""The segments with one key: those of each source, in the order sent."""

_FUNCTIONS: dict[str, Function] = {
    "number": lambda values: Decimal(len(values)),
    "sum": total,
    "largest": partial(max, default=None),
    "smallest": partial(min, default=None),
    "each": tuple,
}
_position, _parent = attrgetter("position"), attrgetter("parent")


class Selector:
    def __init__(
        self,
        selection: e.Selection,
        fetch: Callable[[e.Values], FetchOne],
        compile_where: Callable[[e.Condition], CompiledCondition],
    ) -> None:
        self._selection = selection
        self._key = fetch(selection.key) if selection.key else None
        self._sources = [_grouper(source, fetch, compile_where) for source in selection.sources]
        self._up = min(source.route.up for source in selection.sources)
        self._groups = remembered(self._grouped, self._up)

    def at_the_one(self, readers: Sequence[Callable[[Instance, Run], T]]) -> Callable[[Instance, Run], T | Unknown]:
        """What its source's reader gives at the first, last or previous segment."""
        source = self._selection.sources[0]
        if self._selection.pick == "previous" and not (source.where or source.key):
            return _in_the_loop_before(source.route, readers[0])

        def read(at: Instance, run: Run) -> T | Unknown:
            if isinstance(group := self._group(at, run), Unknown):
                return group
            picked = [
                (one, reader) for each, reader in zip(group, readers, strict=False) for one in self._end(each, at)
            ]
            if not picked:
                return NOT_APPLICABLE
            segment, reader = (min if self._selection.pick == "first" else max)(picked, key=lambda one: one[0].position)
            return reader(segment, run)

        return read

    def over_all(self, function: str, readers: Sequence[FetchOne]) -> FetchOne:
        """That function of what is read at each segment. One that lacks an operand is left out."""

        def compute(group: _Group, run: Run) -> object:
            values: list[Any] = []
            for segments, reader in zip(group, readers, strict=False):
                values += map(reader, segments, repeat(run))
            if Unknown in map(type, values):
                if unknowns := [each for each in values if type(each) is Unknown and each is not NOT_APPLICABLE]:
                    return reduce(either, unknowns)
                values = [each for each in values if each is not NOT_APPLICABLE]
            return applied(_FUNCTIONS[function], values)

        def of_all(at: Instance, run: Run) -> object:
            group = []
            for source in self._sources:
                if isinstance(groups := source(at, run), Unknown):
                    return self._grouped(at, run)
                group.append(groups[None])
            return compute(group, run)

        def recall(at: Instance, run: Run) -> object:
            if isinstance(group := self._group(at, run), Unknown):
                return group
            if not group:
                return compute(group, run)
            if (key := (compute, id(group))) not in run.memo:  # the group is in the memo too, so its id stays its own
                run.memo[key] = compute(group, run)
            return run.memo[key]

        return recall if self._key else remembered(of_all, self._up)

    def _end(self, segments: list[Instance], at: Instance) -> list[Instance]:
        if self._selection.pick != "previous":
            return segments[:1] if self._selection.pick == "first" else segments[-1:]
        earlier = bisect_left(segments, at.above(self._up - 1).position, key=_position)
        return segments[max(earlier - 1, 0) : earlier]

    def _group(self, at: Instance, run: Run) -> _Group | Unknown:
        if isinstance(key := self._key(at, run) if self._key else None, Unknown):
            return key
        return groups if isinstance(groups := self._groups(at, run), Unknown) else groups.get(key, [])

    def _grouped(self, at: Instance, run: Run) -> dict[Hashable, _Group] | Unknown:
        by_source = [source(at, run) for source in self._sources]
        known = [each for each in by_source if not isinstance(each, Unknown)]
        if len(known) < len(by_source):
            return reduce(either, (each for each in by_source if isinstance(each, Unknown)))
        return {key: [each.get(key, []) for each in known] for groups in known for key in groups}


def _grouper(
    source: e.Source, fetch: Callable[[e.Values], FetchOne], compile_where: Callable[[e.Condition], CompiledCondition]
) -> Callable[[Instance, Run], dict[Hashable, list[Instance]] | Unknown]:
    """It gives the source's segments by their key, or else why it cannot be told which those are."""
    fetch_all, read_key = fetch_segments(source.route), source.key and fetch(source.key)
    where = source.where and compile_where(source.where)
    is_shared = isinstance(source.key, e.Route) and source.key.up > 0  # as a meter's number is by all its intervals

    def grouped(at: Instance, run: Run) -> dict[Hashable, list[Instance]] | Unknown:
        segments, unknown = fetch_all(at, run)
        if where:
            candidates, segments = segments, []
            for segment in candidates:
                if (truth := where(segment, run)) is True:
                    segments.append(segment)
                elif isinstance(truth, Unknown) and truth is not NOT_APPLICABLE:
                    unknown = either(unknown, truth)
        if not read_key:
            return unknown or {None: list(segments)}
        groups = defaultdict[Hashable, list[Instance]](list)
        for _, (first, *others) in groupby(segments, _parent if is_shared else None):
            if not isinstance(key := read_key(first, run), Unknown):
                groups[key] += first, *others
            elif key is not NOT_APPLICABLE:
                unknown = either(unknown, key)
        return unknown or groups

    return grouped


def _in_the_loop_before(route: e.Route, read: Callable[[Instance, Run], T]) -> Callable[[Instance, Run], T | Unknown]:
    up, node, below = route.up - 1, route.down[0].node, route.down[1:]
    member = route.node if below == (e.Hop(route.node),) else None

    def before(at: Instance, run: Run) -> T | Unknown:
        own = at.above(up)
        if own.ordinal == 1 or not own.parent:
            return NOT_APPLICABLE
        loop = own.parent.members[node][own.ordinal - 2]
        if not below:
            return read(loop, run)
        if member and (sent := loop.members.get(member)) and not loop.faulty:
            return read(sent[0], run)
        found, unknown = descend(loop, below)
        return unknown or (read(found[0], run) if found else NOT_APPLICABLE)

    return before
