"""The result of validating a file, and the replies that answer it."""

import io
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from graybox.decoding import encoded
from graybox.errors import GrayboxError
from graybox.findings import Finding, Unchecked, as_sent
from graybox.model import Guide
from graybox.rejects import Drafter, RejectWriter
from graybox.validation.capping import FindingCap
from graybox.x12 import (
    BY_CLOCK,
    AcknowledgmentWriter,
    Group,
    Interchange,
    Numbering,
    ReplyFile,
    ReplyNumbers,
    Transaction,
    TransactionSet,
    value_at,
)


@dataclass(slots=True)  # not frozen, which would take as long to make as a transaction takes to judge
class TransactionResult:
    """The verdict on one transaction, from its ST to its SE. `guide` is None if no guide fits it."""

    control_number: str
    set_id: str
    line: int
    guide: str | None
    version: str | None
    interchange: str | None
    group: str | None
    sender: str | None
    keys: Mapping[str, str]
    findings: tuple[Finding, ...]
    unchecked: tuple[Unchecked, ...]
    _group: Group | None = field(default=None, repr=False, compare=False)
    _faulty: Transaction | None = field(default=None, repr=False, compare=False)
    """Kept only if it has findings, for a reject to echo."""
    _uncapped: tuple[Finding, ...] = field(default=(), repr=False, compare=False)
    """If a cap has shortened `findings`: all of them, with only what replies read."""

    @classmethod
    def of(
        cls,
        transaction: Transaction,
        guide: Guide | None,
        keys: Mapping[str, str],
        findings: tuple[Finding, ...],
        unchecked: tuple[Unchecked, ...],
    ) -> "TransactionResult":
        group, interchange = transaction.group, transaction.interchange
        return cls(
            transaction.control_number,
            transaction.set_id,
            transaction.line,
            guide.id if guide else None,
            guide.version if guide else None,
            interchange.control_number if interchange else None,
            group.control_number if group else None,
            interchange.sender if interchange else value_at(group.header, 2) if group else None,
            keys,
            findings,
            unchecked,
            group,
            transaction if findings else None,
        )

    @property
    def valid(self) -> bool:
        return _has_no_error(self.findings)

    def to_dict(self) -> dict[str, Any]:
        return {
            "control_number": self.control_number,
            "set_id": self.set_id,
            "line": self.line,
            "guide": self.guide,
            "version": self.version,
            "valid": self.valid,
            "interchange": self.interchange,
            "group": self.group,
            "sender": self.sender,
            "keys": dict(self.keys),
            "findings": [finding.to_dict() for finding in self.findings],
            "unchecked": [entry.to_dict() for entry in self.unchecked],
        }


_INPUTS = ("context", "request", "matching-request")

Outcome = TransactionResult | Finding | Group | Interchange
"""In the file's order. A Group or an Interchange marks the end of that envelope."""


class Report:
    """`findings` are about the file and its envelopes; each of `transactions` has its own.

    `ignored` counts, by transaction set, those that were passed over because no guide covers them.
    """

    def __init__(
        self,
        outcomes: Iterable[Outcome],
        standard: TransactionSet,
        drafter: Drafter | None = None,
        numbering: Numbering = BY_CLOCK,
        single_bytes: Collection[str] = (),
    ) -> None:
        self._single_bytes = single_bytes
        self._outcomes = list(capped(outcomes))
        self._standard = standard
        self._drafter = drafter
        self._numbering = numbering
        self.ignored: Mapping[str, int] = {}
        self.findings = tuple([outcome for outcome in self._outcomes if type(outcome) is Finding])
        self.transactions = tuple([outcome for outcome in self._outcomes if type(outcome) is TransactionResult])

    @property
    def valid(self) -> bool:
        """Whether there is no error anywhere. Warnings and unchecked rules do not count."""
        return _has_no_error(self.findings) and all(result.valid for result in self.transactions if result.findings)

    def to_dict(self) -> dict[str, Any]:
        return {
            "valid": self.valid,
            "findings": [finding.to_dict() for finding in self.findings],
            "transactions": [result.to_dict() for result in self.transactions],
            **({"ignored": dict(self.ignored)} if self.ignored else {}),
        }

    def acknowledgment(self, control_number: int | None = None) -> str:
        """The 997s and TA1s, as X12 text. Raises GrayboxError if the input had no envelope.

        Control numbers count up from the one given. Without it they come from the history, or else from the clock,
        and then only this process is sure not to repeat one.
        """
        out = io.StringIO(newline="")
        writer = AcknowledgmentWriter(ReplyFile(out), self._standard, ReplyNumbers(control_number, self._numbering))
        for outcome in self._outcomes:
            acknowledge(outcome, writer)
        writer.finish()
        return out.getvalue()

    def reject_response(self, control_number: int | None = None) -> str:
        """A reject for each invalid request, as X12 text, which is empty if there is none.

        Raises GrayboxError if the guide defines no reject. Control numbers are chosen as for `acknowledgment`.
        """
        if self._drafter is None:
            raise GrayboxError("There is no reject to draft, because this report was made without its guide.")
        out = io.StringIO(newline="")
        writer = RejectWriter(ReplyFile(out), self._drafter, ReplyNumbers(control_number, self._numbering))
        for result in self.transactions:
            reject(result, writer)
        writer.finish()
        return out.getvalue()

    def acknowledgment_bytes(self, control_number: int | None = None) -> bytes:
        """`acknowledgment`, ready to send: a delimiter or letter that came as one byte goes back as that byte."""
        return encoded(self.acknowledgment(control_number), self._single_bytes)

    def reject_response_bytes(self, control_number: int | None = None) -> bytes:
        """`reject_response`, encoded like `acknowledgment_bytes`."""
        return encoded(self.reject_response(control_number), self._single_bytes)

    def __repr__(self) -> str:
        return f"<Report valid={self.valid} transactions={len(self.transactions)} findings={len(self.findings)}>"


class ReplyWriters(NamedTuple):
    """Writes the replies to outcomes as they pass, without keeping them."""

    acknowledgment: AcknowledgmentWriter | None
    rejects: RejectWriter | None

    def answering(self, outcomes: Iterable[Outcome]) -> Iterator[TransactionResult | Finding]:
        """Takes one file's outcomes, and passes on those that a report lists."""
        acknowledgment, rejects = self
        for outcome in outcomes:
            if acknowledgment:
                acknowledge(outcome, acknowledgment)
            if rejects:
                reject(outcome, rejects)
            if isinstance(outcome, (TransactionResult, Finding)):  # a union would be built anew each time
                yield outcome
        if rejects:
            rejects.finish()

    def finish(self) -> None:
        """Raises GrayboxError if a 997 is wanted and no file had an envelope."""
        if self.acknowledgment:
            self.acknowledgment.finish()


def capped(outcomes: Iterable[Outcome], limit: int | None = None) -> Iterator[Outcome]:
    """With no more findings listed than one report may hold, and a last warning if any were left out."""
    cap = FindingCap(limit)
    for outcome in outcomes:
        yield _capped_result(outcome, cap) if type(outcome) is TransactionResult and outcome.findings else outcome
    if notice := cap.notice():
        yield notice


def _capped_result(result: TransactionResult, cap: FindingCap) -> TransactionResult:
    if (listed := cap.listed(result.findings, result.line)) is result.findings:
        return result
    return replace(result, findings=listed, _uncapped=cap.for_replies(result.findings))


def all_findings(result: TransactionResult) -> tuple[Finding, ...]:
    """For replies and counts, which a cap must not change."""
    return result._uncapped or result.findings


def lacking_input(result: TransactionResult) -> list[Unchecked]:
    """The rules that went unchecked for want of context or the request."""
    return [entry for entry in result.unchecked if entry.needs.partition(":")[0] in _INPUTS]


def acknowledge(outcome: Outcome, writer: AcknowledgmentWriter) -> None:
    if isinstance(outcome, TransactionResult) and outcome._group:
        findings = outcome.findings and as_sent(all_findings(outcome))
        writer.add_transaction(outcome._group, outcome.set_id, outcome.control_number, findings)
    elif isinstance(outcome, Group):
        writer.end_group(outcome)
    elif isinstance(outcome, Interchange):
        writer.end_interchange(outcome)


def reject(outcome: Outcome, writer: RejectWriter) -> None:
    if isinstance(outcome, TransactionResult) and outcome._faulty:
        writer.add(outcome._faulty, all_findings(outcome))


def _has_no_error(findings: tuple[Finding, ...]) -> bool:
    return not findings or all(finding.severity != "error" for finding in findings)
