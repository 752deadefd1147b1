"""What the reader yields: transactions, and the groups and interchanges around them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from graybox.findings import Finding
from graybox.x12.delimiters import Delimiters


def value_at(values: list[str], position: int) -> str:
    return values[position] if position < len(values) else ""


@lru_cache(maxsize=64)
def _odd_start(terminator: str) -> re.Pattern[str]:
    """Finds a segment that does not start a line, straight after the one before."""
    return re.compile(re.escape(terminator) + ("(?![A-Z])" if terminator == "\n" else "(?!\n[A-Z])"))


@lru_cache(maxsize=64)
def _plain_value(element: str, terminator: str, reference: str) -> re.Pattern[str]:
    element, terminator, segment = re.escape(element), re.escape(terminator), reference[:-2]
    earlier = f"(?:(?!{segment}{element})[A-Z0-9]++{element}[^{terminator}]*+{terminator}\n?+)*"
    skipped = f"{element}[^{element}{terminator}]*+" * (int(reference[-2:]) - 1)
    return re.compile(f"{earlier}{segment}{skipped}{element}([A-Za-z0-9]++)[{element}{terminator}]")


def first_value(segments: list[list[str]], reference: str) -> tuple[int | None, str]:
    """The position of the first segment that has a plain element such as BGN08, and the element's value there."""
    for position, values in enumerate(segments, start=1):
        if values[0] == reference[:-2]:
            return position, value_at(values, int(reference[-2:]))
    return None, ""


@dataclass(eq=False)
class Interchange:
    """An ISA, and what has been learned about it so far."""

    header: list[str]
    line: int
    delimiters: Delimiters
    line_ending: str
    faults: list[Finding] = field(default_factory=list)
    group_count: int = 0

    def __post_init__(self) -> None:
        self.control_number, self.sender = value_at(self.header, 13), value_at(self.header, 6).strip()

    @property
    def identity(self) -> tuple[str, str, str]:
        """A sender may number each partner's interchanges from 1, as our own replies do."""
        return self.sender, value_at(self.header, 8).strip(), self.control_number


@dataclass(eq=False)
class Group:
    """A GS, and what has been learned about it so far. `declared_count` is GE01."""

    header: list[str]
    line: int
    delimiters: Delimiters
    interchange: Interchange | None
    faults: list[Finding] = field(default_factory=list)
    transaction_count: int = 0
    declared_count: str | None = None
    ignored_count: int = 0
    """Those of its transactions that the caller has passed over."""

    def __post_init__(self) -> None:
        self.control_number = value_at(self.header, 6)

    @property
    def identity(self) -> tuple[str, ...]:
        """GS06 need be unique only among the groups of one kind, sender and receiver."""
        return *self.header[1:4], self.control_number.lstrip("0")

    def is_in_version(self, version: str) -> bool:
        return value_at(self.header, 8).startswith(version)

    @property
    def holds_acknowledgments(self) -> bool:
        return value_at(self.header, 1) == "FA"


@dataclass(slots=True, eq=False)
class Transaction:
    """ST to SE, unsplit. `is_cut` means that the file ended inside it.

    `faults` are the reader's findings: errors in the ST and SE, and warnings on how any segment is written.
    """

    text: str
    offset: int
    line: int
    delimiters: Delimiters
    group: Group | None
    interchange: Interchange | None
    set_id: str
    control_number: str
    faults: Sequence[Finding] = ()
    is_cut: bool = False

    def segments(self) -> list[list[str]]:
        """Each segment's id and elements."""
        return self.delimiters.split(self.text)

    def plain_value(self, reference: str) -> str | None:
        """What `first_value` gives, if that is letters and digits and no segment before it is oddly written."""
        match = _plain_value(self.delimiters.element, self.delimiters.terminator, reference).match(self.text)
        return match[1] if match else None

    def lines(self) -> Sequence[int]:
        """The file's line for each of `segments`."""
        text, terminator = self.text, self.delimiters.terminator
        if (count := text.count(terminator)) == text.count("\n") and not _odd_start(terminator).search(text):
            return range(self.line, self.line + count + 1)
        if "\n" not in text:
            return [self.line] * (count + 1)
        return list(self.delimiters.lines(self.text, self.line))
