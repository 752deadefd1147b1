"""A SEF file's dictionary: the elements of each segment and composite, and the masks that a set lays over them.

    REF=[128,M][127][352][C040]+R0203,..##,.@.*1

is REF's four elements, its syntax note, and two masks. A mask has a character for each element. The first leaves out
REF03 and REF04. The second demands REF02, and gives the composite its own first mask.
"""

import re
from typing import NamedTuple

from graybox.importing.printed import Element, Location, Paragraph, Repeat, Requirement, Usage
from graybox.importing.sef.records import Sections

MOST_ELEMENTS = 99

FLAGS: dict[str, Usage] = {
    ".": "not used",
    "!": "must use",
    "$": "recommended",
    "-": "not recommended",
    "&": "conditional",
}
"""What may stand before a segment in a set, or before an element in a segment."""

REQUIREMENTS: dict[str, Requirement] = {"M": "M", "O": "O", "F": "O", "C": "X", "X": "X"}

_MASK_USAGES: dict[str, Usage | None] = {**FLAGS, ".": None, "#": "not used", "@": "must use", "+": "used"}
_PIECE = re.compile(r"\[([^\[\]]*+)\]|\{([0-9]{1,3})|\}")
_ELEMENT = re.compile(r"([.!$&-]?)(\w+)(?:@[0-9]+)?(?:;([0-9]{0,6}):([0-9]{0,6}))?")
_MASK_ITEM = re.compile(r"(\S)(?:\*([0-9]{1,4})|\[([0-9]{0,6}):([0-9]{0,6})\]|:?[0-9]++)*+")
_SYNTAX_NOTE = re.compile(r"[PRCLE](?:[0-9]{2}){2,}+")
_ATTRIBUTES = re.compile(r"(\w+),([0-9]{1,9}),([0-9]{1,15})")


class Definition(NamedTuple):
    """`elements` holds what is inside each pair of square brackets, with repeated groups written out."""

    elements: list[str]
    syntax_notes: list[str]
    masks: list[str]


def repeat_of(text: str) -> Repeat:
    return ">1" if text.startswith(">") else int(text[:9]) if text.isascii() and text.isdigit() else 1


class Dictionary:
    def __init__(self, sections: Sections) -> None:
        self._sections = sections

    def has(self, segment_id: str) -> bool:
        return segment_id in self._sections["SEGS"]

    def segment(self, segment_id: str, mask: int) -> tuple[list[Element], list[Paragraph]]:
        """The elements that this mask uses, and the syntax notes. Masks count from 1, and 0 is none."""
        notes: list[Paragraph] = []
        return self._elements("SEGS", segment_id, mask, notes), notes

    def _elements(self, section: str, name: str, mask: int, notes: list[Paragraph]) -> list[Element]:
        if not (record := self._sections[section].get(name)):
            return []
        definition, elements = _definition(record.value), []
        if section == "SEGS":
            notes += [Paragraph(note, record.at) for note in definition.syntax_notes]
        is_masked = 0 < mask <= len(definition.masks)
        # Whatever lies past the end of a mask is not used.
        marks = definition.masks[mask - 1] if is_masked else "." * len(definition.elements)
        pairs = zip(definition.elements, _MASK_ITEM.finditer(marks), strict=False)
        for position, (text, mark) in enumerate(pairs, start=1):
            element = self._element(text, position, record.at)
            element.usage = _MASK_USAGES.get(mark[1]) or element.usage
            element.requirement = REQUIREMENTS.get(mark[1], element.requirement)
            _set_lengths(element, mark[3], mark[4])
            if section == "SEGS":
                element.components = self._elements("COMS", element.number, int(mark[2] or 0), notes)
            if element.usage != "not used":
                elements.append(element)
        return elements

    def _element(self, text: str, position: int, at: Location) -> Element:
        name, requirement, repeat, *_ = [*text.split(","), "", ""]
        element = Element(position, at, requirement=REQUIREMENTS.get(requirement, "O"))
        element.repeat = repeat_of(repeat) if repeat else None
        if found := _ELEMENT.match(name):
            element.usage, element.number = FLAGS.get(found[1]), found[2]
            record = self._sections["ELMS"].get(element.number)
            if record and (attributes := _ATTRIBUTES.match(record.value)):
                element.type, element.min, element.max = attributes[1], int(attributes[2]), int(attributes[3])
            _set_lengths(element, found[3], found[4])
        return element


def _set_lengths(element: Element, shortest: str | None, longest: str | None) -> None:
    element.min = int(shortest) if shortest else element.min
    element.max = int(longest) if longest else element.max


def _definition(text: str) -> Definition:
    groups: list[tuple[int, list[str]]] = [(1, [])]
    end = 0
    while piece := _PIECE.match(text, end):
        end = piece.end()
        if piece[1] is not None:
            groups[-1][1].append(piece[1])
        elif piece[2]:
            groups.append((int(piece[2]), []))
        elif len(groups) > 1:
            times, repeated = groups.pop()
            groups[-1][1].extend((repeated * min(times, MOST_ELEMENTS))[:MOST_ELEMENTS])
    notes, *masks = text[end:].split(",")
    return Definition(groups[0][1][:MOST_ELEMENTS], _SYNTAX_NOTE.findall(notes), masks)
