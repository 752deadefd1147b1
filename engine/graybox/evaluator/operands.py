"""Compile the expressions that give values into functions that fetch them."""

from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache, partial
from typing import Any, assert_never

from graybox.evaluator import arithmetic, dates
from graybox.evaluator.calculations import calculated
from graybox.evaluator.conversions import as_text, reader_of
from graybox.evaluator.moments import fetch_moment
from graybox.evaluator.routes import DOUBTFUL, NOTHING, FetchValues, Values, fetch_element, fetch_segments
from graybox.evaluator.run import CompiledCondition, Run, remembered
from graybox.evaluator.selections import Selector
from graybox.evaluator.truth import NOT_APPLICABLE, Unknown, either
from graybox.findings import quoted
from graybox.model import expressions as e
from graybox.tree import Instance, value_reader
from graybox.x12 import value_at

NEEDS_PROCESSING_DATE = Unknown(("processing-date",))
_LACKS_ENVELOPE = Values((), Unknown(("envelope",)))
_TO_THE_ROOT = 100
"""More levels than any guide has."""

Compile = Callable[[e.Condition], CompiledCondition]


def fetch_values(values: e.Values, compile_where: Compile, *, with_repeats: bool = False) -> FetchValues:  # noqa: C901
    """Equal values may be given just once, unless `with_repeats`. That keeps comparisons in long loops linear."""
    inner = partial(fetch_values, compile_where=compile_where, with_repeats=with_repeats)
    match values:
        case e.Route():
            return fetch_element(values, with_repeats=with_repeats)
        case e.Merged(routes):
            return _merged([inner(route) for route in routes])
        case e.TermValues():
            return _term(values)
        case e.Number(value) | e.Date(value) | e.Text(value):
            constant = Values((value,), None)
            return lambda _at, _run: constant
        case e.EnvelopeElement(reference):
            return _envelope_element(reference)
        case e.Count(parts):
            return _count(parts, partial(inner, with_repeats=True))
        case e.Joined(parts):
            return calculated([inner(part) for part in parts], lambda *texts: "".join(texts))
        case e.ProcessingDate():
            return _processing_date
        case e.Shifted(start, sign, amount, unit, calendar):
            return calculated([inner(start), inner(amount)], dates.shifter(sign, unit, calendar))
        case e.Elapsed(end, start, unit, calendar):
            return calculated([inner(end), inner(start)], partial(dates.elapsed, unit, calendar))
        case e.Moment():
            return fetch_moment(values, inner)
        case e.Arithmetic(operands, operators):
            return calculated([inner(operand) for operand in operands], partial(arithmetic.calculate, operators))
        case e.Rounded(number, places, direction):
            return calculated([inner(number)], partial(arithmetic.rounded, places, direction))
        case e.Each(selection, parts):
            return Selector(selection, inner, compile_where).each([inner(part) for part in parts])
        case e.Aggregate(function, e.Each(selection, parts)):
            return Selector(selection, inner, compile_where).aggregate(function, [inner(part) for part in parts])
        case e.Lookup(table, column, key):
            return _looked_up(table, column, inner(key))
        case e.Characters(end, length, whole):
            return _each(inner(whole), (lambda text: text[:length]) if end == "first" else lambda text: text[-length:])
        case e.Capitals(text):
            return _each(inner(text), str.upper)
        case e.Converted(original):
            return _converted(values, inner(original))
    assert_never(values)


def _converted(conversion: e.Converted, fetch: FetchValues) -> FetchValues:
    original, kind = conversion.of, conversion.type
    if original.type != "text":
        return _each(fetch, as_text if kind == "text" else lambda moment: moment.date())
    read = reader_of(kind, conversion.places)

    @lru_cache(maxsize=1024)  # a long loop has the same dates and quantities over and over
    def of_one(text: str) -> Values:
        if (value := read(text)) is not None:
            return Values((value,), None)
        return Values((), Unknown((), f"{quoted(text)} is not a {kind}.")) if conversion.is_strict else NOTHING

    def converted(at: Instance, run: Run) -> Values:
        found, unknown = fetch(at, run)
        if len(found) == 1 and not unknown:
            return of_one(*found)
        parts = list(map(of_one, found))
        unknown = unknown or next((part.unknown for part in parts if part.unknown), None)
        return Values([value for part in parts for value in part.found], unknown)

    if not (isinstance(original, e.Route) and original.is_here):
        return converted
    reference = original.element or ""
    text_at = value_reader(reference)
    return lambda at, _: DOUBTFUL if reference in at.faulty else of_one(text) if (text := text_at(at)) else NOTHING


def _envelope_element(reference: str) -> FetchValues:
    position, is_in_group = int(reference[-2:]), reference.startswith("GS")

    def element(_: Instance, run: Run) -> Values:
        if not (envelope := run.transaction.group if is_in_group else run.transaction.interchange):
            return _LACKS_ENVELOPE
        if any(fault.element == reference and fault.severity == "error" for fault in envelope.faults):
            return DOUBTFUL
        return Values((value,), None) if (value := value_at(envelope.header, position).strip()) else NOTHING

    return remembered(element, _TO_THE_ROOT)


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
        return Values(found, unknown or (None if found else lacks_cell if keys else NOT_APPLICABLE))

    return cells


def _processing_date(_: Instance, run: Run) -> Values:
    day = run.supplied.processing_date
    return Values((day,), None) if day else Values((), NEEDS_PROCESSING_DATE)
