"""Cut a stream of text into envelope segments and whole, unsplit transactions.

Holds one long transaction, or a few short ones, in memory at a time. Judges nothing: `reader` does that.
"""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Literal, NamedTuple

from graybox.x12.delimiters import (
    FILLER,
    HEADER_REACH,
    INTERCHANGE_SEGMENTS,
    Delimiters,
    infer_delimiters,
    is_evenly_wrapped,
    read_isa,
    wrappable,
)
from graybox.x12.envelopes import Transaction, value_at
from graybox.x12.values import SEGMENT_ID

MAX_SEGMENT_LENGTH = 100_000
MAX_TRANSACTION_LENGTH = 128_000_000
MAX_SKIPPED_TEXT = 1_000_000


class Density(NamedTuple):
    """Time and memory go by the number of segments, so past `free` of them they must have some average length."""

    what: str
    free: int
    least_length: int

    def check(self, count: int, length: int, line: int) -> None:
        if count > self.free and length < count * self.least_length:
            raise LimitError(
                f"More than {self.free:,} {self.what} average under {self.least_length} characters each", line
            )


SEGMENTS = Density("segments in a row", 100_000, 8)
PIECES = Density("transactions and envelope segments", 10_000, 16)

_BEFORE_ST01 = len("ST*")
_WRAP_REACH = 8192
_READ_AT_ONCE = 65_536
"""Characters. Reading many transactions and then judging them is a tenth quicker than going by turns."""

STRAY = "stray"
PROSE = "prose"
CUT = "cut"
EMPTY = "empty"

_START = re.compile(
    rf"(?<![A-Za-z0-9])(?:(?P<isa>{wrappable('ISA')})\n?(?P<a>[^A-Za-z0-9 \n])[\w \n]{{0,6}}(?P=a)"
    rf"|(?:{wrappable('ST', 'GS')})\n?(?P<b>[^A-Za-z0-9 \n.,-])[A-Za-z0-9\n]{{0,8}}(?P=b))"
)


@lru_cache(maxsize=64)
def _segment_start(terminator: str) -> re.Pattern[str]:
    return re.compile(f"[^{FILLER}{re.escape(terminator)}]")


class Piece(NamedTuple):
    """An envelope segment, a whole transaction (kind "ST"), or text that is neither.

    STRAY is segments outside any transaction, PROSE is text outside any interchange, EMPTY is a doubled terminator, and
    CUT is the start of an envelope segment at the end of the file. `values` is the first segment, split; `trailer` is a
    transaction's SE.
    """

    kind: str
    text: str
    offset: int
    line: int
    delimiters: Delimiters
    values: list[str]
    trailer: list[str] | None = None
    unterminated: tuple[str, ...] = ()
    """The ids of its envelope segments that lack their terminator. `text` reads as if they had it."""
    gap: str = ""
    """The blanks and line breaks before an ISA's terminator."""


class LimitError(Exception):
    """The input passed a limit, so reading stopped."""

    def __init__(self, what: str, line: int) -> None:
        super().__init__(f"{what}, so reading stopped here.")
        self.line = line


class TooMuchProseError(LimitError):
    pass


class Scanner:
    """Iterates over the pieces of a text."""

    def __init__(self, chunks: Iterable[str]) -> None:
        self._chunks = iter(chunks)
        self._text = ""
        self._position = 0
        self._dropped = 0
        self._line = 1
        self._delimiters = Delimiters("*", None, "~")
        self._in_interchange = False
        self._has_started = False
        self.is_wrapped = False
        """The lines have a fixed width, so a line break may fall anywhere."""

    def peek(self, length: int = HEADER_REACH) -> str:
        while len(self._text) - self._position < length and self._extend():
            pass
        return self._text[self._position : self._position + length]

    def more_like(self, first: Transaction, numbers: set[str]) -> list[Transaction]:
        """Some transactions of the same set that follow one, while they are plain and rightly counted. Most are.

        In a group, each one's ST02 must be new to `numbers`. What follows is left for iteration to go on with.
        """
        delimiters, group, interchange, set_id = first.delimiters, first.group, first.interchange, first.set_id
        held, position, line, dropped = self._text, self._position, self._line, self._dropped
        terminator, is_wrapped = delimiters.terminator, self.is_wrapped
        is_by_line = not is_wrapped and "\n" in first.text
        header_at = delimiters.plain_header.match
        find_trailer = (delimiters.plain_trailer_by_line if is_by_line else delimiters.plain_trailer).search
        open_end, blank_start = delimiters.element + terminator, delimiters.element + " "
        found, stop = [], position + _READ_AT_ONCE
        while position < stop and (header := header_at(held, position)):
            if not (trailer := find_trailer(held, header.end(), position + MAX_SEGMENT_LENGTH)):
                break
            start, number = header.start(1) - _BEFORE_ST01, header[2]
            text = held[start : (end := trailer.end())]
            ends, breaks = text.count(terminator), text.count("\n")
            if trailer[2] != number or header[1] != set_id or int(trailer[1]) != ends + 1:
                break
            # Whatever may draw a layout warning is left to the reader.
            if is_wrapped:
                if open_end in (joined := text.replace("\n", "")) or blank_start in joined:
                    break
            elif breaks != (ends if is_by_line else 0) or text.rfind(blank_start) > 0:  # quicker than `in`
                break
            if group:
                if number in numbers:
                    break
                numbers.add(number)
            line += held[start - 1] == "\n"
            found.append(Transaction(text, dropped + start, line, delimiters, group, interchange, set_id, number))
            line, position = line + breaks, end
        self._line, self._position = line, position
        if group:
            group.transaction_count += len(found)
        return found

    def __iter__(self) -> Iterator[Piece]:
        for count, piece in enumerate(self._pieces(), start=1):
            PIECES.check(count, self._dropped + self._position, piece.line)
            yield piece

    def _pieces(self) -> Iterator[Piece]:
        while True:
            line = self._line
            if self._skip_to_segment() > 1 and self._has_started and self._delimiters.terminator not in FILLER:
                yield Piece(EMPTY, "", self._dropped + self._position, line, self._delimiters, [""])
            ahead = self.peek(16)
            if not ahead:
                return
            control = self._delimiters.control_segment.match(ahead) if self._has_started else None
            kind = control[0].replace("\n", "") if control else STRAY
            if kind == "ISA" or not self._in_interchange:
                if start := self._start():
                    yield start
                    continue
                if not control:
                    yield self._prose()
                    continue
            if kind == "ST":
                yield self._transaction()
            elif kind in (STRAY, "ISA"):
                yield self._stray()
            else:
                yield self._envelope_segment(kind)

    def _start(self) -> Piece | None:
        """Read an ISA, or a bare ST or GS, and adopt its delimiters."""
        ahead = self.peek()
        if not (start := _START.match(ahead)):
            return None
        if start["isa"]:
            return self._isa(ahead)
        if not (delimiters := infer_delimiters(ahead)):
            return None
        self._adopt(delimiters)
        return self._transaction() if ahead.startswith("S") else self._envelope_segment("GS")

    def _adopt(self, delimiters: Delimiters) -> None:
        self._delimiters, self._has_started = delimiters, True
        if delimiters.terminator == "\n":
            self.is_wrapped = False
        elif (is_wrapped := is_evenly_wrapped(self.peek(_WRAP_REACH), delimiters.terminator)) is not None:
            self.is_wrapped = is_wrapped

    def _isa(self, ahead: str) -> Piece | None:
        if isa := read_isa(ahead):
            self._adopt(isa.delimiters)
            self._in_interchange = True
            piece = self._take("ISA", self._position + isa.length)
            return piece._replace(values=isa.values, unterminated=("ISA",) * (isa.gap is None), gap=isa.gap or "")
        is_last = len(ahead) < HEADER_REACH and not _START.search(ahead, 3)
        return self._take(CUT, len(self._text))._replace(values=["ISA"]) if is_last else None

    def _transaction(self) -> Piece:
        reach = 0
        while boundary := self._search(self._delimiters.next_control_segment, reach):
            kind = boundary[1].replace("\n", "")
            reach = boundary.start(1) - self._position
            if kind == "SE":
                end, ending = self._end_of_segment(reach)
                if ending == "file" and self._in_interchange:
                    break
                trailer = self._delimiters.values(self._text[self._position + reach : end])
                piece = self._take("ST", end, trailer, ("SE",) * (ending == "next segment"))
                return _with_st_terminated(piece, value_at(trailer, 2))
            if kind not in INTERCHANGE_SEGMENTS:
                return self._take("ST", boundary.start())
        # The file ends inside the transaction. Whatever follows the last terminator may be half a segment.
        last_terminator = self._text.rfind(self._delimiters.terminator, self._position)
        if last_terminator < 0:
            return self._take(CUT if self._in_interchange else "ST", len(self._text))
        piece = self._take("ST", last_terminator)
        self._advance(len(self._text))
        return piece

    def _envelope_segment(self, kind: str) -> Piece:
        end, ending = self._end_of_segment(0)
        piece = self._take(kind, end, unterminated=(kind,) * (ending != "terminator"))
        if kind == "IEA":
            self._in_interchange = False
        is_cut = ending == "file" and not (kind == "IEA" and value_at(piece.values, 2))
        return piece._replace(kind=CUT) if is_cut else piece

    def _stray(self) -> Piece:
        if boundary := self._search(self._delimiters.next_control_segment):
            return self._take(STRAY, boundary.start())
        is_terminated = self._delimiters.terminator in self._text[self._position :]
        return self._take(STRAY if is_terminated else CUT, len(self._text))

    def _prose(self) -> Piece:
        """Text up to the next thing that may start X12."""
        while not (start := _START.search(self._text, self._position + 1)):
            if len(self._text) - self._position > MAX_SKIPPED_TEXT or not self._extend():
                break
        end = start.start() if start else len(self._text)
        if end - self._position > MAX_SKIPPED_TEXT:
            raise TooMuchProseError(_too_long("Text that is not X12", MAX_SKIPPED_TEXT), self._line)
        return self._take(PROSE, end)

    def _end_of_segment(self, reach: int) -> tuple[int, Literal["terminator", "next segment", "file"]]:
        """Where the envelope segment that starts so far ahead ends, and what ends it."""
        self.peek(reach + HEADER_REACH)
        start = self._position + reach
        if run_on := self._delimiters.run_on.match(self._text, start, start + HEADER_REACH):
            return run_on.end(), "next segment"
        while (end := self._text.find(self._delimiters.terminator, self._position + reach)) < 0:
            self._check_limits()
            if not self._extend():
                end = -1 if self.is_wrapped else self._text.find("\n", self._position + reach)
                return len(self._text) if end < 0 else end, "file"
        return end, "terminator"

    def _search(self, pattern: re.Pattern[str], reach: int = 0) -> re.Match[str] | None:
        while not (match := pattern.search(self._text, self._position + reach)):
            self._check_limits()
            if not self._extend():
                return None
        return match

    def _check_limits(self) -> None:
        """Refuse before reading more, so that endless input cannot fill memory."""
        last_terminator = max(self._text.rfind(self._delimiters.terminator), self._position)
        if len(self._text[last_terminator:].rstrip(FILLER)) > MAX_SEGMENT_LENGTH + 1:
            raise LimitError(_too_long("A segment", MAX_SEGMENT_LENGTH), self._line)
        if len(self._text) - self._position > MAX_TRANSACTION_LENGTH:
            raise LimitError(_too_long("A transaction", MAX_TRANSACTION_LENGTH), self._line)

    def _take(self, kind: str, end: int, trailer: list[str] | None = None, unterminated: tuple[str, ...] = ()) -> Piece:
        delimiters = self._delimiters
        text = self._text[self._position : end].rstrip(delimiters.filler + delimiters.terminator)
        if len(text) > MAX_SEGMENT_LENGTH and kind != PROSE:
            if len(text) > MAX_TRANSACTION_LENGTH:
                raise LimitError(_too_long("A transaction", MAX_TRANSACTION_LENGTH), self._line)
            SEGMENTS.check(text.count(delimiters.terminator) + 1, len(text) + 1, self._line)
            if max(map(len, text.split(delimiters.terminator))) > MAX_SEGMENT_LENGTH:
                raise LimitError(_too_long("A segment", MAX_SEGMENT_LENGTH), self._line)
        first_end = text.find(delimiters.terminator)
        values = delimiters.values(text if first_end < 0 else text[:first_end])
        piece = Piece(kind, text, self._dropped + self._position, self._line, delimiters, values, trailer, unterminated)
        self._advance(end)
        return piece

    def _skip_to_segment(self) -> int:
        """Move to the next segment, or to the end of the text. Gives the number of terminators on the way."""
        terminator, count = self._delimiters.terminator if self._has_started else "\n", 0
        while True:
            found = _segment_start(terminator).search(self._text, self._position)
            end = found.start() if found else len(self._text)
            count += self._text.count(terminator, self._position, end)
            self._advance(end)
            if found or not self._extend():
                return count

    def _advance(self, position: int) -> None:
        self._line += self._text.count("\n", self._position, position)
        self._position = position

    def _extend(self) -> bool:
        """Read on. Doubling what is held keeps the repeated searches of a long transaction linear."""
        held = len(self._text) - self._position
        fresh: list[str] = []
        length = 0
        for chunk in self._chunks:
            fresh.append(chunk)
            length += len(chunk)
            if length > min(held, MAX_TRANSACTION_LENGTH - held):
                break
        if length:
            self._dropped += self._position
            self._text, self._position = "".join([self._text[self._position :], *fresh]), 0
        return length > 0


def _too_long(what: str, limit: int) -> str:
    return f"{what} is longer than {limit:,} characters"


def _with_st_terminated(piece: Piece, control_number: str) -> Piece:
    """An ST lacks its terminator if ST02 reads as SE02's `control_number` followed by the next segment's id."""
    if len(piece.values) <= 3 or piece.values[2] == control_number or not control_number:
        return piece
    delimiters, text = piece.delimiters, piece.text
    start = delimiters.element.join([*piece.values[:2], control_number])
    rest = text.removeprefix(start)
    if rest == text or not SEGMENT_ID.fullmatch(piece.values[2].removeprefix(control_number).lstrip(FILLER)):
        return piece
    text = start + delimiters.terminator + rest
    return piece._replace(text=text, values=delimiters.values(start), unterminated=("ST", *piece.unterminated))
