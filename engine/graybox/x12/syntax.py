"""Check one segment's elements against X12's tables. This is what an AK4 reports."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from graybox.findings import AckCode, Kind, counted, quoted
from graybox.x12.delimiters import Delimiters
from graybox.x12.standard import ElementTable, SegmentTable
from graybox.x12.values import BAD_CHARACTER, DECIMAL, INTEGER, as_date, is_time

LOWER_CASE = "".join(letter for letter in map(chr, range(0x100)) if letter != letter.upper())
"""The letters of Latin-1 that draw a warning in a code."""

_TEXT = ("AN", "ID")
_is_plain = re.compile("[A-Za-z0-9 ]++").fullmatch


class ElementFault(NamedTuple):
    reference: str
    kind: Kind
    ack: AckCode | None
    value: str | None
    found: str
    expected: str


def element_faults(
    values: list[str], table: SegmentTable, delimiters: Delimiters, wanted: Sequence[str] = ()
) -> list[ElementFault]:
    """At most one fault for each element. `values` is one of `Transaction.segments`.

    Where X12 needs any one of several elements, the first of them among `wanted` is the one called missing.
    """
    if not (table.elements or table.is_partial):
        return []
    faults: list[ElementFault] = []
    for element, value in zip(table.elements, values[1:], strict=False):
        if not value or (
            element.type in _TEXT and element.min_length <= len(value) <= element.max_length and _is_plain(value)
        ):
            continue
        faults += _faults_of_repeats(value, element, delimiters)
    if len(values) - 1 > len(table.elements):
        faults += _unprinted(values, table) if table.is_partial else [_one_too_many(values, table)]
    if _lacks_something(table, tuple(map(bool, values[: len(table.elements) + 1]))):
        for fault in _absences(values, table, wanted):
            if all(fault.reference != other.reference for other in faults):
                faults.append(fault)
    return faults


def _faults_of_repeats(sent: str, element: ElementTable, delimiters: Delimiters) -> list[ElementFault]:
    """Those of the first value that has any."""
    values = delimiters.repetitions(sent)
    if element.max_use and len(values) > element.max_use:
        found, expected = f"It has {len(values)} values.", f"X12 allows at most {element.max_use}."
        if element.max_use == 1:
            found = f"{quoted(sent)} contains {quoted(delimiters.repetition or '')}."
            expected = "ISA11 makes that the repetition separator, and this element does not repeat."
        return [ElementFault(element.reference, Kind.REPEATED, _ack(12, element), sent, found, expected)]
    for value in filter(None, values):
        if element.components:
            if faults := element_faults(["", *delimiters.components(value)], element.components, delimiters):
                return faults
        elif fault := _value_fault(value, element, delimiters.component):
            return [fault]
    return []


def _ack(code: int, element: ElementTable | None = None) -> AckCode:
    return AckCode("AK403", str(code), element.number if element else "")


def is_of_type(value: str, element: ElementTable) -> bool:
    return _value_fault(value, element, None) is None


def lower_case_codes(values: list[str], table: SegmentTable, delimiters: Delimiters) -> Iterator[tuple[str, str]]:
    """The reference and value of each code that has a lower-case letter."""
    for element, value in zip(table.elements, values[1:], strict=False):
        if element.components and value:
            yield from lower_case_codes(["", *delimiters.components(value)], element.components, delimiters)
        elif element.type == "ID" and value != value.upper():
            yield element.reference, value


def _one_too_many(values: list[str], table: SegmentTable) -> ElementFault:
    defined = len(table.elements)
    return ElementFault(
        f"{table.prefix}{defined + 1:02}",
        Kind.TOO_MANY_ELEMENTS,
        _ack(3),
        values[defined + 1] or None,
        f"There are {len(values) - 1} elements.",
        f"X12 defines only {defined} here; look for a separator inside a value.",
    )


def _unprinted(values: list[str], table: SegmentTable) -> Iterator[ElementFault]:
    """The first value after the table's end. X12 may well define its element, so a 997 has nothing to say."""
    for position in range(len(table.elements) + 1, len(values)):
        if value := values[position]:
            found, expected = f"It holds {quoted(value)}.", "This guide does not use it; leave it empty."
            yield ElementFault(f"{table.prefix}{min(position, 99):02}", Kind.NOT_USED, None, value, found, expected)
            return


@lru_cache(maxsize=1024)
def _lacks_something(table: SegmentTable, are_sent: tuple[bool, ...]) -> bool:
    return any(_absences(["x" * is_sent for is_sent in are_sent], table, ()))


def _absences(values: list[str], table: SegmentTable, wanted: Sequence[str]) -> Iterator[ElementFault]:
    for position, element in enumerate(table.elements, start=1):
        if element.mandatory and not (position < len(values) and values[position]):
            ack = _ack(1, element)
            yield ElementFault(element.reference, Kind.MISSING, ack, None, "It is missing.", "X12 requires it.")
    for note in table.syntax_notes:
        if offender := note.offender(values):
            reference, sentence = f"{table.prefix}{offender:02}", note.sentence(table.prefix)
            if note.relation == "R":
                choices = [f"{table.prefix}{position:02}" for position in note.positions]
                reference = next((choice for choice in wanted if choice in choices), reference)
            ack = _ack(10 if note.relation == "E" else 2, table.by_reference.get(reference))
            if note.relation == "E":
                yield ElementFault(reference, Kind.SYNTAX_NOTE, ack, values[offender], "It was sent.", sentence)
            else:
                yield ElementFault(reference, Kind.SYNTAX_NOTE, ack, None, "It is missing.", sentence)


def _value_fault(value: str, element: ElementTable, component_separator: str | None) -> ElementFault | None:
    problem = _character_problem(value, element, component_separator) or _size_or_type_problem(value, element)
    if problem is None:
        return None
    kind, code, found, expected = problem
    return ElementFault(element.reference, kind, _ack(code, element), value, f"{quoted(value)} {found}.", expected)


_Problem = tuple[Kind, int, str, str]


def _character_problem(value: str, element: ElementTable, component_separator: str | None) -> _Problem | None:
    if component_separator and component_separator in value:
        found = f"contains {quoted(component_separator)}"
        return Kind.BAD_CHARACTER, 6, found, "ISA16 makes that the component separator, so it cannot be data."
    if bad := BAD_CHARACTER.search(value):
        return Kind.BAD_CHARACTER, 6, f"contains {quoted(bad[0])}", "That character is not in X12's character sets."
    if element.type == "R" and not DECIMAL.fullmatch(value):
        return Kind.BAD_CHARACTER, 6, "is not a number", "Send digits, with a minus or a decimal point if needed."
    if element.type.startswith("N") and not INTEGER.fullmatch(value):
        return Kind.BAD_CHARACTER, 6, "is not a whole number", "Send digits, with a minus if needed."
    return None


def _size_or_type_problem(value: str, element: ElementTable) -> _Problem | None:
    if not element.type:
        return None
    is_number = element.type[0] in "NR"
    length = len(value.lstrip("-").replace(".", "")) if is_number else len(value)
    shortest, longest = element.min_length, element.max_length
    if not shortest <= length <= longest:
        found = f"has {counted(length, 'digit' if is_number else 'character')}"
        expected = f"X12 wants {shortest}." if shortest == longest else f"X12 wants {shortest} to {longest}."
        expected = _form(element) or expected
        return (Kind.TOO_SHORT, 4, found, expected) if length < shortest else (Kind.TOO_LONG, 5, found, expected)
    if element.type == "DT" and as_date(value) is None:
        return Kind.BAD_DATE, 8, "is not a real date", _form(element)
    if element.type == "TM" and not is_time(value):
        return Kind.BAD_TIME, 9, "is not a real time", _form(element)
    return None


def _form(element: ElementTable) -> str:
    """How a date or a time is written. Empty for any other type."""
    if element.type == "DT":
        return f"Send it as {'CCYYMMDD'[-element.max_length :]}."
    return "Send it as HHMM or HHMMSS, on the 24-hour clock." if element.type == "TM" else ""
