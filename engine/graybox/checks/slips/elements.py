"""Repairs within one segment: a value in the wrong element, a separator too few or too many, or one inside a value."""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from graybox.checks.slips.lookup import Lookup
from graybox.checks.slips.repair import Repair, Segment, spliced
from graybox.findings import Kind, quoted
from graybox.x12.delimiters import Delimiters
from graybox.x12.syntax import element_faults

_SEPARATORS = {1: "one separator", 2: "two separators"}
"""A value that is further off than this is more likely two faults than one slip."""
_LONGEST_CODE = 3


class _Edit(NamedTuple):
    """`values` are the segment's after it. `value` is what was sent for the element at `position`."""

    kind: Kind
    values: list[str]
    position: int
    value: str
    found: str
    expected: str


def element_repairs(segments: list[Segment], index: int, delimiters: Delimiters, lookup: Lookup) -> Iterator[Repair]:
    """The likeliest first."""
    values = segments[index].values
    table = lookup.standard.segments.get(values[0])
    if not table or len(values) - 1 > len(table.elements) + max(_SEPARATORS):
        return
    for edit in chain(_shifts(values), _moves(values), _joins(values, delimiters, lookup), _splits(values, lookup)):
        if lookup.may_accept(edit.values) and not element_faults(edit.values, table, delimiters):
            repaired = Segment(edit.values, segments[index].position)
            yield Repair(
                kind=edit.kind,
                segments=spliced(segments, index, repaired),
                subject=repaired,
                element=_reference(values, edit.position),
                value=edit.value,
                found=edit.found,
                expected=edit.expected,
                rewritten=(repaired,),
            )


def _shifts(values: list[str]) -> Iterator[_Edit]:
    """With a separator too few or too many, every value after it is off."""
    for count, separators in _SEPARATORS.items():
        for at, value in enumerate(values):
            if not (at and value):
                continue
            is_last, before = at == len(values) - 1, f"{separators} before {quoted(value)}."
            added = [*values[:at], *[""] * count, *values[at:]]
            yield _misplaced(values, added, at, at + count, None if is_last else f"Add {before}")
            if at > count and not any(values[at - count : at]):
                removed = [*values[: at - count], *values[at:]]
                yield _misplaced(values, removed, at, at - count, None if is_last else f"Remove {before}")


def _moves(values: list[str]) -> Iterator[_Edit]:
    """One value is in the element next to its own, and those after it are right."""
    for at in range(1, len(values) - 1):
        for to in (at + 1, at - 1):
            if values[at] and not values[to]:
                moved = values.copy()
                moved[at], moved[to] = "", values[at]
                yield _misplaced(values, moved, at, to, None)


def _misplaced(values: list[str], repaired: list[str], at: int, to: int, advice: str | None) -> _Edit:
    sent_in, belongs_in = _reference(values, at), _reference(values, to)
    found = f"Its value, {quoted(values[at])}, seems to be in {sent_in}."
    expected = advice or f"Move the value from {sent_in} to {belongs_in}."
    return _Edit(Kind.ELEMENT_MISPLACED, repaired, to, values[at], found, expected)


def _joins(values: list[str], delimiters: Delimiters, lookup: Lookup) -> Iterator[_Edit]:
    separator = delimiters.element
    for count in _SEPARATORS:
        for at in range(1, len(values) - count):
            pieces, rest = values[at : at + count + 1], values[at + count + 1 :]
            if not (pieces[0] and pieces[-1]) or lookup.is_code(pieces[0], values[0], at + 1):
                continue
            # Free text takes in anything. If no later value falls into place, the last piece must look like text.
            if not rest and (count > 1 or not _is_text(values, at + 1, lookup)):
                continue
            value = separator.join(pieces)
            found = f"{quoted(value)} seems to be one value that holds the separator {quoted(separator)}."
            expected = f"X12 cannot carry {quoted(separator)} as data; leave it out, or send another character."
            for glue in (" ", ""):
                yield _Edit(
                    Kind.SEPARATOR_IN_VALUE, [*values[:at], glue.join(pieces), *rest], at, value, found, expected
                )


def _is_text(values: list[str], position: int, lookup: Lookup) -> bool:
    value = values[position]
    return any(map(str.isalpha, value)) and not lookup.is_code(value, values[0], position)


def _splits(values: list[str], lookup: Lookup) -> Iterator[_Edit]:
    """A code has run into the value beside it."""
    for at, value in enumerate(values[1:], start=1):
        lengths = range(1, min(_LONGEST_CODE + 1, len(value)))
        cuts = [length for length in lengths if lookup.is_code(value[:length], values[0], at)]
        cuts += [-length for length in lengths if lookup.is_code(value[-length:], values[0], at + 1)]
        for cut in cuts:
            first, second = value[:cut], value[cut:]
            found = f"{quoted(value)} seems to be both it and {_reference(values, at + 1)}."
            expected = f"Add one separator between {quoted(first)} and {quoted(second)}."
            yield _Edit(
                Kind.ELEMENT_MISPLACED, [*values[:at], first, second, *values[at + 1 :]], at, value, found, expected
            )


def _reference(values: list[str], position: int) -> str:
    return f"{values[0]}{position:02}"
