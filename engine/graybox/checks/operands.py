"""Compile paths, terms and other operands into functions that fetch their segments or values."""

from collections.abc import Callable, Collection, Sequence
from datetime import timedelta
from typing import NamedTuple, TypeVar, assert_never

from graybox.checks.run import Run, remembered
from graybox.checks.tree import Instance, value_reader
from graybox.checks.truth import DOUBT, Unknown, either
from graybox.guide.model import Node
from graybox.guide.scope import Definition, Route, Scope, Step
from graybox.language import conditions as c
from graybox.language import statements as s
from graybox.x12.envelopes import value_at
from graybox.x12.values import as_date

Place = tuple[Node, str | None]
"""A segment of the guide, or one of its elements."""

NEEDS_PROCESSING_DATE = Unknown(("processing-date",))


class Segments(NamedTuple):
    """`unknown` is set if there may be others that cannot be seen."""

    found: Sequence[Instance]
    unknown: Unknown | None


class Values(NamedTuple):
    """In the order sent. Where there can be many, `found` is a dict of the distinct ones, for quick look-up."""

    found: Collection[str]
    unknown: Unknown | None


Fetched = TypeVar("Fetched", Segments, Values)
FetchSegments = Callable[[Instance, Run], Segments]
FetchValues = Callable[[Instance, Run], Values]

_NOTHING, _DOUBTFUL = Values((), None), Values((), DOUBT)


def descend(start: Instance, steps: Sequence[Step]) -> Segments:
    found = [start]
    unknown = None
    for node, qualifier in steps:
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


def _values_in(segments: Segments, reference: str, read: Callable[[Instance], str]) -> Values:
    instances, unknown = segments
    found: dict[str, None] = {}
    for instance in instances:
        if reference in instance.faulty:
            unknown = unknown or DOUBT
        elif value := read(instance):
            found[value] = None
    return Values(found, unknown)


class Operands:
    """Compiles operands, and notes in `reads` each place of this transaction that they look at."""

    def __init__(self, root: Scope) -> None:
        self.reads: set[Place] = set()
        self._matches = {
            scope.node: [self.match_readers(match, scope) for match in scope.node.request_matches]
            for scope in root.walk()
            if scope.node.id
        }

    def match_readers(self, match: s.MatchRequest, scope: Scope) -> tuple[FetchValues, FetchValues]:
        """Read the matching value from our segment, and from the request's."""
        return self.values(match.ours, scope), self.values(match.theirs or match.ours, scope)

    def segments(self, route: Route, in_request: bool = False) -> FetchSegments:
        if in_request:
            return self._in_request(route, lambda segments: segments)
        up, down = route.up, route.down
        self.reads.add((route.target.node, route.element))
        return (lambda at, _: descend(at.above(up), down)) if up else lambda at, _: descend(at, down)

    def _in_request(self, route: Route, take: Callable[[Segments], Fetched]) -> Callable[[Instance, Run], Fetched]:
        """Gathered once for each request, or N responses to its N lines would take N * N steps."""
        up, down = route.up, route.down
        if not down and not route.target.node.is_loop:  # our own segment: look in the request's loop for its like
            up, down = 1, (Step(route.target.node),)
        for depth, node in enumerate(route.target.chain[1:], start=2):
            for match in node.request_matches:
                self.values(match.ours, Scope(route.target.guide, route.target.chain[:depth]))

        def gather(start: Instance) -> Fetched:
            return take(descend(start, down))

        def in_the_request(at: Instance, run: Run) -> Fetched:
            start = self._counterpart(at.above(up), run)
            if not isinstance(start, Instance):
                return take(Segments((), start))
            return start.cached(gather, gather, start)

        return in_the_request

    def _counterpart(self, ours: Instance, run: Run) -> Instance | Unknown | None:
        """The request's loop that this one answers."""
        if ours.parent is None or ours.node is None:
            if "request" not in run.memo:
                run.memo["request"] = run.supplied.request(run)
            root: Instance | Unknown = run.memo["request"]
            return root
        parent = self._counterpart(ours.parent, run)
        if not isinstance(parent, Instance):
            return parent
        candidates = parent.members.get(ours.node, ())
        for read_ours, read_theirs in self._matches[ours.node]:
            key, unknown = read_ours(ours, run)
            if unknown:
                return unknown
            index = parent.cached(read_theirs, _by_value, candidates, read_theirs, run)
            if key and (theirs := index.get(next(iter(key)))):
                return theirs
        return None if self._matches[ours.node] or not candidates else candidates[0]

    def values(self, operand: c.Operand | None, scope: Scope, *, counted: bool = False) -> FetchValues:
        match operand:
            case None:
                return self.element(Route(0, (), scope, scope.own_element()))
            case c.Path():
                return _merged(
                    [self.element(route, operand.in_request) for route in scope.routes(operand, counted=counted)]
                )
            case c.Name(name):
                return self._term(name, scope)
            case c.Number(text):
                constant = Values((text,), None)
                return lambda _at, _run: constant
            case c.Count(of):
                return self._count(of, scope)
            case c.Joined(parts):
                return _joined([self.values(part, scope) for part in parts])
            case c.ProcessingDate():
                return _processing_date
            case c.Shifted(day, days):
                return _shifted(self.values(day, scope), days)
            case c.Lookup(column, key, table):
                return _looked_up(table.text, column.text, self.values(key, scope))
            case c.Prefix(length, whole):
                return changed(self.values(whole, scope), lambda value: value[:length])
        assert_never(operand)

    def element(self, route: Route, in_request: bool = False) -> FetchValues:
        reference = route.element or ""
        read, up = value_reader(reference), route.up
        if in_request:
            return self._in_request(route, lambda segments: _values_in(segments, reference, read))
        fetch = self.segments(route)
        if not route.down:

            def nearby(at: Instance, _: Run) -> Values:
                instance = at.above(up) if up else at
                if reference in instance.faulty:
                    return _DOUBTFUL
                return Values((value,), None) if (value := read(instance)) else _NOTHING

            return nearby

        def along_route(at: Instance, run: Run) -> Values:
            return _values_in(fetch(at, run), reference, read)

        if route.is_plural or len(route.down) > 1 or route.down[0].qualifier:
            return remembered(along_route, up) if route.is_plural else along_route
        member = route.down[0].node

        def in_one_member(at: Instance, _: Run) -> Values:
            loop = at.above(up) if up else at
            if member in loop.faulty:
                return _DOUBTFUL
            if not (sent := loop.members.get(member)):
                return _NOTHING
            if reference in sent[0].faulty:
                return _DOUBTFUL
            return Values((value,), None) if (value := read(sent[0])) else _NOTHING

        return in_one_member

    def _term(self, name: str, scope: Scope) -> FetchValues:
        definition = scope.lookup(name)
        assert isinstance(definition, Definition)
        term, home, up = definition
        assert isinstance(term, s.Term)
        fetch = _merged([self.values(path, home) for path in term.paths])
        excluded = {word.text for word in term.excluded}

        def distinct(at: Instance, run: Run) -> Values:
            found, unknown = fetch(at.above(up), run)
            return Values({value: None for value in found if value not in excluded}, unknown)

        return remembered(distinct, up)

    def _count(self, of: c.Path | c.Name, scope: Scope) -> FetchValues:
        fetches: list[FetchSegments | FetchValues]
        if isinstance(of, c.Path) and scope.noun(of) != "element":
            routes = scope.routes(of, counted=True)
            fetches = [remembered(self.segments(route, of.in_request), route.up) for route in routes]
        else:
            fetches = [self.values(of, scope, counted=True)]

        def count(at: Instance, run: Run) -> Values:
            results = [fetch(at, run) for fetch in fetches]
            if unknown := next((result.unknown for result in results if result.unknown), None):
                return Values((), unknown)
            return Values((str(sum(len(result.found) for result in results)),), None)

        return count


def _by_value(loops: Sequence[Instance], read: FetchValues, run: Run) -> dict[str, Instance]:
    """Of several loops with one value, the first."""
    return {value: loop for loop in reversed(loops) for value in read(loop, run).found}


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


def changed(fetch: FetchValues, change: Callable[[str], str]) -> FetchValues:
    def each_changed(at: Instance, run: Run) -> Values:
        found, unknown = fetch(at, run)
        return Values([change(value) for value in found], unknown)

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
    return Values((day.isoformat().replace("-", ""),), None) if day else Values((), NEEDS_PROCESSING_DATE)


def _shifted(fetch: FetchValues, days: int) -> FetchValues:
    def shifted(at: Instance, run: Run) -> Values:
        found, unknown = fetch(at, run)
        try:
            moved = [day + timedelta(days) for value in found if (day := as_date(value[:8]))]
        except OverflowError:
            return _DOUBTFUL
        return Values([day.isoformat().replace("-", "") for day in moved], unknown)

    return shifted
