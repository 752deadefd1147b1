"""Learn the delimiters from an ISA, or from a bare segment, and split text with them."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

FILLER = " \t\n\x00\x1a\x0b\x0c\xa0\ufeff\ufffd"
"""What may lie between segments: blanks, line breaks, end-of-file padding and byte order marks."""

HEADER_REACH = 600
"""Enough text to hold an ISA and the next segment, even when wrapped."""

ISA_ELEMENTS = 16
_LONGEST_SPLIT_AT_ONCE = 100_000
_LONGEST_BARE_HEADER = 100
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

    @cached_property
    def filler(self) -> str:
        return FILLER.replace(self.element, "")

    @cached_property
    def control_segment(self) -> re.Pattern[str]:
        """Matches the id of a segment that opens or closes an envelope. An ISA may bring a new separator."""
        gap = "" if self.terminator == "\n" else "\n?"
        ids = "|".join(gap.join(word) for word in ("ST", "SE", "GS", "GE", "IEA", "TA1"))
        ends = re.escape(self.element + self.terminator)
        return re.compile(rf"(?:{ids})(?={gap}[{ends}])|{gap.join('ISA')}(?={gap}[^A-Za-z0-9 \n])")

    @cached_property
    def next_control_segment(self) -> re.Pattern[str]:
        return re.compile(f"{re.escape(self.terminator)}{self._gap}({self.control_segment.pattern})")

    @cached_property
    def plain_header(self) -> re.Pattern[str]:
        """From the terminator before it, an ST with a sound ST01 and ST02. Its groups are those two."""
        element, terminator = re.escape(self.element), re.escape(self.terminator)
        return re.compile(f"{self._plain_end}ST{element}([0-9]{{3}}){element}([A-Za-z0-9]{{4,9}})(?={terminator})")

    @cached_property
    def plain_trailer(self) -> re.Pattern[str]:
        """Finds an SE, with SE01 and SE02 as its groups. Or else, first, anything that may need the scanner's care."""
        element, terminator = re.escape(self.element), re.escape(self.terminator)
        trailer = f"SE{element}([0-9]{{1,9}}){element}([A-Za-z0-9]++)(?={terminator})"
        return re.compile(f"{self._plain_end}(?![A-FHJ-RT-Z])(?:{trailer}|(?![SGI][A-DF-RU-Z0-9]))")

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

    def count_segments(self, text: str) -> int:
        """How many segments `split` would give for text that neither starts nor ends between segments."""
        return text.count(self.terminator) + 1 - len(self._blank_segment.findall(text))

    def values(self, segment: str) -> list[str]:
        """One segment's id and elements."""
        unwrapped = segment.strip(self.filler) if self.terminator == "\n" else segment.replace("\n", "")
        return unwrapped.split(self.element)

    def split(self, text: str) -> list[list[str]]:
        """Each segment's `elements`."""
        element, terminator = self.element, self.terminator
        flat = text if terminator == "\n" else text.replace("\n", "")
        if (
            len(flat) < _LONGEST_SPLIT_AT_ONCE
            and flat.isascii()
            and f"{element} " not in flat
            and self._tidy.fullmatch(flat + terminator)
        ):
            return [segment.split(element) for segment in flat.split(terminator)]
        return [values for segment in text.split(self.terminator) if (values := self.elements(segment))]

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

    def components(self, value: str) -> list[str]:
        """The parts of an element that X12 defines as a composite."""
        return value.split(self.component) if self.component else _BARE_COMPONENT_SEPARATOR.split(value)


shared_delimiters = lru_cache(maxsize=64)(Delimiters)  # so that their patterns are compiled once


class Isa(NamedTuple):
    values: list[str]
    delimiters: Delimiters
    length: int
    """Characters taken from the text, up to the terminator."""


def read_isa(text: str) -> Isa | None:
    """Read the ISA that starts the text, whatever its widths. None if it has no recognizable end."""
    separator = text.replace("\n", "")[3:4]
    if not separator:
        return None
    mark = re.escape(separator)
    # ISA16, then a terminator that a wrap may have pushed to the next line, or else a line break.
    whole = re.match(
        rf"((?:[^{mark}]*+{mark}){{{ISA_ELEMENTS}}}\n?[^\n])(?:[ \n]*+([^A-Za-z0-9{mark}{FILLER}])|[ \t]*+\n)", text
    )
    following = re.search(
        rf"(?:([^A-Za-z0-9{mark}{FILLER}])|\n)[ \t\n]*+(?:{wrappable('GS', 'TA1', 'IEA', 'ST')})\n?{mark}", text
    )
    if whole and not (following and following.end() <= whole.end(1)):
        body, terminator = whole[1], whole[2] or "\n"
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
    return Isa(values, shared_delimiters(separator, component, terminator), len(body))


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
    return shared_delimiters(separator, None, "\n") if by_line else None
