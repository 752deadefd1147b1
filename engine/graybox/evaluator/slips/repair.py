"""A likely slip, as the change that would undo it and the words that report it."""

from dataclasses import dataclass

from graybox.findings import Kind
from graybox.model import Node


@dataclass(frozen=True, slots=True, eq=False)
class Segment:
    """`position` is where it was sent, counted from ST as 1, wherever a repair has put it since."""

    values: list[str]
    position: int
    stands_in_for: Node | None = None
    """It was not sent. It opens a loop of this node before the segment at `position`, and its values are unknown."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Repair:
    """`segments` are all of those under trial, after the repair. The finding is about `subject`."""

    kind: Kind
    segments: list[Segment]
    subject: Segment
    found: str
    expected: str
    element: str | None = None
    value: str | None = None
    rewritten: tuple[Segment, ...] = ()
    """These must be free of errors for the repair to count."""
    placed: tuple[Segment, ...] = ()
    """These must have a place in the guide for the repair to count."""
    is_evident: bool = False
    """The text itself shows the slip, as when a line ends without a terminator."""


def spliced(segments: list[Segment], index: int, *replacements: Segment) -> list[Segment]:
    return [*segments[:index], *replacements, *segments[index + 1 :]]


def trimmed(values: list[str]) -> list[str]:
    """Without empty elements at the end."""
    end = len(values)
    while end > 1 and not values[end - 1]:
        end -= 1
    return values[:end]
