"""What the reader yields: transactions, and the groups and interchanges around them."""

from dataclasses import dataclass, field

from graybox.findings import Finding
from graybox.x12.delimiters import Delimiters


def value_at(values: list[str], position: int) -> str:
    return values[position] if position < len(values) else ""


def first_value(segments: list[list[str]], reference: str) -> tuple[int | None, str]:
    """The position of the first segment that has a plain element such as BGN08, and the element's value there."""
    for position, values in enumerate(segments, start=1):
        if values[0] == reference[:-2]:
            return position, value_at(values, int(reference[-2:]))
    return None, ""


@dataclass(slots=True, eq=False)
class Interchange:
    """An ISA, and what has been learned about it so far."""

    header: list[str]
    line: int
    delimiters: Delimiters
    line_ending: str
    faults: list[Finding] = field(default_factory=list)
    group_count: int = 0

    @property
    def control_number(self) -> str:
        return value_at(self.header, 13)

    @property
    def sender(self) -> str:
        return value_at(self.header, 6).strip()


@dataclass(slots=True, eq=False)
class Group:
    """A GS, and what has been learned about it so far. `declared_count` is GE01."""

    header: list[str]
    line: int
    delimiters: Delimiters
    interchange: Interchange | None
    faults: list[Finding] = field(default_factory=list)
    transaction_count: int = 0
    declared_count: str | None = None

    @property
    def control_number(self) -> str:
        return value_at(self.header, 6)


@dataclass(slots=True, eq=False)
class Transaction:
    """ST to SE, unsplit. `faults` are those of the ST and SE; `is_cut` means that the file ended inside it."""

    text: str
    offset: int
    line: int
    delimiters: Delimiters
    group: Group | None
    interchange: Interchange | None
    set_id: str
    control_number: str
    faults: list[Finding]
    is_cut: bool = False

    def segments(self) -> list[list[str]]:
        """Each segment's id and elements. An element of nothing but blanks is empty, and none at the end is."""
        segments = self.delimiters.split(self.text)
        for values in segments:
            for position, value in enumerate(values):
                if value[:1] == " " and not value.strip(" "):
                    values[position] = ""
            while not values[-1] and len(values) > 1:
                values.pop()
        return segments

    def lines(self) -> list[int]:
        """The file's line for each of `segments`."""
        return list(self.delimiters.lines(self.text, self.line))
