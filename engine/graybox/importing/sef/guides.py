"""Read each transaction set of a SEF file as a guide.

    810=^[ST,M][BIG*1,M][.NTE,,100]+5{:200[!N1*1][N3,,2]}^[SE,M]

"^" starts an area, "+5" sets the step between positions, and braces hold a loop. A segment has a flag for its usage,
a mask after "*", its requirement and its maximum use. Notes and codes name it by its ordinal: ST is 1, BIG is 2.
"""

import re
from collections.abc import Iterator

from graybox.importing.errors import DocumentError
from graybox.importing.limits import MAX_ROWS
from graybox.importing.printed import Area, Code, Element, Loop, Paragraph, PrintedGuide, Section, Segment
from graybox.importing.sef.codes import read_subsets
from graybox.importing.sef.dictionary import FLAGS, REQUIREMENTS, Dictionary, repeat_of
from graybox.importing.sef.records import Record, Sections, read_sections, unescaped

_AREAS: tuple[Area, ...] = ("heading", "detail", "summary")
_DEFAULT_STEP = 10
_MOST_NESTED = 20
_PIECE = re.compile(r"\[(?P<segment>[^\[\]]*+)\]|\{\w*+:?(?P<loop>>?[0-9]*+)|(?P<step>[+-][0-9]{1,5})|[}^]")
_SEGMENT = re.compile(r"([.!$&-]?)([A-Z][A-Z0-9]{1,2})(?:\*([0-9]{1,4})|@([0-9]{1,6}))*+")
_RELEASE = re.compile(r"([0-9]{3}) ?([0-9]{3})")

# A text record's "what" says which kind of text it is.
_TITLE, _FUNCTIONAL_GROUP, _SET_NOTES = "0", "1", "2345"
_SEGMENT_NAME, _SEGMENT_PURPOSE, _SEGMENT_COMMENTS, _SEGMENT_NOTES = "3", "6", "012", "457"
_ELEMENT_NAME, _ELEMENT_NOTES = "2", "014"


def read_sef(data: bytes) -> list[PrintedGuide]:
    sections = read_sections(data)
    sets = {name: record for name, record in sections["SETS"].items() if re.fullmatch("[0-9]{3}", name)}
    if not sets:
        found = next(filter(None, sections["SETS"]), None)
        raise DocumentError(
            f"This SEF file defines {found}, which is not an X12 transaction set. Graybox does not read EDIFACT."
            if found
            else "This SEF file defines no transaction set: its .SETS section is empty or missing."
        )
    file = _File(sections)
    return [file.guide(name, record, is_alone=len(sets) == 1) for name, record in sets.items()]


class _File:
    def __init__(self, sections: Sections) -> None:
        self._sections = sections
        self._dictionary = Dictionary(sections)
        self._subsets = read_subsets(sections["CODES"])
        self._rows = 0
        self._code_notes: dict[str, dict[str, list[Paragraph]]] = {}
        """By an element's place, as in "810~16~5", and then by code."""
        for key, record in sections["TEXT,SETS"].items():
            if len(steps := key.partition(",")[0].split("~")) >= 6:
                notes = self._code_notes.setdefault("~".join(steps[:-3]), {}).setdefault(steps[-3], [])
                notes += _paragraphs(record)

    def guide(self, set_id: str, record: Record, *, is_alone: bool) -> PrintedGuide:
        about = self._sections["INI"].get("")
        _, _, release, _, _, description = [*(about.value if about else "").split(",", 5), *[""] * 6][:6]
        guide = PrintedGuide("SEF", record.at, set=set_id)
        guide.title = self._text("SETS", set_id, _TITLE) or unescaped(description) * is_alone
        guide.functional_group = self._text("SETS", set_id, _FUNCTIONAL_GROUP)
        guide.x12 = found[1] + found[2] if (found := _RELEASE.match(release)) else ""
        if notes := self._notes(set_id, _SET_NOTES):
            guide.front_notes.append(Section("Notes", notes[0].at, notes))
        for ordinal, mask, segment in _segments(record):
            self._fill(segment, set_id, ordinal, mask)
            guide.segments.append(segment)
        if missing := sorted({segment.id for segment in guide.segments if segment.partial_elements}):
            words = f"The file does not define these segments, so their elements are not known: {', '.join(missing)}."
            guide.warnings.append(Paragraph(words, record.at))
        guide.warnings += self._unread(set_id)
        return guide

    def _fill(self, segment: Segment, set_id: str, ordinal: int, mask: int) -> None:
        where = f"{set_id}~{ordinal}"
        segment.name = self._text("SETS", where, _SEGMENT_NAME) or self._text("SEGS", segment.id, _TITLE)
        segment.purpose = self._text("SETS", where, _SEGMENT_PURPOSE)
        segment.comments = self._notes(where, _SEGMENT_COMMENTS)
        segment.notes = self._notes(where, _SEGMENT_NOTES)
        segment.elements, segment.syntax_notes = self._dictionary.segment(segment.id, mask)
        segment.partial_elements = not self._dictionary.has(segment.id)
        for element in segment.elements:
            steps = [(element, str(element.position))]
            steps += [(part, f"{element.position}-{part.position}") for part in element.components]
            for each, step in steps:
                places = (f"{set_id}/{ordinal}///{step}", f"//{segment.id}//{step}", f"///{each.number}/")
                self._fill_element(each, f"{where}~{step}", places)
        self._rows += 1 + sum(1 + len(element.codes) + len(element.components) for element in segment.elements)
        if self._rows > MAX_ROWS:
            raise DocumentError(f"This SEF file has over {MAX_ROWS:,} segments, elements and codes, the limit.")

    def _fill_element(self, element: Element, where: str, places: tuple[str, ...]) -> None:
        """`places` are the ways to name it in .CODES and .VALREFS, the most exact first."""
        dictionary = "COMS" if element.components else "ELMS"
        element.name = self._text("SETS", where, _ELEMENT_NAME) or self._text(dictionary, element.number, _TITLE)
        element.notes = self._notes(where, _ELEMENT_NOTES)
        code_notes = dict(self._code_notes.get(where, {}))
        if subset := next(filter(None, map(self._subsets.get, places)), None):
            element.partial_codes = not subset.is_complete
            for value in subset.codes:
                name = self._text("ELMS", f"{element.number}~{value}~1~1", _TITLE)
                element.codes.append(Code(value, name, subset.at, notes=code_notes.pop(value, [])))
        for value, notes in code_notes.items():  # on a code of X12's whole list, which a draft does not print
            element.notes += [Paragraph(f"Code {value}: {note.text}", note.at) for note in notes]
        if reference := next(filter(None, map(self._sections["VALREFS"].get, places)), None):
            element.notes += self._value_list(reference.value.strip())

    def _value_list(self, name: str) -> list[Paragraph]:
        """Values for an element that has no codes. "'" starts a value, and "&" a pattern."""
        if not (record := self._sections["VALLISTS"].get(name)):
            return []
        title, *lines = record.value.split("\n")
        values = [f"{'the pattern ' * line.startswith('&')}{line[1:]}" for line in lines]
        return [Paragraph(f"Takes its values from the list {title}: {'; '.join(values)}.", record.at)]

    def _unread(self, set_id: str) -> Iterator[Paragraph]:
        for name in ("SETS", "SEGS", "COMS", "ELMS", "CODES", "TEXT,SETS"):
            if (stray := self._sections[name].get("")) and stray.value:
                yield Paragraph(f"This line of the .{name} section could not be read: {stray.value[:80]}", stray.at)
        for place, record in self._sections["SEMREFS"].items():
            if place.partition("/")[0] in (set_id, ""):
                yield Paragraph(f"This rule for another validator was not read: {place}={record.value}", record.at)

    def _text(self, section: str, where: str, what: str) -> str:
        record = self._sections[f"TEXT,{section}"].get(f"{where},{what}")
        return unescaped(record.value).strip() if record else ""

    def _notes(self, where: str, kinds: str) -> list[Paragraph]:
        records = (self._sections["TEXT,SETS"].get(f"{where},{what}") for what in kinds)
        return [paragraph for record in records if record for paragraph in _paragraphs(record)]


def _paragraphs(record: Record) -> list[Paragraph]:
    return [Paragraph(line.strip(), record.at) for line in unescaped(record.value).split("\n") if line.strip()]


def _segments(record: Record) -> Iterator[tuple[int, int, Segment]]:
    """Each segment that is used, after its ordinal and its mask. A loop is not used if its first segment is not."""
    area, position, step, ordinal = 0, 0, _DEFAULT_STEP, 0
    loops: list[Loop] = []
    for piece in _PIECE.finditer(record.value):
        if piece["step"]:
            step = int(piece["step"])
        elif piece["loop"] is not None:
            if len(loops) == _MOST_NESTED:
                raise DocumentError(f"This SEF file nests loops over {_MOST_NESTED} deep, on {record.at}.")
            loops.append(Loop("", record.at, repeat=repeat_of(piece["loop"])))
        elif piece[0] == "}":
            loops = loops[:-1]
        elif piece[0] == "^":
            area, position, step = min(area + bool(ordinal), len(_AREAS) - 1), 0, _DEFAULT_STEP
        elif found := _SEGMENT.match(piece["segment"]):
            _, requirement, max_use, *_ = f"{piece['segment']},,".split(",")
            ordinal, position = int(found[4] or ordinal + 1), position + step
            segment = Segment(found[2], record.at, area=_AREAS[area], position=f"{max(position, 0):03}")
            segment.requirement, segment.usage = REQUIREMENTS.get(requirement, "O"), FLAGS.get(found[1])
            segment.max_use, segment.opens_loop = repeat_of(max_use), bool(loops and not loops[-1].id)
            if segment.opens_loop:
                loops[-1].id, loops[-1].requirement, loops[-1].usage = segment.id, segment.requirement, segment.usage
            segment.loops = tuple(loop for loop in loops if loop.id)
            if "not used" not in (segment.usage, *(loop.usage for loop in loops)):
                yield ordinal, int(found[3] or 0), segment
