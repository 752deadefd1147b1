"""An element's value is text. This reads it as what X12's table says that it is, or as what a rule takes it for."""

from dataclasses import replace

from graybox.language import Span, refusal
from graybox.model import expressions as e

ENVELOPE_LENGTHS = {"ISA": 16, "GS": 8}
_ENVELOPE_DATES = ("ISA09", "GS04")


def elements_of(values: e.Values) -> list[e.Route]:
    """The elements whose very values these are."""
    match values:
        case e.Route(element=str()):
            return [values]
        case e.Merged(parts) | e.Each(_, parts):
            return [route for part in parts for route in elements_of(part)]
    return []


def implied_places(values: e.Values) -> int:
    return next((route.implied_places for route in elements_of(values)), 0)


def natural_type(values: e.Values) -> e.Type:
    """Like their own, but an element of type DT counts as a date."""
    if isinstance(values, e.EnvelopeElement):
        return "date" if values.reference in _ENVELOPE_DATES else "text"
    if isinstance(values, e.Each):
        return natural_type(values.values[0])
    routes = values.term.routes if isinstance(values, e.TermValues) else elements_of(values)
    return "date" if routes and all(route.x12_type == "DT" for route in routes) else values.type


def as_text(values: e.Values) -> e.Values:
    return _converted(values, "text")


def as_number(values: e.Values, span: Span, *, is_strict: bool = False) -> e.Values:
    """A calculation `is_strict`: text that is no number must not just drop out of it."""
    if values.type not in ("text", "number"):
        raise refusal(span, 'a number belongs here, and this is a date. To move a date, write "plus 3 days".')
    if isinstance(values, e.Each):
        return replace(values, values=tuple(as_number(each, span, is_strict=is_strict) for each in values.values))
    if has_mixed_places(values):
        assert isinstance(values, e.TermValues)
        return replace(values, type="number")
    if values.type == "number":
        return values
    # What a table holds is not the sender's fault, nor for the sender's eyes.
    is_strict = is_strict and not is_from_table(values)
    return e.Converted(values, "number", implied_places(values), is_strict, written=values.written)


def has_mixed_places(values: e.Values) -> bool:
    """Whether they may come from several elements, of which some have implied decimals."""
    if isinstance(values, e.Each):
        return any(map(has_mixed_places, values.values)) or len(set(map(implied_places, values.values))) > 1
    return isinstance(values, e.TermValues) and any(map(implied_places, values.term.routes))


def as_date(values: e.Values, span: Span) -> e.Values:
    """A moment gives its day, as its own clock shows it."""
    if values.type == "number":
        raise refusal(span, "a date belongs here, and this is a number. Write a date as in 2026-06-01.")
    for route in (route for route in elements_of(values) if route.x12_type not in ("DT", "AN")):
        advice = ' Join a time to its date, as in "DTM02 at DTM03".' * (route.x12_type == "TM")
        raise refusal(span, f"{route.element} is not a date.{advice}")
    return _converted(values, "date")


def as_moment(values: e.Values, span: Span) -> e.Values:
    """Text is read as CCYYMMDDHHMM."""
    if natural_type(values) == "date":
        raise refusal(span, 'this is a date without a time. Join the two, as in "DTM02 at DTM03".')
    as_date(values, span)
    return _converted(values, "moment")


def is_from_table(values: e.Values) -> bool:
    return "table" in e.needs_of(values)


def _converted(values: e.Values, kind: e.Type) -> e.Values:
    return values if values.type == kind else e.Converted(values, kind, written=values.written)
