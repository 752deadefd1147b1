"""The delimiters and the envelope that written transactions go in."""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from graybox.errors import GrayboxError
from graybox.findings import quoted
from graybox.x12 import (
    PARTY_QUALIFIERS,
    Delimiters,
    Interchange,
    Numbering,
    ReplyFormat,
    ReplyNumbers,
    TransactionSet,
    counted_on,
)

DEFAULT_DELIMITERS = "*>~"
_MARKS = "*|~^>:<!\\`'+=@#%&{}[]\x1c\x1d\x1e\x1f"


class Outgoing(NamedTuple):
    """A written transaction, from its ST to its SE."""

    standard: TransactionSet
    text: str


class _Party(NamedTuple):
    qualifier: str
    id: str
    application: str
    """What the GS calls it."""


class Envelope:
    """Without parties there is none, and the transactions are bare."""

    def __init__(
        self,
        sender: str | None,
        receiver: str | None,
        control_number: int | None,
        numbering: Numbering,
        delimiters: str = DEFAULT_DELIMITERS,
        *,
        is_test: bool = False,
    ) -> None:
        if (sender is None) != (receiver is None):
            raise GrayboxError("An envelope needs both a sender and a receiver. Give neither for bare transactions.")
        self._first, self._numbers = control_number, ReplyNumbers(control_number, numbering)
        self.delimiters = _delimiters(delimiters, is_bare=sender is None)
        self._form = ReplyFormat(self.delimiters, "\n", time_zone=numbering.time_zone)
        self._answered: Interchange | None = None
        self._group_numbers: dict[int, str] = {}
        if sender is not None and receiver is not None:
            self._sender, self._receiver = self._party("sender", sender), self._party("receiver", receiver)
            # Ours is what a reply to one from the receiver would be, and shares the replies' numbers.
            header = ["ISA", *[""] * 4, *self._receiver[:2], *self._sender[:2], *[""] * 6, "T" if is_test else "P"]
            self._answered = Interchange(header, 1, self.delimiters, "\n")

    def transaction(self, standard: TransactionSet, segments: list[list[str]], index: int) -> Outgoing:
        """Fills in the ST and the SE. Bare transactions count up from the control number, and others from 1."""
        number = f"{counted_on(1 if self._answered else self._first or 1, index):04}"
        segments[0][1:3] = standard.id, number
        segments[-1][1:3] = str(len(segments)), number
        return Outgoing(standard, "".join(self._form.segment(*values) for values in segments))

    def around(self, transactions: Sequence[Outgoing]) -> str:
        if not (self._answered and transactions):
            return "".join(transaction.text for transaction in transactions)
        return "".join(self._interchange(self._answered, transactions))

    @cached_property
    def _number(self) -> int:
        assert self._answered
        return self._numbers.for_interchange(self._answered)

    def _interchange(self, answered: Interchange, transactions: Sequence[Outgoing]) -> Iterator[str]:
        form, count = self._form, 0
        yield form.isa(answered, transactions[0].standard, self._number)
        kinds = groupby(transactions, lambda one: (one.standard.functional_group, one.standard.version))
        for count, (_, members) in enumerate(kinds, start=1):
            (standard, _), *_ = group = list(members)
            if not standard.functional_group:
                raise GrayboxError(f"The guide does not say which functional group (GS01) the {standard.id} goes in.")
            if count not in self._group_numbers:
                self._group_numbers[count] = self._numbers.for_group(self._number, count)
            number, parties = self._group_numbers[count], (self._sender.application, self._receiver.application)
            yield form.gs(standard.functional_group, *parties, standard, number)
            yield from (transaction.text for transaction in group)
            yield form.segment("GE", str(len(group)), number)
        yield form.segment("IEA", str(count), f"{self._number:09}")

    def _party(self, role: str, given: object) -> _Party:
        parts = re.fullmatch("(?:(\\w\\w):)?([^:]{2,15})(?::([^:]{2,15}))?", given) if isinstance(given, str) else None
        if not parts or any(self._form.unsafe.search(part) or part != part.strip() for part in parts.groups("")):
            raise GrayboxError(
                f"The {role} cannot be {quoted(str(given))}. Give text: an id of 2 to 15 characters without a "
                'delimiter, after its ISA qualifier if that is not ZZ, as in "01:614882307".'
            )
        if (qualifier := parts[1] or "ZZ") not in PARTY_QUALIFIERS:
            raise GrayboxError(f"The {role}'s qualifier {quoted(qualifier)} is not one of X12's, such as 01, 14 or ZZ.")
        return _Party(qualifier, parts[2], parts[3] or parts[2])


def _delimiters(marks: object, *, is_bare: bool) -> Delimiters:
    """Without an ISA nothing declares a component or a repetition separator, so those given are not used."""
    text = marks if isinstance(marks, str) else ""
    separators = text[:2] + text[2:3].strip("\n") + text[3:]
    if len(text) not in (3, 4) or len(set(text)) < len(text) or not set(separators) <= set(_MARKS):
        raise GrayboxError(
            f"The delimiters cannot be {quoted(str(marks))}. Give different marks, such as {DEFAULT_DELIMITERS}, for "
            "the element separator, the component separator, the segment terminator and, if you wish, repetition."
        )
    element, component, terminator, repetition, *_ = *text, *(mark for mark in "^`{}" if mark not in text)
    return Delimiters(element, None, terminator) if is_bare else Delimiters(element, component, terminator, repetition)
