"""Compile the expressions that give values into functions that fetch them.

`fetch_values` serves any expression. `fetch_one` serves one that has at most one value, as most of a calculation does,
and is much quicker for making no list at each step.
"""

from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache, partial
from typing import Any, assert_never

from graybox.evaluator import arithmetic, dates
from graybox.evaluator.calculations import Function, calculated, for_each
from graybox.evaluator.conversions import as_text, reader_of
from graybox.evaluator.moments import fetch_moment
from graybox.evaluator.routes import FetchOne, FetchValues, Values, fetch_element, fetch_segments
from graybox.evaluator.run import CompiledCondition, Run, remembered
from graybox.evaluator.selections import Selector
from graybox.evaluator.truth import DOUBT, NOT_APPLICABLE, Unknown, either
from graybox.findings import quoted
from graybox.model import expressions as e
from graybox.tree import Instance, value_reader
from graybox.x12 import value_at

NEEDS_PROCESSING_DATE, NEEDS_ENVELOPE = Unknown(("processing-date",)), Unknown(("envelope",))
_MOST_FAULTS = 20
"""Those of a header's own elements come first."""

Compile = Callable[[e.Condition], CompiledCondition]
_Calculation = e.Joined | e.Shifted | e.Elapsed | e.Arithmetic | e.Rounded


def fetch_values(values: e.Values, compile_where: Compile, *, with_repeats: bool = False) -> FetchValues:
    """Equal values may be given just once, unless `with_repeats`. That keeps comparisons in long loops linear."""
    inner = partial(fetch_values, compile_where=compile_where, with_repeats=with_repeats)
    one = partial(fetch_one, compile_where=compile_where)
    match values:
        case e.Route():
            return fetch_element(values, with_repeats=with_repeats)
        case e.Merged(routes):
            return _merged([inner(route) for route in routes])
        case e.TermValues():
            return _term(values)
        case e.Count(parts):
            return _count(parts, partial(inner, with_repeats=True))
        case e.Lookup(table, column, key):
            return _looked_up(table, column, inner(key))
        case e.Characters(end, length, whole):
            return _each(inner(whole), (lambda text: text[:length]) if end == "first" else lambda text: text[-length:])
        case e.Capitals(text):
            return _each(inner(text), str.upper)
        case e.Converted(original):
            return _each(inner(original), _converter(values))
        case e.Each(selection, parts) if selection.pick == "all":
            every = Selector(selection, one, compile_where).over_all("each", [one(part) for part in parts])
            return lambda at, run: _or_unknown(found := every(at, run), Values(found, None))
        case e.Each(selection, parts) if e.is_plural(values):
            several = Selector(selection, one, compile_where).at_the_one([inner(part) for part in parts])
            return lambda at, run: _or_unknown(found := several(at, run), found)
        case _ if isinstance(values, _Calculation) and e.is_plural(values):
            function, operands = _calculation(values)
            index = list(map(e.is_plural, operands)).index(True)
            before, after = [one(each) for each in operands[:index]], [one(each) for each in operands[index + 1 :]]
            return for_each(function, before, inner(operands[index]), after)
    single = one(values)
    return lambda at, run: _or_unknown(value := single(at, run), Values((value,), None))


def fetch_one(values: e.Values, compile_where: Compile) -> FetchOne:
    """Of several rows of a table, it takes the first."""
    one = partial(fetch_one, compile_where=compile_where)
    match values:
        case e.Number(value) | e.Date(value) | e.Text(value):
            return lambda _at, _run: value
        case e.Route(element=str(reference)) if values.is_here:
            return _own_element(reference, str)
        case e.Converted(e.Route(element=str(reference)) as route) if route.is_here:
            return _own_element(reference, _converter(values))
        case e.Converted(original):
            return calculated(_converter(values), [one(original)])
        case e.EnvelopeElement(reference):
            return _envelope_element(reference)
        case e.ProcessingDate():
            return lambda _, run: run.supplied.processing_date or NEEDS_PROCESSING_DATE
        case e.Joined() | e.Shifted() | e.Elapsed() | e.Arithmetic() | e.Rounded():
            function, operands = _calculation(values)
            return calculated(function, [one(operand) for operand in operands])
        case e.Moment():
            return fetch_moment(values, one)
        case e.Each(selection, parts):
            return Selector(selection, one, compile_where).at_the_one([one(part) for part in parts])
        case e.Aggregate(function_name, each):
            return Selector(each.selection, one, compile_where).over_all(function_name, list(map(one, each.values)))
        case e.Route() | e.Merged() | e.TermValues() | e.Count() | e.Lookup() | e.Characters() | e.Capitals():
            return _the_first(fetch_values(values, compile_where))
    assert_never(values)


def _calculation(values: _Calculation) -> tuple[Function, tuple[e.Values, ...]]:
    """The function, and its operands."""
    match values:
        case e.Joined(parts):
            return lambda *texts: "".join(texts), parts
        case e.Shifted(start, sign, amount, unit, calendar):
            return dates.shifter(sign, unit, calendar), (start, amount)
        case e.Elapsed(end, start, unit, calendar):
            return partial(dates.elapsed, unit, calendar), (end, start)
        case e.Arithmetic(operands, operators):
            return arithmetic.calculator(operators), operands
        case e.Rounded(number, places, direction):
            return partial(arithmetic.rounded, places, direction), (number,)
    assert_never(values)


def _converter(conversion: e.Converted) -> Callable[[Any], object]:
    kind, read = conversion.type, reader_of(conversion.type, conversion.places)
    if conversion.of.type != "text":
        return as_text if kind == "text" else lambda moment: moment.date()

    @lru_cache(maxsize=1024)  # a long loop has the same dates and quantities over and over
    def convert(text: str) -> object:
        if (value := read(text)) is not None:
            return value
        return Unknown((), f"{quoted(text)} is not a {kind}.") if conversion.is_strict else NOT_APPLICABLE

    return convert


def _own_element(reference: str, convert: Callable[[str], object]) -> FetchOne:
    read = value_reader(reference)
    return lambda at, _: DOUBT if reference in at.faulty else convert(text) if (text := read(at)) else NOT_APPLICABLE


def _the_first(fetch: FetchValues) -> FetchOne:
    def first(at: Instance, run: Run) -> object:
        found, unknown = fetch(at, run)
        return next(iter(found), unknown or NOT_APPLICABLE)

    return first


def _or_unknown(fetched: object, values: Any) -> Values:  # noqa: ANN401 - Values, unless that was an Unknown
    return Values((), fetched) if type(fetched) is Unknown else values


def _envelope_element(reference: str) -> FetchOne:
    position, is_in_group = int(reference[-2:]), reference.startswith("GS")

    def element(_: Instance, run: Run) -> str | Unknown:
        if not (envelope := run.transaction.group if is_in_group else run.transaction.interchange):
            return NEEDS_ENVELOPE
        if any(fault.element == reference and fault.severity == "error" for fault in envelope.faults[:_MOST_FAULTS]):
            return DOUBT
        return value_at(envelope.header, position).strip() or NOT_APPLICABLE

    return element


def _term(values: e.TermValues) -> FetchValues:
    term, up = values.term, values.up
    sources = [(fetch_element(route), reader_of(values.type, route.implied_places)) for route in term.routes]

    def distinct(at: Instance, run: Run) -> Values:
        home, found, unknown = at.above(up), dict[e.Value | None, None](), None
        for fetch, read in sources:
            texts, doubt = fetch(home, run)
            found |= {read(text): None for text in texts if text not in term.excluded}
            unknown = either(unknown, doubt) if doubt else unknown
        found.pop(None, None)
        return Values(found, unknown)

    return remembered(distinct, up)


def _count(parts: tuple[e.Route | e.TermValues, ...], fetch_all: Callable[[e.Values], FetchValues]) -> FetchValues:
    fetches = [
        remembered(fetch_segments(part), part.up) if isinstance(part, e.Route) and not part.element else fetch_all(part)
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


def _each(fetch: FetchValues, change: Callable[[Any], object]) -> FetchValues:
    def each_changed(at: Instance, run: Run) -> Values:
        found, unknown = fetch(at, run)
        results = []
        for result in map(change, found):
            if not isinstance(result, Unknown):
                results.append(result)
            elif result is not NOT_APPLICABLE:
                unknown = either(unknown, result)
        return Values(results, unknown)

    return each_changed


def _looked_up(table: str, column: str, fetch_keys: FetchValues) -> FetchValues:
    lacks_table, lacks_cell = Values((), Unknown((f"table:{table}",))), Unknown((f"table:{table}.{column}",))

    def cells(at: Instance, run: Run) -> Values:
        if (rows_with := run.supplied.tables.get(table)) is None:
            return lacks_table
        keys, unknown = fetch_keys(at, run)
        found = [cell for key in keys for row in rows_with(key.upper()) if (cell := row.get(column))]
        return Values(found, unknown or (None if found else lacks_cell if keys else NOT_APPLICABLE))

    return cells
