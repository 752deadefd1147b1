"""The segment and loop pages of SpecBuilder.

                                   Pos: 050         Max: >1
REF  Reference Identification         Heading - Optional
                                   Loop: N/A    Elements: 3
User Option (Usage): Must use
Purpose: To specify identifying information
Element Summary:
...
Syntax Rules:
"""

import re
from collections import defaultdict
from typing import Literal

from graybox.importing.layouts.codes import Style
from graybox.importing.layouts.element_rows import is_column_heads
from graybox.importing.layouts.elements import read_elements, starts_element
from graybox.importing.layouts.gray_boxes import add_notes, after_label, labelled
from graybox.importing.layouts.pages import LoopPage, Page, id_by_elements
from graybox.importing.layouts.paragraphs import LABEL, numbered_notes, unwrapped
from graybox.importing.layouts.vocabulary import DASH, SEGMENT_ID, area_of, repeat_of, requirement_of, usage_of
from graybox.importing.printed import Loop, Paragraph, Repeat, Segment
from graybox.importing.readers import Row

# The box at the top right. Its lines come out in any order with those of the title.
_BOX = {
    "position": re.compile(r"Pos: ?(\d{1,6}\b)?"),
    "max": re.compile(r"Max: ?(>? ?\d[\d,]{0,9})?"),
    "repeat": re.compile(r"Repeat: ?(>? ?\d[\d,]{0,9})?"),
    "loop": re.compile(r"Loop: ?(N/A|[A-Z0-9][A-Za-z0-9_]{0,9}\b(?!:))?"),
    "count": re.compile(r"Elem(?:ent)?s: ?(N/A|\d+)?"),
    "area": re.compile(rf"(Heading|Detail|Summary|Not Defined)(?= ?{DASH}(?: |$|[MOC]))"),
    "requirement": re.compile(rf"(?:{DASH} ?|^| )(Mandatory|Optional|Conditional|Floating)\b"),
}
_WRAPPED_LABEL = re.compile(r"\b(?:Max|Repeat):$")
_USER_USAGE = re.compile(r"(?:User Option )?\(Usage\): ?")
_TABLE = re.compile(r"(?:Element|Loop) Summary:?$")
_X12_NOTES = re.compile(r"(Syntax|Semantic|Comment)s?(?: Rules| Notes)?:(?: |$)")
_INNER_LOOP = re.compile(r"(?:\* )?(\d{1,6}) Loop (\w{1,10})\b")
_TALLEST_HEAD = 7


def is_landmark(row: Row) -> bool:
    boxed = any(_BOX[name].search(row.text) for name in ("position", "count"))
    return boxed or bool(_TABLE.match(row.text) or _USER_USAGE.match(row.text) or _X12_NOTES.match(row.text))


class SpecBuilder:
    name: Literal["EDISIM", "SpecBuilder"] = "SpecBuilder"

    def __init__(self, rows: list[Row]) -> None:
        self._rows = rows

    def find_pages(self) -> list[Page]:
        rows = self._rows
        heads: list[tuple[int, int]] = []
        for index, row in enumerate(rows):
            floor = heads[-1][1] if heads else 0
            if index >= floor and "Pos:" in row.text and (head := self._head_around(index, floor)):
                heads.append(head)
        pages = []
        for (start, body), (end, _) in zip(heads, [*heads[1:], (len(rows), 0)], strict=False):
            box, title = _box_and_title(rows[start:body])
            if "repeat" in box:
                pages.append(Page(box.get("loop", ""), start, body, end, is_loop=True))
            elif segment_id := id_by_elements(rows[body:end][:300], _id_in(title)):
                pages.append(Page(segment_id, start, body, end))
        return pages

    def _head_around(self, index: int, floor: int) -> tuple[int, int] | None:
        rows = self._rows
        if index > floor and _WRAPPED_LABEL.search(rows[index - 1].text):
            index -= 1  # a cell of two lines starts higher than the position beside it
        last = min(index + _TALLEST_HEAD, len(rows))
        end = next((n + 1 for n in range(index, last) if _BOX["count"].search(rows[n].text)), None)
        end = end or next((n + 1 for n in range(index, last) if _BOX["loop"].search(rows[n].text)), None)
        if not end or not re.search("Max:|Repeat:", " ".join(row.text for row in rows[index:end])):
            return None
        # A narrow box wraps, and a long title is taller than the box.
        while end < last and _is_rest_of_head(rows[end], rows[end - 1]):
            end += 1
        # The title's lines may start above the box, and the id may be among them.
        above = [n for n in range(max(index - 2, floor), index) if rows[n].page == rows[index].page]
        start = next((n for n in (index, *reversed(above)) if _has_id(rows[n:end])), index)
        while start - 1 in above and _is_rest_of_head(rows[start - 1], rows[start]):
            start -= 1
        return start, end

    def read_page(self, page: Page, warnings: list[Paragraph]) -> Segment | LoopPage:
        at = self._rows[page.start].at
        box, title = _box_and_title(self._rows[page.start : page.body])
        rows = self._rows[page.body : page.end]
        table = next((n for n, row in enumerate(rows) if _starts_table(row, page.id)), len(rows))
        segment = Segment(page.id, at, area=area_of(box.get("area", "")), position=box.get("position", ""))
        segment.name = re.sub(rf"(?:^| ){'Loop' if page.is_loop else page.id}(?= |$)", "", " ".join(title), count=1)
        segment.name = segment.name.strip()
        segment.requirement = requirement_of(box.get("requirement"))
        notes = _read_opening(segment, rows[:table])
        if page.is_loop:
            return _loop_page(segment, repeat_of(box["repeat"]), notes, rows[table:])
        segment.max_use = repeat_of(box.get("max"))
        segment.printed_loop = box.get("loop", "").replace("N/A", "")
        add_notes(segment, _without_x12_notes(segment, notes))
        elements = [row for row in rows[table:] if not _TABLE.match(row.text)]
        after = read_elements(segment, elements, Style(labels_parts=True), warnings)
        add_notes(segment, _without_x12_notes(segment, after))
        if (count := box.get("count", "")).isdecimal() and len(count) < 4 and int(count) > len(segment.elements):
            text = f"The {page.id} page is said to have {count} elements, but its table has {len(segment.elements)}."
            warnings.append(Paragraph(text, at))
        return segment

    def ends_page(self, row: Row, last_element: Row, reference_left: float) -> bool:
        if LABEL.match(row.text) or row.continues or row.shaded:
            return False
        is_title = re.match(r"\d{3}\b(?: [A-Z][a-z]|$)", row.text) and row.left < reference_left + 12
        return bool(is_title) or row.page > last_element.page or (row.cells[0].bold and row.left < reference_left + 4)


def _box_and_title(rows: list[Row]) -> tuple[dict[str, str], list[str]]:
    """The box's values, and the texts that are left: the leftmost first, and then the others from the top."""
    box: dict[str, str] = {}
    left_over: list[tuple[float, str]] = []
    for row in rows:
        text = "\t".join(cell.text for cell in row.cells)
        for name, pattern in _BOX.items():
            # Padded to the same length, so that each cell keeps its place in the text.
            if name not in box and (found := pattern.search(text.replace("\t", " "))):
                box[name] = found[1] or ""
                text = (
                    text[: found.start()]
                    + re.sub(r"[^\t]", " ", text[found.start() : found.end()])
                    + text[found.end() :]
                )
        for cell, rest in zip(row.cells, text.split("\t"), strict=True):
            if rest := " ".join(rest.split()).strip("- \u2013"):
                left_over.append((cell.left, rest))
    title = []
    for _, text in left_over:
        waiting = [name for name, value in box.items() if not value]
        if re.fullmatch(r"[>\d]+|N/A", text):
            box.update(dict.fromkeys(waiting[-1:], text))
        elif area_of(text) and text in ("Heading", "Detail", "Summary") and "area" not in box:
            box["area"] = text
        else:
            title.append(text)
    leftmost = min(left_over, default=(0, ""))[1]
    return box, sorted(title, key=lambda text: text != leftmost)


def _has_id(rows: list[Row]) -> bool:
    title = _box_and_title(rows)[1]
    return bool(_id_in(title) or (title and re.match(r"Loop\b", title[0])))


def _id_in(title: list[str]) -> str:
    found = re.match(rf"({SEGMENT_ID})(?: |$)", title[0]) if title else None
    return found[1] if found else ""


def _is_rest_of_head(row: Row, beside: Row) -> bool:
    if re.fullmatch(r"(?:(?:N/A|\d{1,3}|Elem(?:ent)?s:) ?){1,3}", row.text):
        return True
    is_title = (
        len(row.cells) == 1 and row.cells[0].bold and not row.shaded and ":" not in row.text and len(row.text) < 60
    )
    return is_title and row.page == beside.page > 0 and row.left > 90 and not is_column_heads(row)


def _starts_table(row: Row, segment_id: str) -> bool:
    return bool(_TABLE.match(row.text) or is_column_heads(row) or starts_element(row, segment_id))


def _read_opening(segment: Segment, rows: list[Row]) -> list[Row]:
    """Takes the usage and the purpose from the rows between the head and the table, and returns the others."""
    others = []
    for row in unwrapped(rows):
        if usage := _USER_USAGE.match(row.text):
            text = row.text[usage.end() :].removesuffix("Element Summary:").strip()
            segment.usage = usage_of(text)
            if remark := re.search(rf" (?:{DASH} )+", text):
                others += after_label(row, usage.end() + remark.end())
        elif row.text.startswith("Purpose:") or (row.text.startswith("To ") and not (others or segment.purpose)):
            segment.purpose = row.text.removeprefix("Purpose:").strip()
        else:
            others.append(row)
    return others


def _loop_page(head: Segment, repeat: Repeat | None, notes: list[Row], table: list[Row]) -> LoopPage:
    """A loop's page starts as a segment's does. X12's notes on it are those of its first segment, printed again."""
    after = next((n for n, row in enumerate(table) if LABEL.match(row.text) and not _TABLE.match(row.text)), len(table))
    loop = Loop(head.id, head.at, head.name, repeat, head.requirement, head.usage)
    loop.notes = labelled(_without_x12_notes(head, notes + table[after:]))
    inner = [(found[2], found[1]) for row in table[:after] if (found := _INNER_LOOP.match(row.text))]
    return LoopPage(loop, head.position, inner)


def _without_x12_notes(segment: Segment, rows: list[Row]) -> list[Row]:
    sections: defaultdict[str, list[Row]] = defaultdict(list)
    name = ""
    for row in rows:
        if heading := _X12_NOTES.match(row.text):
            name = heading[1]
            sections[name] += after_label(row, heading.end())
            continue
        name = "" if LABEL.match(row.text) and not row.continues else name
        sections[name].append(row)
    segment.syntax_notes += numbered_notes(sections["Syntax"])
    segment.semantic_notes += numbered_notes(sections["Semantic"])
    segment.comments += numbered_notes(sections["Comment"])
    return sections[""]
