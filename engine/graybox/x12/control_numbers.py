"""Where replies get their control numbers: from the caller, a partner's sequence, a stored counter or the clock."""

import threading
import time
from collections.abc import Callable
from datetime import tzinfo
from typing import NamedTuple

from graybox.errors import GrayboxError
from graybox.x12.envelopes import Interchange

MAX_CONTROL_NUMBER = 999_999_999
FIRST_COUNTER_NUMBER = 100_000_000
"""A stored counter runs from here to the maximum and round again. Lower numbers are left to history's sequences."""

_LEAD_ON_CLOCK = 10_000_000
"""The clock's numbers run ahead of it in a burst of replies, by less than this."""
_LARGEST_BLOCK = 1024


class _Clock:
    """Control numbers from the time in hundredths of a second. One process never gives out the same one twice."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._last = 0

    def __call__(self) -> int:
        with self._lock:
            self._last = max(self._last + 1, time.time_ns() // 10_000_000)
            return self._last % MAX_CONTROL_NUMBER + 1


clock_number = _Clock()


def counter_start() -> int:
    """The count that a new counter starts at: ahead of the clock, whose recent numbers may have been sent."""
    return max(clock_number() + _LEAD_ON_CLOCK - FIRST_COUNTER_NUMBER, 0)


class StoredCounter:
    """One call's numbers from a count that processes share. `advance` adds to it atomically, and gives the sum.

    Each block that it takes is twice the last, so many replies cost few writes. What is left of one is never used.
    """

    def __init__(self, advance: Callable[[int], int]) -> None:
        self._advance = advance
        self._next = self._end = 0
        self._block = 1

    def __call__(self) -> int:
        if self._next == self._end:
            self._end = self._advance(self._block)
            self._next, self._block = self._end - self._block, min(2 * self._block, _LARGEST_BLOCK)
        count, self._next = self._next, self._next + 1
        return FIRST_COUNTER_NUMBER + count % (MAX_CONTROL_NUMBER + 1 - FIRST_COUNTER_NUMBER)


class Numbering(NamedTuple):
    """The sources of numbers. `sequence`, if there is one, numbers the interchanges, and leaves no gaps."""

    counter: Callable[[], int] | None = clock_number
    """Without one, a reply's groups count up from its interchange's number."""
    sequence: Callable[[Interchange], int] | None = None
    time_zone: tzinfo | None = None
    """Of the dates and times beside the numbers. Without one, it is the system's."""


BY_CLOCK = Numbering()


class ReplyNumbers:
    """Counts up from `first`, or else follows `numbering`."""

    def __init__(self, first: int | None = None, numbering: Numbering = BY_CLOCK) -> None:
        if first is not None and (type(first) is not int or not 1 <= first <= MAX_CONTROL_NUMBER):
            raise GrayboxError(f"A control number is a whole number from 1 to {MAX_CONTROL_NUMBER}, not {first!r}.")
        self._next = first
        self._counter, self._sequence = (None, None) if first else (numbering.counter, numbering.sequence)
        self.time_zone = numbering.time_zone

    def for_interchange(self, received: Interchange) -> int:
        if number := self._next:
            self._next = counted_on(number, 1)
            return number
        return self._sequence(received) if self._sequence else (self._counter or clock_number)()

    def for_group(self, interchange_number: int, ordinal: int) -> str:
        """The first group has its interchange's number."""
        return str(self._counter() if self._counter and ordinal > 1 else counted_on(interchange_number, ordinal - 1))


def counted_on(number: int, steps: int) -> int:
    """1 follows the maximum."""
    return (number + steps - 1) % MAX_CONTROL_NUMBER + 1
