"""Read the row that starts an element. Both layouts print the same facts in the same order:

Must Use  REF02  127  Reference Identification  X  AN 1/30
          REF02  127  Reference Identification  X  AN  1/30  Must use
"""

import re
from dataclasses import dataclass, replace

from graybox.importing.layouts.paragraphs import with_cells
from graybox.importing.layouts.vocabulary import (
    SEGMENT_ID,
    USAGE,
    repeat_of,
    requirement_of,
    usage_of,
)
from graybox.importing.printed import Element, Paragraph
from graybox.importing.readers import Row

_START = re.compile(
    rf"(?:(?P<mark>{USAGE}|X\b|\*) ?)?"
    rf"(?:(?P<composite>C\d{{3}})-?(?P<component>\d\d)|(?P<segment>{SEGMENT_ID})-?(?P<position>\d\d)(?:-(?P<part>\d\d?))?)"
    r"(?: (?P<number>[CI]?\d{1,4})\b|(?P<glued>\d{2,4})(?=[A-Z][a-z])|(?= |$))"
)
_REQUIREMENT = r"(?<![A-Z0-9/-])(?P<requirement>[MOXC0])(?:/Z)?"
_ATTRIBUTES = re.compile(
    rf"(?:{_REQUIREMENT} (?:(?P<repeat>>?\d{{1,4}}) )?)?(?:\b(?P<type>AN|ID|DT|TM|R\d?|N[0-9O]?|B) ?)?"
    r"(?<![\d/])(?:(?P<min>\d{1,4}) ?/ ?(?P<max>\d{1,16})(?![\d/])|(?P<half>½))"
)
_BARE_REQUIREMENT = re.compile(
    rf" {_REQUIREMENT}(?: (?P<repeat>>?\d{{1,4}}))?(?: (?i:comp[a-z]*))?(?P<rest>(?: {USAGE}.{{0,30}})?)$"
)
_HEAD_WORDS = (
    r"Ref\.?|Des\.?|Data|Element|Name|Att\w*|\w*ributes|X12|Base|User|Id|Req\.?|Type|Min/Max|Usage|Rep\w*|Summary|_+"
)
_HEADS = re.compile(rf"(?:(?:{_HEAD_WORDS}):?(?: |$))+", re.IGNORECASE)
_HEADS_IN_A_CELL = re.compile(r"^(?:(?:Ref\.|Des\.|Data(?= El)|Element|Name|Att(?:ributes|\w?\b)|ributes) ?)+")


@dataclass
class ElementRow:
    element: Element
    row: Row
    # The id before the position. A component that is named for its composite, as C04001 is, has none.
    segment: str = ""
    # For a component, the position of its composite, if the row says.
    parent: int | None = None
    is_component: bool = False
    # For a component that is named for its composite, that one's number.
    composite: str = ""
    mark: str = ""

    @property
    def has_attributes(self) -> bool:
        return self.element.max is not None or self.element.number.startswith("C")

    def left_of(self, text: str) -> float:
        """Where the cell is that holds this text, or else the first cell."""
        return next((cell.left for cell in self.row.cells if text and text in cell.text), self.row.left)

    @property
    def reference_left(self) -> float:
        return self.left_of(self.segment or f"{self.element.position:02}")

    @property
    def name_left(self) -> float:
        return self.left_of(self.element.name[:12])


def is_column_heads(row: Row) -> bool:
    """Of an element table. A publisher may put its own name above "Attributes"."""
    if re.match(r"Ref\.? Data\b|Des\. (?:Data )?Element\b|Ref\.? Des\.|Ref(?: _)? Id\b", row.text):
        return element_row(row) is None
    return len(row.cells) > 1 and _HEADS.fullmatch(row.text) is not None


def is_head_word(row: Row) -> bool:
    """Whether the row may be a piece of the column heads, which some tools put a word to a line."""
    return len(row.text) < 60 and bool(_HEADS.fullmatch(row.text) or re.search(r"\b(?:Ref|Des)\.", row.text))


def element_row(row: Row) -> ElementRow | None:
    """Whatever starts like an element's row. Prose may too, which the caller tells by what else it has."""
    if "Des." in row.text and not row.measured:
        cells = [replace(cell, text=_HEADS_IN_A_CELL.sub("", cell.text)) for cell in row.cells]
        row = with_cells(row, [cell for cell in cells if cell.text] or row.cells)
    start = _START.match(row.text)
    # What else a publisher puts in the usage column is kept as a note.
    remark = row.cells[0].text if not start and len(row.cells) > 3 and len(row.cells[0].text) < 25 else ""
    text = row.text[len(remark) :].strip()
    if not (start := start or (_START.match(text) if remark else None)):
        return None
    position = int(start["component"] or start["part"] or start["position"])
    element = Element(position, row.at, start["number"] or start["glued"] or "", usage=usage_of(start["mark"] or ""))
    element.name = read_attributes(text[start.end() :], element).strip(" -•")
    if remark and row.measured:
        element.notes.append(Paragraph(remark, row.at))
    parent = int(start["position"]) if start["part"] else None
    is_component = bool(start["component"] or start["part"])
    return ElementRow(
        element, row, start["segment"] or "", parent, is_component, start["composite"] or "", start["mark"] or ""
    )


def read_attributes(text: str, element: Element) -> str:
    """Gives the element those that the text holds, and returns what comes before them."""
    found = next((found for found in _ATTRIBUTES.finditer(text) if found["requirement"] or found["type"]), None)
    if found:
        element.type = found["type"] and found["type"].replace("NO", "N0")
        element.min, element.max = (1, 2) if found["half"] else (int(found["min"]), int(found["max"]))
        rest = text[found.end() :]
    elif found := _BARE_REQUIREMENT.search(text):
        rest = found["rest"]
    else:
        return text
    element.requirement, element.repeat = requirement_of(found["requirement"]), repeat_of(found["repeat"])
    _read_last_columns(rest.strip(), element)
    return text[: found.start()].strip()


def _read_last_columns(text: str, element: Element) -> None:
    if repeat := re.search(r"(?:^| )(>?\d{1,4})$", text):
        element.repeat, text = repeat_of(repeat[1]), text[: repeat.start()]
    # With a column for each utility there are several usages, and none is the element's own.
    several = re.fullmatch(rf"{USAGE}(?: {USAGE}){{1,12}}", text) and not re.fullmatch(USAGE, text)
    if not several and (usage := usage_of(text)):
        element.usage = usage
    elif text in ("Not", "X"):  # "Not" wraps to the next line
        return
    elif text and not text[0].islower():
        element.notes.append(Paragraph(text, element.at))
