"""Compile "the sum of", "the previous" and their kin. Each goes through its loop once, however many rules ask."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from graybox.evaluator.arithmetic import UndefinedError, total
from graybox.evaluator.routes import LACKING, FetchValues, Values, descend, fetch_segments
from graybox.evaluator.run import CompiledCondition, Run, remembered
from graybox.evaluator.truth import NOT_APPLICABLE, Truth, Unknown, either
from graybox.model import expressions as e
from graybox.tree import Instance

Item = tuple[Instance, int]
"""A segment, and the index of its source."""

_FUNCTIONS: dict[str, Callable[[list[Any]], e.Value | None]] = {
    "number": lambda values: Decimal(len(values)),
    "sum": total,
    "largest": lambda values: max(values, default=None),
    "smallest": lambda values: min(values, default=None),
}


@dataclass(eq=False, slots=True)
class _Group:
    """The segments with one key, in the order sent. `unknown` is set if it cannot be told which those are."""

    items: list[Item] = field(default_factory=list)
    unknown: Unknown | None = None


class Selector:
    def __init__(
        self,
        selection: e.Selection,
        fetch: Callable[[e.Values], FetchValues],
        compile_where: Callable[[e.Condition], CompiledCondition],
    ) -> None:
        self._pick, first = selection.pick, selection.sources[0]
        self._key = fetch(selection.key) if selection.key else None
        self._sources = [
            (fetch_segments(each.route), each.where and compile_where(each.where), each.key and fetch(each.key))
            for each in selection.sources
        ]
        self._up = min(source.route.up for source in selection.sources)
        self._groups = remembered(self._grouped, self._up)
        self._below = first.route.down[1:]
        is_next_door = self._pick == "previous" and not (first.where or first.key)
        self._one = self._in_the_loop_before if is_next_door else self._picked

    def each(self, readers: Sequence[FetchValues]) -> FetchValues:
        if self._pick == "all":
            return self._over_group(readers, lambda values: Values(values, None))
        one = self._one

        def read_one(at: Instance, run: Run) -> Values:
            if isinstance(item := one(at, run), Unknown):
                return Values((), item)
            values = readers[item[1]](item[0], run)
            return values if values.found or values.unknown else LACKING

        return read_one

    def aggregate(self, function: str, readers: Sequence[FetchValues]) -> FetchValues:
        def result(values: list[Any]) -> Values:
            try:
                return LACKING if (value := _FUNCTIONS[function](values)) is None else Values((value,), None)
            except UndefinedError as error:
                return Values((), Unknown((), str(error)))

        return self._over_group(readers, result)

    def holds(self, judges: Sequence[CompiledCondition], *, asks_presence: bool) -> CompiledCondition:
        def of_one(at: Instance, run: Run) -> Truth:
            if isinstance(item := self._one(at, run), Unknown):
                return False if asks_presence and item is NOT_APPLICABLE else item
            return judges[item[1]](item[0], run)

        return of_one

    def _over_group(self, readers: Sequence[FetchValues], finish: Callable[[list[Any]], Values]) -> FetchValues:
        def compute(group: _Group, run: Run) -> Values:
            values: list[Any] = []
            unknown = group.unknown
            for segment, index in group.items:
                found, doubt = readers[index](segment, run)
                values += found
                if doubt and doubt is not NOT_APPLICABLE:
                    unknown = either(unknown, doubt)
            return Values((), unknown) if unknown else finish(values)

        def recall(at: Instance, run: Run) -> Values:
            group = self._group(at, run)
            if not group.items:
                return compute(group, run)
            result: Values | None = run.memo.get((compute, group))
            return result or run.memo.setdefault((compute, group), compute(group, run))

        return recall

    def _picked(self, at: Instance, run: Run) -> Item | Unknown:
        group = self._group(at, run)
        if group.unknown or not group.items:
            return group.unknown or NOT_APPLICABLE
        if self._pick != "previous":
            return group.items[0 if self._pick == "first" else -1]
        earlier = bisect_left(group.items, at.above(self._up - 1).position, key=_position)
        return group.items[earlier - 1] if earlier else NOT_APPLICABLE

    def _in_the_loop_before(self, at: Instance, _: Run) -> Item | Unknown:
        own = at.above(self._up - 1)
        if own.ordinal == 1 or not (own.parent and own.node):
            return NOT_APPLICABLE
        before = own.parent.members[own.node][own.ordinal - 2]
        if not self._below:
            return before, 0
        found, unknown = descend(before, self._below)
        return unknown or ((found[0], 0) if found else NOT_APPLICABLE)

    def _group(self, at: Instance, run: Run) -> _Group:
        key = None
        if self._key:
            found, unknown = self._key(at, run)
            if not found:
                return _Group([], unknown or NOT_APPLICABLE)
            key = next(iter(found))
        groups, unknown = self._groups(at, run)
        return _Group([], unknown) if unknown else groups.get(key) or _Group()

    def _grouped(self, at: Instance, run: Run) -> tuple[dict[Hashable, _Group], Unknown | None]:
        groups, unknown = defaultdict[Hashable, _Group](_Group), None
        for index, (fetch, where, read_key) in enumerate(self._sources):
            segments, doubt = fetch(at, run)
            unknown = either(unknown, doubt) if doubt else unknown
            for segment in segments:
                truth, key = where(segment, run) if where else True, None
                if truth is True and read_key:
                    keys, doubt = read_key(segment, run)
                    truth, key = bool(keys) or doubt or False, next(iter(keys), None)
                if truth is True:
                    groups[key].items.append((segment, index))
                elif isinstance(truth, Unknown) and truth is not NOT_APPLICABLE:
                    unknown = either(unknown, truth)
        for group in groups.values() if len(self._sources) > 1 else ():
            group.items.sort(key=_position)
        return groups, unknown


def _position(item: Item) -> int:
    return item[0].position
