"""A file's transactions as records, read and judged one at a time."""

from collections import deque
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Self

from graybox.findings import Finding, Unchecked
from graybox.model import Guide
from graybox.records.acknowledgments import acknowledgment_fields
from graybox.records.layout import FIELDS, UNPLACED
from graybox.records.reading import FieldReader, Fields, unplaced_segments
from graybox.validation import TooLargeError, TransactionResult, Validation
from graybox.x12 import DecodedText, Transaction, X12Input

MAX_SEGMENTS = 600_000
"""In one call to a server. A segment of two bytes can take a hundred times that as a field."""


@dataclass(slots=True)
class Record:
    """One transaction: its `fields` as plain JSON values, and the `result` of validating it."""

    fields: dict[str, Any]
    result: TransactionResult

    def to_dict(self) -> dict[str, Any]:
        return {**self.result.to_dict(), FIELDS: self.fields}


class Records:
    """An iterator of `Record`. `findings` gathers those about the file and its envelopes, as far as it has read."""

    def __init__(self, validation: Validation, data: X12Input | DecodedText, *, describe: bool = False) -> None:
        self.findings: list[Finding] = []
        self._records = self._of(read_outcomes(validation, data, describe=describe))

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Record:
        return next(self._records)

    def _of(self, outcomes: Iterator[Record | Finding]) -> Iterator[Record]:
        for outcome in outcomes:
            if isinstance(outcome, Record):
                yield outcome
            else:
                self.findings.append(outcome)


class RecordReader:
    """Reads the fields of transactions under any guides, or none."""

    def __init__(self, *, describe: bool = False) -> None:
        self._describe = describe
        self._readers: dict[Guide, FieldReader] = {}

    def fields(self, transaction: Transaction, guide: Guide | None) -> Fields:
        if guide:
            if guide not in self._readers:
                self._readers[guide] = FieldReader(guide, describe=self._describe)
            return self._readers[guide].fields(transaction)
        if transaction.set_id == "997":
            return acknowledgment_fields(transaction)
        return {UNPLACED: unplaced_segments(transaction.segments())}


def read_outcomes(
    validation: Validation, data: X12Input | DecodedText, *, describe: bool = False, is_limited: bool = False
) -> Iterator[Record | Finding]:
    """Records and the envelopes' findings, in the file's order. `is_limited` is as for `Validation`."""
    reader = RecordReader(describe=describe)
    unpaired: deque[Fields] = deque()  # with history, a batch is judged before its first result comes
    segments = 0

    def result_of(
        transaction: Transaction,
        guide: Guide | None,
        keys: Mapping[str, str],
        findings: tuple[Finding, ...],
        unchecked: tuple[Unchecked, ...],
    ) -> TransactionResult:
        nonlocal segments
        if is_limited:
            segments += transaction.text.count(transaction.delimiters.terminator)
            if segments > MAX_SEGMENTS:
                raise TooLargeError(f"{MAX_SEGMENTS:,} segments")
        unpaired.append(reader.fields(transaction, guide))
        return TransactionResult.of(transaction, guide, keys, findings, unchecked)

    return (
        Record(unpaired.popleft(), outcome) if isinstance(outcome, TransactionResult) else outcome
        for outcome in validation.outcomes(data, result_of)
        if isinstance(outcome, TransactionResult | Finding)
    )
