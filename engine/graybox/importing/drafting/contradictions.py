"""Find where a document's segment pages disagree with its structure table, or with each other."""

import re
from collections.abc import Iterator

from graybox.importing.drafting.tree import Remark
from graybox.importing.drafting.variants import ENDS, ENVELOPE
from graybox.importing.printed import Element, PrintedGuide, Segment, StructureRow

_REQUIREMENTS = {"M": "mandatory", "O": "optional", "X": "conditional"}
_DATE_LENGTHS = (6, 8)


def table_contradictions(guide: PrintedGuide) -> Iterator[Remark]:
    pages = [page for page in guide.segments if page.id not in ENVELOPE]
    rows = {page.row for page in pages}
    for row in guide.structure:
        if row not in rows and row.usage != "not used" and row.id not in ENVELOPE:
            outcome = "" if row.id in ENDS else ", so the draft does not allow it"
            yield Remark(f"The structure table lists {_name(row)}, but it has no page{outcome}.", row.at)
    for page in pages:
        if page.row:
            yield from _differences(page, page.row, is_alone=sum(other.row is page.row for other in pages) == 1)
        elif guide.structure:
            yield Remark(f"{_name(page)} has a page, but the structure table does not list it.", page.at)
    yield from _element_contradictions(pages)


def _name(segment: Segment | StructureRow) -> str:
    return f"{segment.id} at {segment.area or 'position'} {segment.position}" if segment.position else segment.id


def _differences(page: Segment, row: StructureRow, *, is_alone: bool) -> Iterator[Remark]:
    pairs: list[tuple[str, object, object]] = [
        ("position", page.position.lstrip("0"), row.position.lstrip("0")),
        ("area", page.area, row.area),
    ]
    # A page may name its loop in full, as "ENT-RMR", or by a number that the table's loop has as its name.
    names = {word for loop in row.loops for word in (loop.id, *loop.name.split())}
    if (printed := re.findall(r"\b[A-Z][A-Z0-9]{1,2}\b", page.printed_loop)) and printed[-1] not in names:
        pairs.append(("loop", printed[-1], row.loops[-1].id if row.loops else "none"))
    if is_alone:  # one row may stand for variants that differ in these
        pairs += [
            ("maximum use", page.max_use, row.max_use),
            ("requirement", _REQUIREMENTS.get(page.requirement or ""), _REQUIREMENTS.get(row.requirement or "")),
            ("usage", page.usage, row.usage),
        ]
    for subject, ours, theirs in pairs:
        if ours and theirs and ours != theirs:
            words = f"The {subject} of {page.id} is {ours} on its page, but {theirs} in the structure table ({row.at})."
            yield Remark(words, page.at)


def _element_contradictions(pages: list[Segment]) -> Iterator[Remark]:
    """A guide may narrow an element's lengths from place to place, but its number and its type are X12's."""
    first: dict[str, Element] = {}
    for page in pages:
        for element in page.elements:
            reference = f"{page.id}{element.position:02}"
            earlier = first.setdefault(reference, element)
            for subject, ours, theirs in (
                ("number", element.number, earlier.number),
                ("type", element.type, earlier.type),
            ):
                if ours and theirs and ours != theirs:
                    yield Remark(
                        f"The {subject} of {reference} is {ours} here, but {theirs} at {earlier.at}.", element.at
                    )
            if element.requirement == "M" and element.usage == "not used":
                yield Remark(f"{reference} is mandatory in X12, but is marked as not used.", element.at)
            if (
                element.type == "DT"
                and element.min
                and element.max
                and not any(element.min <= n <= element.max for n in _DATE_LENGTHS)
            ):
                yield Remark(
                    f"{reference} is a date, but no date has {element.min} to {element.max} digits.", element.at
                )
