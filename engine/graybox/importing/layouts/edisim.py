"""The segment pages of EDISIM, which the energy markets use.

     Segment:  REF Reference Identification
    Position:  030
        Loop:  LIN    Optional
       Level:  Detail
       Usage:  Optional (Must Use)
     Max Use:  >1
     Purpose:  To specify identifying information
Syntax Notes:  1  At least one of REF02 or REF03 is required.
       Notes:  (a gray box)
                    Data Element Summary
"""

import re
from collections import defaultdict
from difflib import get_close_matches
from itertools import pairwise
from typing import Literal

from graybox.importing.layouts.codes import Style
from graybox.importing.layouts.element_rows import is_column_heads
from graybox.importing.layouts.elements import read_elements, starts_element
from graybox.importing.layouts.gray_boxes import add_notes, after_label, is_box_label
from graybox.importing.layouts.pages import Page, id_by_elements
from graybox.importing.layouts.paragraphs import LABEL, numbered_notes, paragraphs
from graybox.importing.layouts.vocabulary import (
    SEGMENT_ID,
    area_of,
    broken,
    is_usage,
    repeat_of,
    requirement_of,
    usage_of,
)
from graybox.importing.printed import Loop, Paragraph, Requirement, Segment, Usage
from graybox.importing.readers import Row

_SHORT_FIELDS = ("Segment", "Position", "Loop", "Level", "Usage", "Max Use")
_LONG_FIELDS = ("Purpose", "Syntax Notes", "Semantic Notes", "Comments")
_FIELDS = {name.replace(" ", "").lower(): name for name in (*_SHORT_FIELDS, *_LONG_FIELDS)}
_FIELD = re.compile(rf"(?<!\w)({'|'.join(map(broken, _FIELDS.values()))})\.? ?:", re.IGNORECASE)
_SUMMARY = re.compile(rf"{broken('Data Element Summary')}|^Data Ele[mn]\b.{{0,20}}$", re.IGNORECASE)
_DEFINITION = re.compile(r"Code (?:uniquely|identifying|qualifying|indicating|specifying)|Identifying control number")
_ID = re.compile(rf"(?<!\S)({SEGMENT_ID})(?![A-Za-z0-9])|^({SEGMENT_ID})(?=[A-Z][a-z])")


def is_landmark(row: Row) -> bool:
    return bool(_FIELD.match(row.text) or _SUMMARY.search(row.text[:200]))


class Edisim:
    name: Literal["EDISIM", "SpecBuilder"] = "EDISIM"

    def __init__(self, rows: list[Row]) -> None:
        self._rows = rows
        self._style = Style(
            labels_parts=False,
            prints_definitions=sum(bool(_DEFINITION.search(row.text)) for row in rows) > 1,
            shades_notes=any(row.shaded and "LOOP" not in row.text for row in rows),
        )

    def find_pages(self) -> list[Page]:
        rows = self._rows
        labels = [{_field_name(found) for found in _FIELD.finditer(row.text[:400])} for row in rows]
        starts: list[int] = []
        for index, own in enumerate(labels):
            near = set[str]().union(*labels[index : index + 7]) if own else own
            # A table of contents has "Segment:" too, but nothing after it.
            if (
                "Segment" in own
                and len(near & {*_SHORT_FIELDS}) > 2
                and (len(own) > 1 or _fields_follow(labels, index))
            ):
                starts.append(index - _id_stands_above(rows, index))
            elif "Purpose" in own and self._ends_misread_head(index) and not (starts and index - starts[-1] < 15):
                starts.append(index - len(_SHORT_FIELDS))
        pages = []
        for start, end in pairwise(sorted({*starts, len(rows)})):
            body = next((n for n in range(start + 1, end) if _starts_table(rows[n])), end)
            head = _FIELD.sub("", " ".join(row.text for row in rows[start : start + 2])[:300])
            printed = _ID.search(head.strip())
            if segment_id := id_by_elements(rows[body:end][:300], printed[1] or printed[2] if printed else ""):
                pages.append(Page(segment_id, start, body, end))
        return pages

    def _ends_misread_head(self, purpose: int) -> bool:
        """Whether a page's first fields stand above this row, though a scan has made its "Segment:" unreadable."""
        above = self._rows[purpose - len(_SHORT_FIELDS) : purpose]
        return purpose >= len(_SHORT_FIELDS) and sum(bool(_misread_label(row)) for row in above) > 2

    def read_page(self, page: Page, warnings: list[Paragraph]) -> Segment:
        head = self._rows[page.start : page.body]
        table = [row for row in self._rows[page.body : page.end] if not _SUMMARY.match(row.text)]
        fields = _fields(head)
        text = {name: " ".join(row.text for row in rows) for name, rows in fields.items()}
        segment = Segment(page.id, head[0].at, _name(text.get("Segment", ""), page.id))
        segment.position = position[0] if (position := re.match(r"\d{1,6}\b", text.get("Position", ""))) else ""
        segment.area = area_of(text.get("Level", ""))
        segment.requirement, segment.usage = _requirement_and_usage(text.get("Usage", ""))
        segment.max_use = repeat_of(text.get("Max Use"))
        segment.purpose = " ".join(paragraph.text for paragraph in paragraphs(fields["Purpose"]))
        segment.syntax_notes = numbered_notes(fields["Syntax Notes"])
        segment.semantic_notes = numbered_notes(fields["Semantic Notes"])
        segment.comments = numbered_notes(fields["Comments"])
        if loop := re.match(
            r"(?!Mandatory|Optional|None)([A-Z0-9]+(?: ?[-/>] ?[A-Z0-9]+\b)*)\b(.*)", text.get("Loop", "")
        ):
            segment.printed_loop = loop[1]
            requirement, usage = _requirement_and_usage(loop[2])
            segment.loops = (Loop(loop[1], segment.at, requirement=requirement, usage=usage),)
        # A publisher may add a condition to a field.
        for name in ("Usage", "Max Use"):
            if len(text.get(name, "").split()) > 4:
                segment.notes.append(Paragraph(text[name], fields[name][0].at, name))
        add_notes(segment, fields["Notes"])
        add_notes(segment, read_elements(segment, table, self._style, warnings))
        return segment

    def ends_page(self, row: Row, last_element: Row, reference_left: float) -> bool:
        if row.measured:
            return row.left < reference_left + 4 or (row.cells[0].bold and not row.shaded and len(row.cells) == 1)
        return row.left == 0 and not row.continues


def _field_name(label: re.Match[str]) -> str:
    return _FIELDS.get(label[1].replace(" ", "").lower(), "")


def _fields_follow(labels: list[set[str]], index: int) -> bool:
    return "Segment" not in next((own for own in labels[index + 1 : index + 5] if own), {"Segment"})


def _id_stands_above(rows: list[Row], index: int) -> bool:
    """The id is in larger type, and may come out as a line of its own."""
    return index > 0 and re.fullmatch(SEGMENT_ID, rows[index - 1].text) is not None and not _ID.search(rows[index].text)


def _starts_table(row: Row) -> bool:
    if _SUMMARY.match(row.text) or (is_column_heads(row) and not row.shaded):
        return True
    return bool((found := starts_element(row, "")) and found.has_attributes and not row.shaded)


def _fields(head: list[Row]) -> defaultdict[str, list[Row]]:
    """The rows after each of the head's labels. The gray boxes are all under "Notes", and keep their own labels."""
    fields: defaultdict[str, list[Row]] = defaultdict(list)
    name = "Segment"
    for row in (row for whole in head for row in _before_summary(whole)):
        labels = _labels_in(row)
        if not labels or (name == "Notes" and (row.shaded or labels[0][0] in fields or labels[0][0] in _SHORT_FIELDS)):
            name = "Notes" if _starts_gray_box(row, name) else name
            fields[name].append(row)
            continue
        # A scan may put a value before its label, and several fields on a line.
        first, start, _ = labels[0]
        if re.search(r"[A-Z0-9]\w", row.text[:start]):
            fields[first if first in _SHORT_FIELDS else name] += _part(row, 0, start)
        for (label, _, start), (_, end, _) in pairwise([*labels, ("", len(row.text), 0)]):
            fields[label] += _part(row, start, end)
        name = labels[-1][0]
    return fields


def _labels_in(row: Row) -> list[tuple[str, int, int]]:
    """Each field's name, and where its label starts and ends. Only a scan has any but at the start of a row."""
    found = [(name, *label.span()) for label in _FIELD.finditer(row.text) if (name := _field_name(label))]
    if (misread := _misread_label(row)) and not (found and found[0][2] <= misread[2]):
        found.insert(0, misread)
    return found if found and (found[0][1] == 0 or row.columns == "scanned" or found[0][0] == "Segment") else []


def _misread_label(row: Row) -> tuple[str, int, int] | None:
    """The field that a scanned row starts with, going by the look of it: "Sen nantic Notes:"."""
    start, colon, _ = row.text[:24].partition(":")
    letters = re.sub("[^a-z]", "", start.lower())
    near = get_close_matches(letters, [*_FIELDS, "notes"], 1, 0.7) if colon and row.columns == "scanned" else []
    return (_FIELDS[near[0]], 0, len(start) + 1) if near and near[0] != "notes" and letters[-3:] != "use" else None


def _part(row: Row, start: int, end: int) -> list[Row]:
    rows = after_label(row, start)
    if rows and end < len(row.text):
        rows[0].cells[:] = rows[0].cells[:1]
        rows[0].text = rows[0].cells[0].text = row.text[start:end].strip()
    return [row for row in rows if row.text]


def _before_summary(row: Row) -> list[Row]:
    summary = _SUMMARY.search(row.text)
    return _part(row, 0, summary.start()) if summary else [row]


def _starts_gray_box(row: Row, field: str) -> bool:
    if row.shaded or (field == "Max Use" and not row.continues and not row.text[0].isdigit() and row.text[0] != ">"):
        return True
    label = LABEL.match(row.text)
    if not label or field == "Segment":
        return False
    return label.end() >= len(row.cells[0].text) or not row.measured or (is_box_label(label[1]) and not row.continues)


def _name(text: str, segment_id: str) -> str:
    before, found, after = text.partition(segment_id)
    return (after.strip() or before if found else text).strip(" -")


def _requirement_and_usage(text: str) -> tuple[Requirement | None, Usage | None]:
    """X12's word may come before the publisher's, as in "Optional (Must Use)". "Mandatory for Acme" is not X12's."""
    first, _, own = (part.strip(" )") for part in text.partition("("))
    if first in ("Mandatory", "Optional"):
        return requirement_of(first), usage_of(own)
    return None, usage_of(own) if is_usage(own) else usage_of(first)
