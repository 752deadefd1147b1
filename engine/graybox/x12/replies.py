"""What all replies share: their encoding, the delimiters received, and an envelope turned around."""

import re
from collections.abc import Collection
from datetime import datetime, tzinfo
from typing import IO, Any

from graybox.decoding import encoded
from graybox.x12.delimiters import Delimiters, has_repetition
from graybox.x12.envelopes import Interchange, value_at
from graybox.x12.standard import TransactionSet
from graybox.x12.values import BAD_CHARACTER, PARTY_QUALIFIERS


class ReplyFile:
    """A text or binary file for replies. In a binary one, each of `single_bytes` is one byte and the rest is UTF-8."""

    def __init__(self, file: IO[Any], single_bytes: Collection[str] = ()) -> None:
        self.single_bytes = single_bytes
        self._file = file
        try:
            file.write("")  # temporary files and other wrappers do not tell by their class
        except TypeError:
            self._is_binary = True
        else:
            self._is_binary = False

    def write(self, text: str, /) -> None:
        self._file.write(encoded(text, self.single_bytes) if self._is_binary else text)


class ReplyFormat:
    """Spells segments in the delimiters received. `unsafe` finds what a value must not hold."""

    def __init__(
        self, delimiters: Delimiters, line_ending: str, *, is_enveloped: bool = True, time_zone: tzinfo | None = None
    ) -> None:
        self._element, terminator = delimiters.element, delimiters.terminator
        spare = next(mark for mark in ">:^" if mark not in (self._element, terminator))
        self.component = delimiters.component or spare
        self._end = (line_ending or "\n") if terminator == "\n" else terminator + line_ending
        marks = self._element + terminator + self.component * is_enveloped + (delimiters.repetition or "")
        self._repetition = delimiters.repetition or next(mark for mark in "^`{}" if mark not in marks)
        self.unsafe = re.compile(f"{BAD_CHARACTER.pattern}|[{re.escape(marks)}]")
        self.now = datetime.now(time_zone)

    def segment(self, *values: str) -> str:
        return self._element.join(values).rstrip(self._element) + self._end

    def fitted(self, value: str, shortest: int, longest: int) -> str:
        return self.unsafe.sub("", value).strip()[:longest].rjust(shortest, "0")

    def isa(self, received: Interchange, standard: TransactionSet, number: int) -> str:
        header = received.header
        parties: list[str] = []
        for position in (7, 5):
            qualifier, party = value_at(header, position), self.unsafe.sub("", value_at(header, position + 1))
            parties += qualifier if qualifier in PARTY_QUALIFIERS else "ZZ", party[:15].ljust(15)
        isa11 = self._repetition if has_repetition(standard.interchange_version) else standard.interchange_standard
        return self.segment(
            "ISA", "00", " " * 10, "00", " " * 10, *parties, f"{self.now:%y%m%d}", f"{self.now:%H%M}",
            isa11, standard.interchange_version, f"{number:09}", "0",
            "T" if value_at(header, 15) == "T" else "P", self.component,
        )  # fmt: skip

    def gs(self, kind: str, sender: str, receiver: str, standard: TransactionSet, number: str) -> str:
        day = f"{self.now:%Y%m%d}"[-standard.group_date_length :]
        parties = (self.fitted(party, 2, 15) for party in (sender, receiver))
        return self.segment("GS", kind, *parties, day, f"{self.now:%H%M}", number, "X", standard.version)
