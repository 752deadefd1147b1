"""One call's use of a history store.

A transaction is known by its envelope's numbers and its own text. So one that is judged again, by a retried call or a
rerun job, is recognized as itself, while the same content in another envelope is a repeat.
"""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import TypeVar

from graybox.evaluator import Validator
from graybox.findings import Finding, Kind, quoted
from graybox.history.requests import RequestSaver, SavedRequestFinder
from graybox.history.store import Store, digest
from graybox.x12 import REPEATED_NUMBER, Event, Interchange, Transaction, header_fault, is_sound, value_at

T = TypeVar("T")

_BATCH_EVENTS = 2000
_BATCH_CHARACTERS = 1_000_000


class HistorySession:
    """`submission` tells apart calls that send the very same bytes, which otherwise count as retries."""

    def __init__(self, store: Store, *, dry_run: bool = False, submission: str = "") -> None:
        self._store = store
        self._dry_run = dry_run
        self._submission = submission
        self._dry_run_claims: dict[str, str] = {}
        self._latest: tuple[Transaction, str] | None = None
        self._open: tuple[Interchange, hashlib._Hash] | None = None

    def first_use_test(self, validator: Validator) -> Callable[[Transaction, str, str | None, str], bool]:
        market = validator.guide.market or validator.guide.id

        def is_first_use(transaction: Transaction, element: str, party: str | None, value: str) -> bool:
            user = _sender(transaction) if party is None else party
            return self._claim(digest(market, element, user, value), self._identity(transaction))

        return is_first_use

    def in_batches(self, events: Iterator[Event], judged: Callable[[Iterator[Event]], Iterator[T]]) -> Iterator[T]:
        """Checks and judges some events at a time, since a commit takes longer than judging a transaction.

        They are read before the store is locked, and no outcome is given out until what it claimed is committed.
        """
        for batch in _batches(events):
            with self._store.batch():
                outcomes = list(judged(self.with_interchanges_checked(batch)))
            yield from outcomes

    def with_interchanges_checked(self, events: Iterable[Event]) -> Iterator[Event]:
        """An ISA13 is judged when its interchange ends, since only then is it known whether this is a retry."""
        for event in events:
            if isinstance(event, Transaction) and event.interchange:
                self._content_of(event.interchange).update(self._identity(event).encode())
            elif isinstance(event, Interchange):
                holder = digest(self._submission, self._content_of(event).hexdigest())
                if is_sound(event, 13) and not self._claim(digest("ISA13", *event.identity), holder):
                    yield _repeated(event)
            yield event

    def request_saver(self, response_guides: list[Validator]) -> RequestSaver:
        """A dry run saves nothing."""
        return RequestSaver(self._store, [] if self._dry_run else response_guides, self._identity)

    def request_finder(self, validator: Validator) -> SavedRequestFinder:
        return SavedRequestFinder(self._store, validator, self._identity)

    def _content_of(self, interchange: Interchange) -> "hashlib._Hash":
        """The hash of its transactions so far."""
        if self._open is None or self._open[0] is not interchange:
            self._open = interchange, hashlib.sha256()
        return self._open[1]

    def _claim(self, key: str, holder: str) -> bool:
        """Whether `holder` is the first to use the key."""
        if self._dry_run:
            return (self._store.holder(key) or self._dry_run_claims.setdefault(key, holder)) == holder
        return self._store.claim(key, holder) == holder

    def _identity(self, transaction: Transaction) -> str:
        """The digest by which history knows a transaction. The latest is cached, since each of its rules may ask."""
        if self._latest is None or self._latest[0] is not transaction:
            interchange, group = transaction.interchange, transaction.group
            place = (
                (interchange.control_number, group.control_number)
                if interchange and group
                else (str(transaction.offset),)
            )
            content = transaction.delimiters.rejoined(transaction.text, "\x1d", "\x1c")
            self._latest = transaction, digest(self._submission, _sender(transaction), *place, content)
        return self._latest[1]


def _batches(events: Iterator[Event]) -> Iterator[list[Event]]:
    batch: list[Event] = []
    characters = 0
    for event in events:
        batch.append(event)
        characters += len(event.text) if isinstance(event, Transaction) else 0
        if len(batch) >= _BATCH_EVENTS or characters >= _BATCH_CHARACTERS:
            yield batch
            batch, characters = [], 0
    yield batch


def _repeated(interchange: Interchange) -> Finding:
    found = f"{quoted(interchange.control_number)} was used between this sender and receiver in an earlier file."
    expected = "Give each interchange its own control number."
    fault = header_fault(interchange, 13, Kind.CONTROL_NUMBER_REPEATED, found, expected)
    interchange.faults.append(fault := replace(fault, _ack=REPEATED_NUMBER))
    return fault


def _sender(transaction: Transaction) -> str:
    interchange, group = transaction.interchange, transaction.group
    return interchange.sender if interchange else value_at(group.header, 2) if group else ""
