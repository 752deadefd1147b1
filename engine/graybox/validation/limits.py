"""Refuse a call that would keep a server busy for long. A body's length does not bound that: its parts may be tiny."""

from collections import Counter
from collections.abc import Iterable, Iterator

from graybox.errors import GrayboxError
from graybox.validation.report import Outcome, TransactionResult
from graybox.x12 import Event, Group, Interchange, Transaction

MAX_TRANSACTIONS = 50_000
"""And as many groups, and as many interchanges."""
MAX_FAULTS = 50_000
_CHARACTERS_FOR_A_FAULT = 50
"""So many characters of a faulty transaction allow one more fault, which spares real files."""

_NOUNS = {Transaction: "transactions", Group: "groups", Interchange: "interchanges"}


class TooLargeError(GrayboxError):
    def __init__(self, limit: str) -> None:
        super().__init__(f"The X12 has more than {limit}. Send less at a time, or send it as a batch job.")


def within_size_limit(events: Iterable[Event]) -> Iterator[Event]:
    """Reads them all at once, so that a refusal comes before anything is judged or added to a history."""
    counts: Counter[type] = Counter()
    read = []
    for event in events:
        read.append(event)
        counts[kind := type(event)] += 1
        if counts[kind] > MAX_TRANSACTIONS and kind in _NOUNS:
            raise TooLargeError(f"{MAX_TRANSACTIONS:,} {_NOUNS[kind]}")
    return iter(read)


def within_fault_limit(outcomes: Iterable[Outcome]) -> Iterator[Outcome]:
    faults = characters = 0
    for outcome in outcomes:
        if type(outcome) is TransactionResult and outcome._faulty:
            faults += sum(len(finding._symptoms or ()) or 1 for finding in outcome.findings)
            characters += len(outcome._faulty.text)
            if faults > MAX_FAULTS + characters // _CHARACTERS_FOR_A_FAULT:
                raise TooLargeError(f"{MAX_FAULTS:,} faults, and more than one in {_CHARACTERS_FOR_A_FAULT} characters")
        yield outcome
