"""Type-check operands. Each method raises GuideError for the first mistake it meets."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Literal, assert_never

from graybox.language import Span, operand_text, refusal
from graybox.language import conditions as c
from graybox.model import expressions as e
from graybox.model.conversions import (
    ENVELOPE_LENGTHS,
    as_date,
    as_moment,
    as_number,
    as_text,
    natural_type,
)
from graybox.model.names import Names, whole_segment
from graybox.model.ranges import range_of, siblings
from graybox.model.scope import Scope
from graybox.x12 import is_time, is_time_zone

_BRACKET = 'To add up a calculation, bracket it, as in "the sum of (SAC08 times SAC10)".'
_MOST_SHIFTS = 5
_MOST_SOURCES = 200
"""Kinds of segment that one test ranges over. A sum inside a sum is checked again for each, so these multiply."""
_FUNCTIONS: dict[c.Function, Literal["sum", "largest", "smallest"]] = {
    "sum": "sum",
    "largest": "largest",
    "latest": "largest",
    "smallest": "smallest",
    "earliest": "smallest",
}


class OperandChecker:
    def __init__(self, names: Names, check_where: Callable[[c.Condition, Scope], e.Condition]) -> None:
        self._names, self._check_where = names, check_where
        self.calendar = names.guide.calendar
        self._subject: c.Operand | None = None
        self._open_tests = self._sources = 0

    @contextmanager
    def testing(self, subject: c.Operand | None) -> Iterator[None]:
        """Meanwhile, "the previous one" means the previous such subject."""
        outer, self._subject = self._subject, subject
        self._sources = self._sources if self._open_tests else 0
        self._open_tests += 1
        try:
            yield
        finally:
            self._subject = outer
            self._open_tests -= 1

    def operand(self, operand: c.Operand, scope: Scope) -> e.Values:
        return replace(self._values(operand, scope), written=operand)

    def single(self, operand: c.Operand, scope: Scope) -> e.Values:
        """One that has at most one value."""
        if e.is_plural(values := self.operand(operand, scope)):
            raise refusal(operand.span, f"{operand_text(operand)} may repeat, and just one value belongs here.")
        return values

    def number(self, operand: c.Operand, scope: Scope) -> e.Values:
        """One that has at most one value, to calculate with."""
        with self._names.one_at_a_time():
            return _calculable(self.single(operand, scope), operand.span)

    def _values(self, operand: c.Operand, scope: Scope) -> e.Values:
        names = self._names
        match operand:
            case c.Path():
                return names.element(operand, scope)
            case c.Name():
                return names.term_values(operand, scope)
            case c.Number(text):
                return e.Number(Decimal(text))
            case c.Date():
                return _date(operand)
            case c.EnvelopeElement():
                return _envelope_element(operand)
            case c.ProcessingDate():
                return e.ProcessingDate()
            case c.Joined(parts):
                return e.Joined(tuple(self._joinable(part, scope) for part in parts))
            case c.Lookup(column, key, table):
                names.declared("table", table, names.guide.tables, "this guide declares no table")
                columns = names.guide.tables[table.text].columns
                names.declared("column", column, columns, "that table has no column", table.text)
                return e.Lookup(table.text, column.text, as_text(self.operand(key, scope)))
            case c.Characters(end, length, whole):
                return e.Characters(end, length, as_text(self.operand(whole, scope)))
            case c.Arithmetic():
                return self._arithmetic(operand, scope)
            case c.Rounded(number, places, direction):
                with names.one_at_a_time():
                    return e.Rounded(_calculable(self.operand(number, scope), number.span), places, direction)
            case c.Moment():
                with names.one_at_a_time():
                    return self._moment(operand, scope)
            case c.Aggregate():
                return self._aggregate(operand, scope)
            case c.Duration():
                advice = f'add {operand_text(operand)} to a date, as in "BGN03 plus {operand_text(operand)}".'
                raise refusal(operand.span, advice)
            case c.Period():
                raise refusal(operand.span, 'all that can be said of a period is that it "does not overlap another".')
        assert_never(operand)

    def _joinable(self, part: c.Operand, scope: Scope) -> e.Values:
        if isinstance(part, c.Number | c.Date):
            raise refusal(part.span, 'only elements can be joined with "followed by".')
        if e.is_plural(values := self.operand(part, scope)):
            raise refusal(part.span, f"{operand_text(part)} may repeat, so it cannot be joined to another element.")
        return as_text(values)

    # Arithmetic, on numbers and on dates.

    def _arithmetic(self, written: c.Arithmetic, scope: Scope) -> e.Values:
        first, *others = written.operands
        steps = list(zip(written.operators, others, strict=True))
        if sum(isinstance(other, c.Duration) for other in others) > _MOST_SHIFTS:
            raise refusal(written.span, f"a date can be moved at most {_MOST_SHIFTS} times.")
        if len(steps) == 1 and isinstance(shift := others[0], c.Duration) and steps[0][0] in ("plus", "minus"):
            return self.shifted(self.operand(first, scope), steps[0][0], shift, scope)
        with self._names.one_at_a_time():
            if regrouped := self._sum_of_products(written, scope):
                return self.operand(regrouped, scope)
            result = self.operand(first, scope)
            for index, (operator, other) in enumerate(steps):
                result = self._step(result, operator, other, scope, goes_on=index > 0)
        return result

    def _sum_of_products(self, written: c.Arithmetic, scope: Scope) -> c.Operand | None:
        """`the sum of SAC08 times SAC10` can mean just one thing if SAC10 repeats: the sum reaches that far."""
        match written:
            case c.Arithmetic((c.Aggregate("sum", of, None, None) as total, *others), ("times" | "divided by", *_)):
                paths = ((at, other) for at, other in enumerate(others, 1) if isinstance(other, c.Path))
                repeating = [at for at, path in paths if e.is_plural(self.operand(path, scope))]
            case _:
                return None
        if not repeating:
            return None
        end, operators = repeating[-1], written.operators
        total = replace(total, of=c.Arithmetic((of, *others[:end]), operators[:end], span=of.span))
        return replace(written, operands=(total, *others[end:]), operators=operators[end:]) if others[end:] else total

    def _step(self, left: e.Values, operator: c.Operator, other: c.Operand, scope: Scope, *, goes_on: bool) -> e.Values:
        if isinstance(other, c.Duration) and operator in ("plus", "minus"):
            return self.shifted(left, operator, other, scope)
        right = self.operand(other, scope)
        if isinstance(left, e.Aggregate) and left.function == "sum" and e.is_plural(right):
            raise refusal(other.span, f'{operand_text(other)} may repeat, and "the sum of" ends before it. {_BRACKET}')
        if e.is_plural(left) and e.is_plural(right):
            raise refusal(
                other.span, f'both sides of "{operator}" may repeat. Write the rule in their loop. {_BRACKET}'
            )
        if operator == "minus" and natural_type(right) in ("date", "moment"):
            end, start = self.alike(left, right, other.span)
            return e.Elapsed(end, start, "day" if end.type == "date" else "minute")
        if natural_type(left) in ("date", "moment") and operator in ("plus", "minus"):
            raise refusal(other.span, f'say what to move the date by, as in "{operator} {operand_text(other)} days".')
        left, right = _calculable(left, other.span), _calculable(right, other.span)
        if operator == "divided by" and isinstance(right, e.Number) and not right.value:
            raise refusal(other.span, "nothing can be divided by 0.")
        if goes_on and isinstance(left, e.Arithmetic):
            return e.Arithmetic((*left.operands, right), (*left.operators, operator))
        return e.Arithmetic((left, right), (operator,))

    def shifted(self, start: e.Values, operator: c.Operator, by: c.Duration, scope: Scope) -> e.Shifted:
        amount = self.number(by.amount, scope)
        if isinstance(amount, e.Number) and amount.value != amount.value.to_integral_value():
            raise refusal(by.span, f'a whole number belongs here, not "{amount.value}".')
        has_time = start.type == "moment" or by.unit in ("minute", "hour")
        start = (as_moment if has_time else as_date)(start, start.written.span if start.written else by.span)
        calendar = self.calendar if by.unit == "business day" else None
        return e.Shifted(start, 1 if operator == "plus" else -1, amount, by.unit, calendar)

    @staticmethod
    def alike(one: e.Values, other: e.Values, span: Span) -> tuple[e.Values, e.Values]:
        """Both as moments, if one is and the other can be. Otherwise both as dates."""
        kinds = natural_type(one), natural_type(other)
        convert = as_moment if "moment" in kinds and "date" not in kinds else as_date
        return convert(one, span), convert(other, span)

    def _moment(self, moment: c.Moment, scope: Scope) -> e.Moment:
        day, zone = as_date(self.single(moment.date, scope), moment.date.span), moment.zone
        time = e.Text(moment.time.text) if isinstance(moment.time, c.Number) else self.single(moment.time, scope)
        is_sound = is_time(time.value) if isinstance(time, e.Text) else time.type == "text"
        if not is_sound or (isinstance(time, e.Route) and time.x12_type not in ("TM", "AN")):
            raise refusal(moment.time.span, f"{operand_text(moment.time)} is not a time.")
        if not isinstance(zone, c.Word):
            return e.Moment(day, time, as_text(self.single(zone, scope)) if zone else None, siblings(scope))
        if not is_time_zone(zone.text):
            advice = f'there is no time zone "{zone.text}". Write it as in "America/New_York", or "ET".'
            raise refusal(zone.span, advice)
        return e.Moment(day, time, e.Text(zone.text), siblings(scope))

    # What ranges over segments.

    def _aggregate(self, written: c.Aggregate, scope: Scope) -> e.Values:
        function, of = written.function, written.of
        if function == "number" and isinstance(of, c.Path | c.Name) and not (written.where or written.same):
            if isinstance(of, c.Name):
                return e.Count((self._names.term_values(of, scope),))
            return e.Count(tuple(self._names.routes(of, scope, counted=True)))
        each = self.each(written, scope)
        if function in c.PICKING:
            return each
        if function == "number":
            return e.Aggregate("number", each)
        is_about_time = function in ("earliest", "latest") or (
            function != "sum" and natural_type(each) in ("date", "moment")
        )
        convert = (as_moment if each.type == "moment" else as_date) if is_about_time else _calculable
        each = replace(each, values=tuple(convert(values, of.span) for values in each.values))
        return e.Aggregate(_FUNCTIONS[function], each)

    def each(self, written: c.Aggregate, scope: Scope) -> e.Each:
        """Its operand, as read at each segment that it ranges over."""
        if written.function in c.PICKING and written.of == c.Name("one") and not scope.lookup("one"):
            if self._subject is None or any(part == c.Name("one") for part in c.walk(self._subject)):
                raise refusal(written.span, f'say which: "the {written.function} QTY02", for example.')
            written = replace(written, of=self._subject)
        selection, routes = self.selection(written, scope)
        return e.Each(selection, tuple(self._read_at(route, written, scope.at(route)) for route in routes))

    def _read_at(self, route: e.Route, written: c.Aggregate, inside: Scope) -> e.Values:
        if route.element:
            return e.Route(0, (), route.chain, route.element)
        if isinstance(of := written.of, c.Path) and of.names_segment:
            if written.function != "number":
                raise whole_segment(of, route)
            return e.Number(Decimal(1))
        with self._names.one_at_a_time(in_request=route.in_request):
            return self.operand(of, inside) if written.function == "previous" else self.single(of, inside)

    def selection(self, written: c.Aggregate, scope: Scope) -> tuple[e.Selection, list[e.Route]]:
        """Also gives each source's route as `range_of` does, with any element."""
        names, of = self._names, written.of
        term = names.term_values(of, scope).term if isinstance(of, c.Name) else None
        routes = range_of(written, scope)
        self._sources += len(routes)
        if self._sources > _MOST_SOURCES:
            raise refusal(written.span, f"one test can range over at most {_MOST_SOURCES} kinds of segment. Split it.")
        routes = names.noted(routes, of) if isinstance(of, c.Path) else list(map(names.followed, routes))
        with names.one_at_a_time():
            key = self.single(written.same, scope) if written.same else None
        sources = []
        for route in routes:
            inside, conditions = scope.at(route), list[e.Condition]()
            with names.one_at_a_time(in_request=route.in_request):
                if term and term.excluded and route.element:
                    conditions.append(e.Not(e.AnyValue(inside.here, e.OneOf(tuple(sorted(term.excluded))))))
                if written.where:
                    conditions.append(self._check_where(written.where, inside))
                theirs = self.single(written.same, inside) if written.same else None
            where = e.junction("and", conditions) if conditions else None
            sources.append(e.Source(replace(route, element=None), where, theirs))
        pick = written.function
        return e.Selection(tuple(sources), pick if pick in ("first", "last", "previous") else "all", key), routes


def _calculable(values: e.Values, span: Span) -> e.Values:
    if natural_type(values) == "date":
        raise refusal(span, 'a number belongs here, and this is a date. To move a date, write "plus 3 days".')
    return as_number(values, span, is_strict=True)


def _date(written: c.Date) -> e.Date:
    try:
        return e.Date(date.fromisoformat(written.text))
    except ValueError:
        raise refusal(written.span, f'"{written.text}" is not a real date, written as in 2026-06-01.') from None


def _envelope_element(written: c.EnvelopeElement) -> e.EnvelopeElement:
    segment, position = written.text[:-2], int(written.text[-2:])
    if not 0 < position <= ENVELOPE_LENGTHS[segment]:
        raise refusal(
            written.span, f"{segment} has the elements {segment}01 to {segment}{ENVELOPE_LENGTHS[segment]:02}."
        )
    return e.EnvelopeElement(written.text)
