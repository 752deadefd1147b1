"""Findings on how segments are written: slips that Graybox reads past, but that other translators may refuse."""

import re
from collections.abc import Iterator, Mapping
from functools import lru_cache

from graybox.findings import AckCode, Excerpt, Finding, Kind, quoted
from graybox.x12.delimiters import FILLER, Delimiters
from graybox.x12.envelopes import value_at
from graybox.x12.standard import SegmentTable

_LONGEST_ID = 12

# A translator reads on into the next segment, so it finds a bad terminator, control number or envelope.
_UNTERMINATED = {"ISA": AckCode("TA105", "004"), "ST": AckCode("AK502", "3"), "SE": AckCode("AK502", "3")}
_BAD_CONTENT = AckCode("TA105", "024")

_Slip = tuple[Kind, int, str, str]
"""With the element's position (or 0), what was found and what is expected."""


def missing_terminator(values: list[str], line: int, delimiters: Delimiters) -> Finding:
    """On an envelope segment that runs on into the next segment."""
    kind, terminator = Kind.TERMINATOR_MISSING, delimiters.terminator
    name = "line break" if terminator == "\n" else quoted(terminator)
    return Finding(
        kind=kind,
        rule=kind.value,
        segment=values[0],
        line=line,
        found=f"This line lacks its terminator, {name}.",
        expected=f"Add it after {quoted(values[-1])}.",
        _ack=_UNTERMINATED.get(values[0], _BAD_CONTENT),
        _excerpt=Excerpt(tuple(values), delimiters.element),
    )


def empty_segment(line: int, delimiters: Delimiters) -> Finding:
    """A warning on a doubled terminator outside any transaction."""
    kind, _, found, expected = _empty_segment(delimiters)
    return Finding(kind=kind, rule=kind.value, severity="warning", line=line, found=found, expected=expected)


def warnings(
    text: str, line: int, delimiters: Delimiters, is_wrapped: bool, tables: Mapping[str, SegmentTable] | None = None
) -> Iterator[Finding]:
    """On the segments of a text that starts on `line`. Only those of a transaction have `tables`, and positions."""
    terminator = delimiters.terminator
    breaks_count = not is_wrapped and terminator != "\n"
    if not _suspect(delimiters, breaks_count).search(text):
        return
    position, values, segment_line, follows_empty = 0, [""], line, False
    for written in text.split(terminator):
        slips: list[_Slip] = []
        if segment := written.lstrip(delimiters.filler):
            position, values = position + 1, delimiters.values(segment)
            segment_line = line + written.count("\n", 0, len(written) - len(segment))
            if breaks_count and "\n" in segment:
                slips.append(_line_break(segment, delimiters))
            if values[0] != "ISA":  # whose elements are padded with blanks
                slips += _empty_elements(values, delimiters)
        elif terminator not in FILLER and not follows_empty:
            slips.append(_empty_segment(delimiters))
        for slip in slips:
            yield _warning(slip, values, segment_line, position if tables else None, delimiters, tables or {})
        line += written.count("\n") + (terminator == "\n")
        follows_empty = not segment


@lru_cache(maxsize=64)
def _suspect(delimiters: Delimiters, breaks_count: bool) -> re.Pattern[str]:
    """Finds something in any text that draws a warning, and in little else."""
    element, terminator = re.escape(delimiters.element), re.escape(delimiters.terminator)
    line_break = rf"|\n(?<!{terminator}\n)" * breaks_count
    return re.compile(rf"{element}(?:[ \t\n{terminator}]|\Z)|{delimiters.segment_end}{terminator}{line_break}")


def _empty_segment(delimiters: Delimiters) -> _Slip:
    found = f"The terminator {quoted(delimiters.terminator)} is doubled, which makes an empty segment."
    return Kind.EMPTY_SEGMENT, 0, found, "Send it once; other translators may refuse this."


def _line_break(segment: str, delimiters: Delimiters) -> _Slip:
    position = segment.partition("\n")[0].count(delimiters.element)
    expected = "Remove it; other translators may read it as data."
    return Kind.LINE_BREAK, position, "A line break inside it was ignored.", expected


def _empty_elements(values: list[str], delimiters: Delimiters) -> Iterator[_Slip]:
    if blank := next((at for at, value in enumerate(values) if value and not value.strip(" ")), 0):
        expected = "Leave it empty; other translators may refuse this."
        yield Kind.BLANK_ELEMENT, blank, "It holds only blanks, and was read as empty.", expected
    elif len(values) > 1 and not values[-1]:
        found = f"It ends with the separator {quoted(delimiters.element)}."
        yield Kind.TRAILING_SEPARATOR, 0, found, "End it after its last value; other translators may refuse this."


def _warning(
    slip: _Slip,
    values: list[str],
    line: int,
    position: int | None,
    delimiters: Delimiters,
    tables: Mapping[str, SegmentTable],
) -> Finding:
    kind, at, found, expected = slip
    segment, table = values[0][:_LONGEST_ID], tables.get(values[0])
    reference = f"{segment}{at:02}" if at else None
    element = table.by_reference.get(reference) if table and reference else None
    qualifier = value_at(values, table.qualifier) if table and table.qualifier else ""
    return Finding(
        kind=kind,
        rule=kind.value,
        severity="warning",
        segment=segment,
        qualifier=qualifier[:_LONGEST_ID] or None,
        element=reference,
        name=(element.name if element else "") or None,
        position=position,
        line=line,
        value=values[at] or None if at else None,
        found=found,
        expected=expected,
        _excerpt=Excerpt(tuple(values), delimiters.element),
    )
