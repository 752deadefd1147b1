"""Find X12 among a document's paragraphs: single segments, and whole transactions with their explanations."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from difflib import get_close_matches

from graybox.importing.drafting.variants import ENVELOPE
from graybox.importing.gray_boxes.sentences import tidy
from graybox.importing.printed import Location, Paragraph

_LONGEST_SEGMENT = 2_000
_FEWEST_SEGMENTS = 3
_START = re.compile(r"([A-Z][A-Z0-9]{1,2})([*~|^])")
_REMARK = re.compile(r" {2}| \(| [-\u2013] | (?=\S{0,30}[a-z])")
_DATA_CELL = re.compile(r"([^a-z\t*]{1,40})(\*[^a-z\t]*)(?:\t|$)")


@dataclass
class PrintedSegment:
    """`text` has "*" between its elements, and no terminator."""

    text: str
    at: Location
    remarks: list[str] = field(default_factory=list)

    @property
    def id(self) -> str:
        return self.text.partition("*")[0]


@dataclass
class PrintedTransaction:
    """`start` and `end` are the indexes of its first paragraph, and of the one after its last."""

    start: int
    end: int
    segments: list[PrintedSegment] = field(default_factory=list)


def segments_in(text: str, at: Location) -> Iterator[PrintedSegment]:
    """Those that the text starts with. Words after the last are its remark."""
    text = text.strip()
    while start := _START.match(text):
        separator = start[2]
        data = text[: _end(text[:_LONGEST_SEGMENT], separator)]
        if len(data) == _LONGEST_SEGMENT or (separator != "*" and "*" in data):
            return
        text = text[len(data) :].lstrip(" \t~\\")
        remark = "" if _START.match(text) else tidy(text)
        # Bold type around a qualifier leaves spaces in a converted text, as in "REF* TU *41".
        segment = re.sub(r"^(\w+\*) (\w+) \*", r"\1\2*", tidy(data).replace(separator, "*"))
        yield PrintedSegment(segment, at, [remark] * bool(remark))


def transactions_in(paragraphs: list[Paragraph], set_id: str, ids: list[str]) -> list[PrintedTransaction]:
    """`ids` are the guide's segments, in order. ST is often left out, so the segment after it starts one too."""
    found: list[PrintedTransaction] = []
    first_id, explanations = next((each for each in ids if each != "ST"), ""), list[str]()
    for index, paragraph in enumerate(paragraphs):
        last = found[-1].segments[-1] if found and found[-1].segments[-1].id != "SE" else None
        segments = _after(last, paragraph, ids) if last else list(segments_in(paragraph.text, paragraph.at))
        if segments is None:
            found[-1].end = index + 1
        elif not segments:
            explanations.append(tidy(paragraph.text))
        for segment in (each for each in segments or () if each.id not in ENVELOPE):
            if segment.id == "ST" or (segment.id == first_id and not (last and last.id == "ST")):
                found.append(PrintedTransaction(index, index))
            elif not last or last.id == "SE":
                continue
            else:
                last.remarks += explanations
            found[-1].segments.append(last := segment)
            found[-1].end, explanations = index + 1, []
    return [each for each in found if _is_whole(each.segments, set_id)]


def _after(last: PrintedSegment, paragraph: Paragraph, ids: Collection[str]) -> list[PrintedSegment] | None:
    """The paragraph's segments. None if it holds the rest of `last`, which a narrow column has wrapped."""
    text = paragraph.text.strip()
    cell = _DATA_CELL.match(text)
    if not cell or cell[1] in (*ids, *ENVELOPE, "ST", "SE"):
        return list(segments_in(text, paragraph.at))
    remarks = [tidy(text[cell.end() :])] * bool(text[cell.end() :].strip())
    if not last.remarks or get_close_matches(cell[1], ids, cutoff=0.5 if len(cell[1]) == 2 else 0.8):
        return list(segments_in(text, paragraph.at))  # misprinted, or not in the guide: either is for the report
    last.text += " " * cell[1][0].isalpha() + tidy(cell[1] + cell[2])
    last.remarks += remarks
    return None


def _is_whole(segments: list[PrintedSegment], set_id: str) -> bool:
    """Not if it is of another set, or is a template with words in place of values, as in "SE*count*number"."""
    first, last = segments[0], segments[-1]
    is_other_set = first.id == "ST" and first.text[3:6] != set_id
    is_template = last.id == "SE" and not last.text[3:4].isdigit()
    return len(segments) >= _FEWEST_SEGMENTS and not (is_other_set or is_template)


def _end(text: str, separator: str) -> int:
    """At its terminator or the end of its cell. Failing those, where a remark seems to start in its last element."""
    if found := re.search(r"[\t\\]" if separator == "~" else r"[\t\\~]", text):
        return found.start()
    last = text.partition(" (")[0].rfind(separator) + 1
    remark = _REMARK.search(text, last)
    is_data = remark and (remark[0] != " " or text[last : remark.start()] == text[last : remark.start()].upper())
    return remark.start() if remark and is_data else len(text)
