"""Compile the expressions that give values, and routes to segments, into functions that fetch them."""

from collections.abc import Callable, Collection, Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import Any, NamedTuple, TypeVar, assert_never

from graybox.evaluator.run import Run, remembered
from graybox.evaluator.truth import DOUBT, Unknown, either
from graybox.model import Node
from graybox.model import expressions as e
from graybox.tree import Instance, value_reader
from graybox.x12 import as_date, as_number, value_at

NEEDS_PROCESSING_DATE = Unknown(("processing-date",))

FROM_TEXT: dict[e.Type, Callable[[str], e.Value | None]] = {
    "number": as_number,
    "date": lambda text: as_date(text[:8]),
}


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

_NOTHING, _DOUBTFUL = Values((), None), Values((), DOUBT)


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


def fetch_values(values: e.Values, *, with_repeats: bool = False) -> FetchValues:
    """Equal values may be given just once, unless `with_repeats`. That keeps comparisons in long loops linear."""

    def inner(part: e.Values) -> FetchValues:
        return fetch_values(part, with_repeats=with_repeats)

    match values:
        case e.Route():
            return _element(values, with_repeats)
        case e.Merged(routes):
            return _merged([inner(route) for route in routes])
        case e.TermValues(term, up):
            return _term(term, up)
        case e.Number(number):
            constant = Values((number,), None)
            return lambda _at, _run: constant
        case e.Count(parts):
            return _count(parts)
        case e.Joined(parts):
            return _joined([inner(part) for part in parts])
        case e.ProcessingDate():
            return _processing_date
        case e.Shifted(day, days):
            return _shifted(inner(day), days)
        case e.Lookup(table, column, key):
            return _looked_up(table, column, inner(key))
        case e.Prefix(length, whole):
            return _each(inner(whole), lambda text: text[:length])
        case e.Capitals(text):
            return _each(inner(text), str.upper)
        case e.Converted(original, kind):
            return _each(inner(original), FROM_TEXT.get(kind, as_text))
    assert_never(values)


def as_text(value: e.Value) -> str:
    """As X12 writes it."""
    return value.isoformat().replace("-", "") if isinstance(value, date) else str(value)


def _element(route: e.Route, with_repeats: bool) -> FetchValues:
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
            return _DOUBTFUL
        return Values((value,), None) if (value := read(instance)) else _NOTHING

    def in_one_member(at: Instance, _: Run) -> Values:
        loop = at.above(up) if up else at
        if member in loop.faulty:
            return _DOUBTFUL
        if not (sent := loop.members.get(member)):
            return _NOTHING
        if reference in sent[0].faulty:
            return _DOUBTFUL
        return Values((value,), None) if (value := read(sent[0])) else _NOTHING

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
    readers = [(fetch_values(match.ours), fetch_values(match.theirs)) for match in node.request_matches]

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


def _term(term: e.Term, up: int) -> FetchValues:
    fetch = _merged([fetch_values(route) for route in term.routes])

    def distinct(at: Instance, run: Run) -> Values:
        found, unknown = fetch(at.above(up), run)
        return Values({value: None for value in found if value not in term.excluded}, unknown)

    return remembered(distinct, up)


def _count(parts: tuple[e.Route | e.TermValues, ...]) -> FetchValues:
    fetches = [
        remembered(fetch_segments(part), part.up)
        if isinstance(part, e.Route) and not part.element
        else fetch_values(part, with_repeats=True)
        for part in parts
    ]

    def count(at: Instance, run: Run) -> Values:
        total = 0
        for fetch in fetches:
            found, unknown = fetch(at, run)
            if unknown:
                return Values((), unknown)
            total += len(found)
        return Values((Decimal(total),), None)

    return count


def _merged(fetches: list[FetchValues]) -> FetchValues:
    def merged(at: Instance, run: Run) -> Values:
        found: list[str] = []
        unknown = None
        for fetch in fetches:
            more, doubt = fetch(at, run)
            found += more
            unknown = either(unknown, doubt) if doubt else unknown
        return Values(found, unknown)

    return fetches[0] if len(fetches) == 1 else merged


def _joined(fetches: list[FetchValues]) -> FetchValues:
    def joined(at: Instance, run: Run) -> Values:
        parts = [fetch(at, run) for fetch in fetches]
        if lacking := next((part for part in parts if not part.found), None):
            return Values((), lacking.unknown or DOUBT)
        return Values(("".join(value for part in parts for value in part.found),), None)

    return joined


def _each(fetch: FetchValues, change: Callable[[Any], e.Value | None]) -> FetchValues:
    def each_changed(at: Instance, run: Run) -> Values:
        found, unknown = fetch(at, run)
        return Values([changed for value in found if (changed := change(value)) is not None], unknown)

    return each_changed


def _looked_up(table: str, column: str, fetch_keys: FetchValues) -> FetchValues:
    lacks_table, lacks_cell = Values((), Unknown((f"table:{table}",))), Unknown((f"table:{table}.{column}",))

    def cells(at: Instance, run: Run) -> Values:
        if (rows_with := run.supplied.tables.get(table)) is None:
            return lacks_table
        keys, unknown = fetch_keys(at, run)
        found = [cell for key in keys for row in rows_with(key.upper()) if (cell := row.get(column))]
        return Values(found, unknown or (None if found else lacks_cell if keys else DOUBT))

    return cells


def _processing_date(_: Instance, run: Run) -> Values:
    day = run.supplied.processing_date
    return Values((day,), None) if day else Values((), NEEDS_PROCESSING_DATE)


def _shifted(fetch: FetchValues, days: int) -> FetchValues:
    def shifted(at: Instance, run: Run) -> Values:
        found, unknown = fetch(at, run)
        try:
            return Values([day + timedelta(days) for day in found], unknown)
        except OverflowError:
            return _DOUBTFUL

    return shifted
