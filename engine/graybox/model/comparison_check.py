"""Type-check a comparison: decide whether it is of text, numbers, dates or moments, and read both sides as that."""

from dataclasses import replace
from decimal import Context, Decimal
from typing import Literal

from graybox.language import Span, operand_text, refusal
from graybox.language import conditions as c
from graybox.model import expressions as e
from graybox.model.conversions import (
    as_date,
    as_moment,
    as_number,
    as_text,
    has_mixed_places,
    implied_places,
    is_from_table,
    natural_type,
)
from graybox.model.operand_check import OperandChecker
from graybox.model.scope import Scope

Ordering = Literal["=", "<", ">", "<=", ">="]
Suited = tuple[e.Values, e.Test]
"""A subject and a test, made to suit each other."""

_REVERSED: dict[Ordering, Ordering] = {"=": "=", "<": ">", ">": "<", "<=": ">=", ">=": "<="}
_EXACT = Context(prec=200)  # a number in a guide has at most 60 digits


def comparison(
    subject: e.Values, written: c.Compare | c.Distance | c.Within, scope: Scope, operands: OperandChecker
) -> Suited:
    if isinstance(written, c.Within):
        return _within(subject, written, scope, operands)
    if isinstance(written, c.Distance):
        sign: c.Operator = "plus" if written.direction == "after" else "minus"
        limit = operands.shifted(operands.operand(written.other, scope), sign, written.duration, scope)
        limit = replace(limit, written=c.Arithmetic((written.other, written.duration), (sign,)))
        operator = c.COMPARISONS[written.bound or "equal to"][0] or "="
        return _in_time(subject, operator if sign == "plus" else _REVERSED[operator], limit, written.span)
    if isinstance(duration := written.other, c.Duration):
        return _compared(_in_unit(subject, duration, operands), written, operands.number(duration.amount, scope))
    return _compared(subject, written, operands.operand(written.other, scope))


def _compared(subject: e.Values, written: c.Compare, others: e.Values) -> Suited:
    words, span = written.operator, written.span
    (operator, kind), types = c.COMPARISONS[words], {subject.type, others.type}
    is_equality, is_about_time = words in ("equal to", "the same as"), bool(types & {"date", "moment"})
    if kind == "moment":
        return _suited(subject, as_moment(subject, span), "=", as_moment(others, span))
    if words == "the same day as" and others.type != "number":
        return _suited(subject, as_date(subject, span), "=", as_date(others, span))
    if others.type == "number" and kind != "number" and (not is_equality or isinstance(others, e.Number)):
        advice = 'For a number, write "is equal to".' if kind == "text" else "Write a date as in 2026-06-01."
        raise refusal(span, f'"{words}" needs an element. {advice}')
    if kind == "date" or (is_equality and is_about_time):
        return _in_time(subject, operator or "=", others, span)
    if is_about_time:
        raise refusal(span, 'compare dates with "before", "after", "on or before" or "on or after".')
    if kind == "number" or (is_equality and "number" in types):
        return _suited(subject, as_number(subject, span), operator or "=", as_number(others, span))
    subject = as_text(subject)
    if is_from_table(subject) or is_from_table(others):  # a table's letter case is of no account
        subject, others = e.Capitals(subject), e.Capitals(others)
    return subject, e.Among(others, is_strict=words == "among")


def _in_time(subject: e.Values, operator: Ordering, others: e.Values, span: Span) -> Suited:
    if isinstance(others, e.Shifted) and others.unit in ("minute", "hour"):
        return _suited(subject, as_moment(subject, span), operator, others)
    ours, theirs = OperandChecker.alike(subject, others, span)
    return _suited(subject, ours, operator, theirs)


def _suited(subject: e.Values, converted: e.Values, operator: Ordering, others: e.Values) -> Suited:
    """Text stays text, so that the test fails, and is not just skipped, if that is no number or date."""
    if subject.type != "text" or (others.type == "number" and has_mixed_places(subject)):
        return converted, e.Compare(operator, others, of_text=False)
    return subject, e.Compare(operator, others, True, implied_places(subject) if others.type == "number" else 0)


def _within(subject: e.Values, written: c.Within, scope: Scope, operands: OperandChecker) -> Suited:
    others, span = operands.operand(written.other, scope), written.span
    if isinstance(duration := written.tolerance, c.Duration):
        ours, earliest = _in_time(subject, ">=", operands.shifted(others, "minus", duration, scope), span)
        _, latest = _in_time(subject, "<=", operands.shifted(others, "plus", duration, scope), span)
        return ours, e.Junction("and", (earliest, latest))
    if {natural_type(subject), natural_type(others)} & {"date", "moment"}:
        raise refusal(span, f'say the unit, as in "is within {operand_text(written.tolerance)} days of".')
    tolerance = operands.number(written.tolerance, scope)
    if isinstance(tolerance, e.Number) and tolerance.value < Decimal(0):
        raise refusal(span, "nothing is within a negative distance.")
    if isinstance(tolerance, e.Number) and isinstance(others, e.Number):
        low, high = _EXACT.subtract(others.value, tolerance.value), _EXACT.add(others.value, tolerance.value)
        ours, at_least = _suited(subject, as_number(subject, span), ">=", e.Number(low))
        _, at_most = _suited(subject, as_number(subject, span), "<=", e.Number(high))
        return ours, e.Junction("and", (at_least, at_most))
    return as_number(subject, span, is_strict=True), e.Within(tolerance, as_number(others, span))


def _in_unit(subject: e.Values, duration: c.Duration, operands: OperandChecker) -> e.Values:
    """For `A minus B is at most 3 weeks`."""
    unit, text = duration.unit, operand_text(duration)
    if isinstance(subject, e.Elapsed) and unit not in ("month", "year"):
        if unit in ("minute", "hour") and subject.end.type == "date":
            as_moment(subject.end, duration.span)
        return replace(subject, unit=unit, calendar=operands.calendar if unit == "business day" else None)
    units = {node.unit for node in e.walk(subject) if isinstance(node, e.Elapsed)}
    if natural_type(subject) in ("date", "moment") or units - {unit}:
        raise refusal(duration.span, f'say from when, as in "is at most {text} after BGN03".')
    return subject
