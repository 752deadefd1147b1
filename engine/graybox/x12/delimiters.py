"""Learn the delimiters from an ISA, or from a bare segment, and split text with them."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

FILLER = " \t\n\x00\x1a\x0b\x0c\xa0\ufeff\ufffd"
"""What may lie between segments: blanks, line breaks, end-of-file padding and byte order marks."""

HEADER_REACH = 600
"""Enough text to hold an ISA and the next segment, even when wrapped."""

INTERCHANGE_SEGMENTS = ("ISB", "ISE", "TA1")
"""What an interchange may hold besides groups."""

ISA_ELEMENTS = 16
_ENVELOPE_ELEMENTS = {"GS": 8, "SE": 2, "GE": 2, "IEA": 2, "ISB": 1, "TA1": 5}
_LONGEST_SPLIT_AT_ONCE = 100_000
_LONGEST_BARE_HEADER = 100
_LINES_THAT_SHOW_A_WRAP = 6
BARE_COMPONENT_SEPARATORS = "^>:"
_BARE_COMPONENT_SEPARATOR = re.compile(f"[{re.escape(BARE_COMPONENT_SEPARATORS)}]")


def wrappable(*words: str) -> str:
    """A pattern for any of these words, which a fixed-width wrap may have broken anywhere."""
    return "|".join("\n?".join(word) for word in words)


@dataclass(frozen=True)
class Delimiters:
    """`component` is None without an ISA. A terminator that is a line break of any kind is held as a line feed."""

    element: str
    component: str | None
    terminator: str
    repetition: str | None = None
    """ISA11, from version 00402 on."""

    @cached_property
    def inner_marks(self) -> str:
        """Those that divide an element."""
        return (self.component or "") + (self.repetition or "")

    @cached_property
    def filler(self) -> str:
        return FILLER.replace(self.element, "")

    @cached_property
    def control_segment(self) -> re.Pattern[str]:
        """Matches the id of a segment that opens or closes an envelope. An ISA may bring a new separator."""
        gap = "" if self.terminator == "\n" else "\n?"
        ids = "|".join(gap.join(word) for word in ("ST", "SE", "GS", "GE", "IEA", *INTERCHANGE_SEGMENTS))
        ends = re.escape(self.element + self.terminator)
        return re.compile(rf"(?:{ids})(?={gap}[{ends}])|{gap.join('ISA')}(?={gap}[^A-Za-z0-9 \n])")

    @cached_property
    def next_control_segment(self) -> re.Pattern[str]:
        return re.compile(f"{re.escape(self.terminator)}{self._gap}({self.control_segment.pattern})")

    @cached_property
    def plain_header(self) -> re.Pattern[str]:
        """From the terminator before it, an ST with a sound ST01 and ST02. Its groups are those two."""
        element, terminator = re.escape(self.element), re.escape(self.terminator)
        header = f"ST{element}([0-9]{{3}}){element}([A-Za-z0-9]{{4,9}})"
        return re.compile(f"{self._plain_end}{header}(?:{element}[A-Z0-9]++)?(?={terminator})")

    @cached_property
    def plain_trailer(self) -> re.Pattern[str]:
        """Finds an SE, with SE01 and SE02 as its groups. Or else, first, anything that may need the scanner's care."""
        return self._trailer(line_break="\n?+")

    @cached_property
    def plain_trailer_by_line(self) -> re.Pattern[str]:
        """The same, but it also stops at a segment that does not start a line."""
        return self._trailer(line_break="[^\n]|\n")

    def _trailer(self, line_break: str) -> re.Pattern[str]:
        element, terminator = re.escape(self.element), re.escape(self.terminator)
        gap = line_break * (self.terminator != "\n")
        trailer = f"(?<=S)E{element}([0-9]{{1,9}}){element}([A-Za-z0-9]++)(?={terminator})"
        in_body = "(?<=S)[A-DF-SU-Z0-9]|(?<=[GI])[A-DF-RT-Z0-9]"  # how no envelope segment starts
        rare_start = f"[^A-FHJ-RT-Z](?:{trailer}|(?!{in_body}))"
        return re.compile(f"{terminator}(?:(?<={element}{terminator})|{gap}{rare_start})")

    @cached_property
    def segment_end(self) -> str:
        """The pattern of a terminator, and of what may lie between it and the next segment."""
        return re.escape(self.terminator) + self._gap

    @property
    def _plain_end(self) -> str:
        return re.escape(self.terminator) + "\n?+" * (self.terminator != "\n")

    @cached_property
    def _blank_segment(self) -> re.Pattern[str]:
        terminator = re.escape(self.terminator)
        return re.compile(f"{terminator}{self._gap}(?={terminator})")

    @cached_property
    def _tidy(self) -> re.Pattern[str]:
        """Segments with no filler and no empty element at either end."""
        element, terminator = re.escape(self.element), re.escape(self.terminator)
        return re.compile(f"(?:[A-Z][^{terminator}]*+(?<=[!-~])(?<!{element}){terminator})*")

    @cached_property
    def _gap(self) -> str:
        return f"[{re.escape(self.filler.replace(self.terminator, ''))}]*+"

    @cached_property
    def run_on(self) -> re.Pattern[str]:
        """Matches a whole envelope segment, such as a GS, that has no terminator before the next one."""
        element, marks = re.escape(self.element), re.escape(self.element + self.terminator)
        starts = "|".join(f"{name}(?:[^{marks}]*+{element}){{{count}}}" for name, count in _ENVELOPE_ELEMENTS.items())
        ids = wrappable("ST", "GS", "GE", "IEA", *INTERCHANGE_SEGMENTS)
        following = rf"(?:{ids})\n?{element}\n?[A-Za-z0-9]|ISA[^A-Za-z0-9 \n][0-9]"
        return re.compile(rf"(?:{starts})[^{marks}]{{1,14}}?(?={self._gap}(?:{following}))")

    def count_segments(self, text: str) -> int:
        """How many segments `split` would give for text that neither starts nor ends between segments."""
        return text.count(self.terminator) + 1 - len(self._blank_segment.findall(text))

    def values(self, segment: str) -> list[str]:
        """One segment's id and elements."""
        unwrapped = segment.strip(self.filler) if self.terminator == "\n" else segment.replace("\n", "")
        return unwrapped.split(self.element)

    def split(self, text: str) -> list[list[str]]:
        """Each segment's `elements`."""
        if flat := self._flat_if_tidy(text):
            element = self.element
            return [segment.split(element) for segment in flat.split(self.terminator)]
        # A copy of a list is half the size of what `str.split` gives, which tells in a long transaction.
        return [values.copy() for segment in text.split(self.terminator) if (values := self.elements(segment))]

    def rejoined(self, text: str, element: str, terminator: str) -> str:
        """What `split` gives, joined again with these delimiters."""
        if element != self.terminator and (flat := self._flat_if_tidy(text)):
            return flat.replace(self.element, element).replace(self.terminator, terminator)
        return terminator.join(map(element.join, self.split(text)))

    def _flat_if_tidy(self, text: str) -> str | None:
        """Without line breaks, if nothing else has to be trimmed from its segments."""
        flat = text if self.terminator == "\n" else text.replace("\n", "")
        is_plain = len(flat) < _LONGEST_SPLIT_AT_ONCE and flat.isascii() and f"{self.element} " not in flat
        return flat if is_plain and self._tidy.fullmatch(flat + self.terminator) else None

    def elements(self, segment: str) -> list[str]:
        """Its id and elements, or nothing for filler. An element of just blanks is empty, and none at the end is."""
        if not segment.isascii():
            segment = unicodedata.normalize("NFC", segment)  # some systems save an accent apart from its letter
        element = self.element
        kept = segment.strip(self.filler) if self.terminator == "\n" else segment.lstrip(self.filler).replace("\n", "")
        values = kept.split(element) if kept else []
        if f"{element} " in kept:
            values[1:] = [value if value.strip(" ") else "" for value in values[1:]]
        while len(values) > 1 and not values[-1]:
            values.pop()
        return values

    def lines(self, text: str, line: int) -> Iterator[int]:
        """The line on which each segment of `split` starts, when the text starts on `line`."""
        for piece in text.split(self.terminator):
            if kept := piece.lstrip(self.filler):
                yield line + piece.count("\n", 0, len(piece) - len(kept))
            line += piece.count("\n") + (self.terminator == "\n")

    def repetitions(self, value: str) -> list[str]:
        """The values of an element that X12 lets repeat."""
        return value.split(self.repetition) if self.repetition else [value]

    def components(self, value: str) -> list[str]:
        """The parts of an element that X12 defines as a composite."""
        return value.split(self.component) if self.component else _BARE_COMPONENT_SEPARATOR.split(value)


shared_delimiters = lru_cache(maxsize=64)(Delimiters)  # so that their patterns are compiled once


class Isa(NamedTuple):
    values: list[str]
    delimiters: Delimiters
    length: int
    """Characters taken from the text, up to the terminator."""
    gap: str | None = ""
    """The blanks and line breaks between ISA16 and the terminator. None if the terminator was left out."""


def has_repetition(interchange_version: str) -> bool:
    """Whether ISA11 is the repetition separator under this ISA12."""
    return interchange_version.isdecimal() and interchange_version >= "00402"


def read_isa(text: str) -> Isa | None:
    """Read the ISA that starts the text, whatever its widths. None if it has no recognizable end."""
    separator = text.replace("\n", "")[3:4]
    if not separator:
        return None
    mark = re.escape(separator)
    elements, any_mark = rf"((?:[^{mark}]*+{mark}){{{ISA_ELEMENTS}}}\n?[^\n])", f"[^A-Za-z0-9{mark}{FILLER}]"
    # ISA16, then a terminator that a wrap may have pushed to the next line, or else a line break.
    whole = re.match(rf"{elements}(?:[ \n]*+({any_mark})|[ \t]*+\n)", text)
    ids = wrappable("GS", "IEA", "ST", *INTERCHANGE_SEGMENTS)
    following = re.search(rf"(?:({any_mark})|\n)[ \t\n]*+(?:{ids})\n?{mark}", text)
    # After ISA16 comes no terminator, or the separator, though the GS and the ST end with one and the same mark.
    unterminated = re.match(
        rf"{elements}{mark}?\s*+(?:(?:{'|'.join(INTERCHANGE_SEGMENTS)}){mark}.*\s*+)*+GS(?:{mark}[^{mark}\n]*+){{7}}{mark}"
        rf"[A-Za-z0-9]++({any_mark})\s*+ST{mark}[A-Za-z0-9{mark}]*+\2",
        text,
        re.ASCII,
    )
    gap: str | None = ""
    if unterminated and unterminated[2] != unterminated[1][-1]:
        body, terminator, gap = unterminated[1], unterminated[2], None
    elif whole and not (following and following.end() <= whole.end(1)):
        body, terminator = whole[1], whole[2] or "\n"
        gap = text[whole.end(1) : whole.start(2)] if whole[2] else ""
        next_line = text[whole.end() :].lstrip("\n").partition("\n")[0].rstrip()
        if terminator == "\n" and next_line.endswith(body[-1]) and body[-1] != separator:
            body, terminator = body[:-1], body[-1]  # ISA16 was left out
    elif following:
        body, terminator = text[: following.start()], following[1] or "\n"
        if following[1] and "\n" in following[0] and following[1] not in text[following.end() :]:
            body, terminator = text[: following.end(1)], "\n"  # that mark was ISA16
    else:
        return None
    flat = body.replace("\n", "")
    if flat.count(separator) < ISA_ELEMENTS / 2 or re.search(rf"\nISA{mark}[0-9]{{2}}{mark}", body):
        return None  # a mail's subject, say, that quotes the start of an ISA
    values = flat.split(separator, ISA_ELEMENTS) if flat.count(separator) <= ISA_ELEMENTS + 1 else flat.split(separator)
    if len(values[-1]) > 1:
        values = flat.split(separator)
    component = values[-1] if len(values[-1]) == 1 else None
    if component and (component.isalnum() or component in (" ", separator, terminator)):
        component = None
    repetition = values[11] if len(values) == ISA_ELEMENTS + 1 and has_repetition(values[12]) else ""
    is_mark = len(repetition) == 1 and not repetition.isalnum() and repetition not in (" ", terminator, component)
    marks = (separator, component, terminator, repetition) if is_mark else (separator, component, terminator)
    length = len(body) + (gap is None and text.startswith(separator, len(body)))
    return Isa(values, shared_delimiters(*marks), length, gap)


def infer_delimiters(text: str) -> Delimiters | None:
    """The delimiters of the bare ST or GS that starts the text. None if it only looks like one."""
    flat, first_line = text.replace("\n", ""), text.partition("\n")[0]
    separator = flat[2]
    mark = re.escape(separator)
    next_segment = rf"[{FILLER}]*(?:(?!ISA)[A-Z][A-Z0-9]{{1,2}}{mark}|\Z)"
    by_mark = re.match(rf".{{4,{_LONGEST_BARE_HEADER}}}?([^\w .\-{mark}])\1*{next_segment}", flat, re.ASCII)
    by_line = re.match(rf".{{4,{_LONGEST_BARE_HEADER}}}(?:\n|\Z){next_segment}", text)
    if by_mark and (by_mark.start(1) <= len(first_line) or not by_line):
        return shared_delimiters(separator, None, by_mark[1])
    if not by_line:
        return None
    # If the next lines all end with one mark, that is the terminator, and the first line lacks it.
    marked = re.match(rf".*\s++.*([^\w\s.\-{mark}]) *+\n(?:\s*+.*\1 *+(?:\n|\Z)){{2}}", text, re.ASCII)
    return shared_delimiters(separator, None, marked[1] if marked else "\n")


def is_evenly_wrapped(text: str, terminator: str) -> bool | None:
    """Whether the lines are cut at a fixed width, wherever its segments end. None if they are too few to tell."""
    *lines, _ = text.split("\n", _LINES_THAT_SHOW_A_WRAP)
    width = max(map(len, lines), default=0)
    for first, second in pairwise(lines):
        if len(first) == len(second) == width and not (first.endswith(terminator) and second.endswith(terminator)):
            return True
    return False if len(lines) == _LINES_THAT_SHOW_A_WRAP else None
