"""Cut a stream of text into envelope segments and whole, unsplit transactions.

Holds one transaction in memory at a time. Judges nothing: `reader` does that.
"""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from graybox.x12.delimiters import FILLER, HEADER_REACH, Delimiters, infer_delimiters, read_isa, wrappable
from graybox.x12.envelopes import Transaction, value_at

MAX_SEGMENT_LENGTH = 100_000
MAX_TRANSACTION_LENGTH = 128_000_000
MAX_SKIPPED_TEXT = 1_000_000

_BEFORE_ST01 = len("ST*")

STRAY = "stray"
PROSE = "prose"
CUT = "cut"

_START = re.compile(
    rf"(?<![A-Za-z0-9])(?:(?P<isa>{wrappable('ISA')})\n?(?P<a>[^A-Za-z0-9 \n])[\w \n]{{0,6}}(?P=a)"
    rf"|(?:{wrappable('ST', 'GS')})\n?(?P<b>[^A-Za-z0-9 \n.,-])[A-Za-z0-9\n]{{0,8}}(?P=b))"
)
_NOT_FILLER = re.compile(f"[^{FILLER}]")


class Piece(NamedTuple):
    """An envelope segment, a whole transaction (kind "ST"), or text that is neither.

    STRAY is segments outside any transaction, PROSE is text outside any interchange, and CUT is the start of an
    envelope segment at the end of the file. `values` is the first segment, split; `trailer` is a transaction's SE.
    """

    kind: str
    text: str
    offset: int
    line: int
    delimiters: Delimiters
    values: list[str]
    trailer: list[str] | None = None


class LimitError(Exception):
    """The input passed a limit, so reading stopped."""

    def __init__(self, what: str, limit: int, line: int) -> None:
        super().__init__(f"{what} is longer than {limit:,} characters, so reading stopped here.")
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

    def peek(self, length: int = HEADER_REACH) -> str:
        while len(self._text) - self._position < length and self._extend():
            pass
        return self._text[self._position : self._position + length]

    def more_like(self, first: Transaction, numbers: set[str]) -> Iterator[Transaction]:
        """The transactions of the same set that follow one, while they are plain and rightly counted. Most are.

        In a group, each one's ST02 must be new to `numbers`. What follows is left for iteration to go on with.
        """
        delimiters, group, interchange, set_id = first.delimiters, first.group, first.interchange, first.set_id
        header_at, find_trailer = delimiters.plain_header.match, delimiters.plain_trailer.search
        held, position, line, dropped = self._text, self._position, self._line, self._dropped
        terminator = delimiters.terminator
        while (header := header_at(held, position)) and (
            trailer := find_trailer(held, header.end(), position + MAX_SEGMENT_LENGTH)
        ):
            start, end, number = header.start(1) - _BEFORE_ST01, trailer.end(), header[2]
            text = held[start:end]
            if trailer[2] != number or header[1] != set_id or int(trailer[1]) != text.count(terminator) + 1:
                return
            if group:
                if number in numbers:
                    return
                numbers.add(number)
                group.transaction_count += 1
            line += held[start - 1] == "\n"
            yield Transaction(text, dropped + start, line, delimiters, group, interchange, set_id, number)
            self._line = line = line + text.count("\n")
            self._position = position = end

    def __iter__(self) -> Iterator[Piece]:
        while self._skip_filler():
            ahead = self.peek(16)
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
        self._delimiters, self._has_started = delimiters, True
        return self._transaction() if ahead.startswith("S") else self._envelope_segment("GS")

    def _isa(self, ahead: str) -> Piece | None:
        if isa := read_isa(ahead):
            self._delimiters, self._in_interchange, self._has_started = isa.delimiters, True, True
            return self._take("ISA", self._position + isa.length)._replace(values=isa.values)
        is_last = len(ahead) < HEADER_REACH and not _START.search(ahead, 3)
        return self._take(CUT, len(self._text))._replace(values=["ISA"]) if is_last else None

    def _transaction(self) -> Piece:
        reach = 0
        while boundary := self._search(self._delimiters.next_control_segment, reach):
            kind = boundary[1].replace("\n", "")
            reach = boundary.start(1) - self._position
            if kind == "SE":
                end, is_terminated = self._end_of_segment(reach)
                if not is_terminated and self._in_interchange:
                    break
                trailer = self._delimiters.values(self._text[self._position + reach : end])
                return self._take("ST", end, trailer)
            if kind != "TA1":
                return self._take("ST", boundary.start())
        # The file ends inside the transaction. Whatever follows the last terminator may be half a segment.
        last_terminator = self._text.rfind(self._delimiters.terminator, self._position)
        if last_terminator < 0:
            return self._take(CUT if self._in_interchange else "ST", len(self._text))
        piece = self._take("ST", last_terminator)
        self._advance(len(self._text))
        return piece

    def _envelope_segment(self, kind: str) -> Piece:
        end, is_terminated = self._end_of_segment(0)
        piece = self._take(kind, end)
        if kind == "IEA":
            self._in_interchange = False
            is_terminated |= bool(value_at(piece.values, 2))  # a file's last terminator is often left out
        return piece if is_terminated else piece._replace(kind=CUT)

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
            raise TooMuchProseError("Text that is not X12", MAX_SKIPPED_TEXT, self._line)
        return self._take(PROSE, end)

    def _end_of_segment(self, reach: int) -> tuple[int, bool]:
        while (end := self._text.find(self._delimiters.terminator, self._position + reach)) < 0:
            self._check_limits()
            if not self._extend():
                return len(self._text), False
        return end, True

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
            raise LimitError("A segment", MAX_SEGMENT_LENGTH, self._line)
        if len(self._text) - self._position > MAX_TRANSACTION_LENGTH:
            raise LimitError("A transaction", MAX_TRANSACTION_LENGTH, self._line)

    def _take(self, kind: str, end: int, trailer: list[str] | None = None) -> Piece:
        delimiters = self._delimiters
        text = self._text[self._position : end].rstrip(delimiters.filler + delimiters.terminator)
        if len(text) > MAX_SEGMENT_LENGTH and kind != PROSE:
            if len(text) > MAX_TRANSACTION_LENGTH:
                raise LimitError("A transaction", MAX_TRANSACTION_LENGTH, self._line)
            if max(map(len, text.split(delimiters.terminator))) > MAX_SEGMENT_LENGTH:
                raise LimitError("A segment", MAX_SEGMENT_LENGTH, self._line)
        first_end = text.find(delimiters.terminator)
        values = delimiters.values(text if first_end < 0 else text[:first_end])
        piece = Piece(kind, text, self._dropped + self._position, self._line, delimiters, values, trailer)
        self._advance(end)
        return piece

    def _skip_filler(self) -> bool:
        """Move to the next segment. False at the end of the text."""
        while True:
            if found := _NOT_FILLER.search(self._text, self._position):
                is_terminator = found[0] == self._delimiters.terminator and self._has_started
                self._advance(found.end() if is_terminator else found.start())
                if not is_terminator:
                    return True
            else:
                self._advance(len(self._text))
                if not self._extend():
                    return False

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
