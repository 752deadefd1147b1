"""One call's use of a history store.

A transaction is known by its envelope's numbers and its own text. So one that is judged again, by a retried call or a
rerun job, is recognized as itself, while the same content in another envelope is a repeat.
"""

import hashlib
import json
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from graybox.checks.requests import NEEDS_MATCHING_REQUEST
from graybox.checks.run import NEEDS_REQUEST, Run
from graybox.checks.tree import Instance
from graybox.checks.truth import Unknown
from graybox.checks.validator import Validator
from graybox.findings import Finding, Kind, quoted
from graybox.history.reducing import reduced, restored, wanted_by
from graybox.history.store import Store
from graybox.x12 import headers
from graybox.x12.envelopes import Interchange, Transaction, value_at
from graybox.x12.reader import Event
from graybox.x12.replies import MAX_CONTROL_NUMBER

_MOST_CANDIDATES = 50


class Memory:
    """`submission` tells apart calls that send the very same bytes, which otherwise count as retries."""

    def __init__(self, store: Store, *, dry_run: bool = False, submission: str = "") -> None:
        self._store = store
        self._dry_run = dry_run
        self._submission = submission
        self._unrecorded: dict[str, str] = {}
        self._latest: tuple[Transaction, str] | None = None

    def first_use_test(self, validator: Validator) -> Callable[[Transaction, str, str | None, str], bool]:
        def is_first_use(transaction: Transaction, element: str, party: str | None, value: str) -> bool:
            user = _sender(transaction) if party is None else party
            return self._is_ours(_digest(_market(validator), element, user, value), self._identity(transaction))

        return is_first_use

    def with_interchanges_checked(self, events: Iterator[Event]) -> Iterator[Event]:
        """An ISA13 is judged when its interchange ends, since only then is it known whether this is a retry."""
        content = hashlib.sha256()
        for event in events:
            if isinstance(event, Transaction) and event.interchange:
                content.update(self._identity(event).encode())
            elif isinstance(event, Interchange):
                key = _digest("ISA13", *event.identity)
                if headers.is_sound(event, 13) and not self._is_ours(
                    key, _digest(self._submission, content.hexdigest())
                ):
                    yield _repeated(event)
                content = hashlib.sha256()
            yield event

    def request_keeper(self, readers: list[Validator]) -> Callable[[Transaction], None]:
        """`readers` are the guides that may judge an answer to the transaction."""
        readers = [reader for reader in readers if reader.matching.names and not self._dry_run]
        wanted = wanted_by(reader.guide for reader in readers)

        def keep(transaction: Transaction) -> None:
            keys = {
                _request_key(reader, line, value)
                for reader in readers
                if reader.guide.standard.id == transaction.set_id
                for line, values in enumerate(reader.matching.offered(transaction))
                for value in values
            }
            if keys:
                self._store.keep_request(
                    self._identity(transaction), keys, reduced(transaction, wanted, readers[0].guide)
                )

        return keep

    def request_finder(self, validator: Validator) -> Callable[[Run], Instance | Unknown]:
        return partial(self._find_request, validator)

    def reply_number(self, received: Interchange) -> int | None:
        """The partner's next control number. None in a dry run, which uses up nothing."""
        partner = _digest(value_at(received.header, 5), received.sender)
        return None if self._dry_run else (self._store.next_number(partner) - 1) % MAX_CONTROL_NUMBER + 1

    def _find_request(self, validator: Validator, response: Run) -> Instance | Unknown:
        """The first value that the response sends must be known. An old request that merely looks alike is no match."""
        candidates: dict[str, str] | None = None
        for line, values in enumerate(validator.matching.wanted(response)):
            if values and (candidates is None or len(candidates) > 1):
                found: dict[str, str] = {}
                for value in list(values)[:_MOST_CANDIDATES]:
                    found |= self._store.requests(_request_key(validator, line, value), candidates, _MOST_CANDIDATES)
                found.pop(self._identity(response.transaction), None)
                candidates = found if candidates is None or found else candidates
        if len(texts := set((candidates or {}).values())) != 1:
            return NEEDS_MATCHING_REQUEST if validator.matching.names else NEEDS_REQUEST
        return validator.matching.arrange(restored(texts.pop(), response.transaction)).root

    def _is_ours(self, key: str, holder: str) -> bool:
        if self._dry_run:
            return (self._store.holder(key) or self._unrecorded.setdefault(key, holder)) == holder
        return self._store.claim(key, holder) == holder

    def _identity(self, transaction: Transaction) -> str:
        if self._latest is None or self._latest[0] is not transaction:
            interchange, group = transaction.interchange, transaction.group
            place = (
                (interchange.control_number, group.control_number)
                if interchange and group
                else (str(transaction.offset),)
            )
            content = "\x1c".join("\x1d".join(values) for values in transaction.segments())
            self._latest = transaction, _digest(self._submission, _sender(transaction), *place, content)
        return self._latest[1]


def _repeated(interchange: Interchange) -> Finding:
    found = f"{quoted(interchange.control_number)} was used between this sender and receiver in an earlier file."
    expected = "Give each interchange its own control number."
    fault = headers.header_fault(interchange, 13, Kind.CONTROL_NUMBER_REPEATED, found, expected)
    interchange.faults.append(fault := replace(fault, _ack=headers.REPEATED_NUMBER))
    return fault


def _request_key(validator: Validator, line: int, value: str) -> str:
    """Guides that take the same kind of request by the same element share what is kept."""
    kind = validator.guide.request_kind
    kinds = sorted(word.text for word in kind.values) if kind else []
    return _digest(_market(validator), *kinds, validator.matching.names[line], value)


def _market(validator: Validator) -> str:
    return validator.guide.market or validator.guide.id


def _sender(transaction: Transaction) -> str:
    interchange, group = transaction.interchange, transaction.group
    return interchange.sender if interchange else value_at(group.header, 2) if group else ""


def _digest(*parts: str) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:32]
