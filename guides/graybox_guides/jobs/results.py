"""Read a finished job's results back, one part in memory at a time."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from operator import attrgetter
from typing import IO, Any

from graybox import Finding, TransactionResult
from graybox.validation import Outcome, Unpacker, rolled_up
from graybox.x12 import Event, Transaction, read
from graybox_guides.answers import report_json
from graybox_guides.background.storage import stored
from graybox_guides.jobs.ending import WrongStatusError, require_files
from graybox_guides.jobs.models import READING, Job, JobStatus, Step, Verdict

OF_TRANSACTION = ("interchange", "group", "control_number", "sender", "guide", "version", "keys")
_identity = attrgetter("line", "set_id", "control_number")


class Results:
    """Also a sequence of the transactions as a report gives them, for a paginator to count and slice.

    With `with_unchecked`, the CSV of findings also has a row for each rule that went unchecked.
    """

    def __init__(self, job: Job, *, only_invalid: bool = False, with_unchecked: bool = False) -> None:
        if job.status != JobStatus.DONE:
            raise WrongStatusError(
                f"The job is {job.status}, and has results only when it is done. {job.reason}".strip()
            )
        require_files(job)
        self.job = job
        self.with_unchecked = with_unchecked
        self._only_invalid = only_invalid
        self.steps = list(job.steps.exclude(number=READING))

    def __len__(self) -> int:
        return self.job.invalid if self._only_invalid else self.job.transactions

    def __getitem__(self, page: slice) -> list[dict[str, Any]]:
        start, stop, _ = page.indices(len(self))
        found: list[dict[str, Any]] = []
        for step in self.steps:
            held = step.invalid if self._only_invalid else step.transactions
            if held and start < held and stop > 0:
                wanted = (result for result in _transactions([step]) if not (self._only_invalid and result.valid))
                found += (result.to_dict() for result in islice(wanted, max(start, 0), stop))
            start, stop = start - held, stop - held
        return found

    def report(self) -> Iterator[str]:
        """The JSON that a direct call gives."""
        return report_json(bool(self.job.valid), self.file_findings(), self.transactions(), self.job.ignored)

    def json_lines(self) -> Iterator[str]:
        return (json.dumps(finding_row(*pair)) + "\n" for pair in self.findings())

    def outcomes(self) -> Iterator[Outcome]:
        return _outcomes(self.steps)

    def transactions(self) -> Iterator[TransactionResult]:
        return _transactions(self.steps)

    def paired(self, events: Iterable[Event]) -> Iterator[tuple[Transaction, TransactionResult]]:
        """Each result with its X12, from the upload read again. A transaction that the job passed over has none."""
        sent = (event for event in events if isinstance(event, Transaction))
        for result in self.transactions():
            yield next(one for one in sent if _identity(one) == _identity(result)), result

    def x12_in(self, upload: IO[bytes]) -> Iterator[Transaction]:
        """That of each transaction which has a result. Results hold no X12, so the upload is read again."""
        events = read(upload, {})
        if self.job.ignored:  # the slower way, since only the results tell which were passed over
            return (transaction for transaction, _ in self.paired(events))
        return (event for event in events if isinstance(event, Transaction))

    def file_findings(self) -> Iterator[Finding]:
        outcomes = _outcomes(step for step in self.steps if step.file_findings)
        return (outcome for outcome in outcomes if isinstance(outcome, Finding))

    def findings(self) -> Iterator[tuple[TransactionResult | None, Finding]]:
        """Each with its transaction, unless it is about the file."""
        for outcome in _outcomes(step for step in self.steps if step.findings):
            if isinstance(outcome, Finding):
                yield None, outcome
            elif isinstance(outcome, TransactionResult) and outcome.findings:
                yield from ((outcome, finding) for finding in outcome.findings)


def finding_row(result: TransactionResult | None, finding: Finding) -> dict[str, Any]:
    """With what identifies its transaction, which is null for a finding about the file."""
    return {name: result and getattr(result, name) for name in OF_TRANSACTION} | finding.to_dict()


def verdict_of(result: TransactionResult) -> Verdict:
    return Verdict.INVALID if not result.valid else Verdict.PARTLY_CHECKED if result.unchecked else Verdict.VALID


def findings_for_people(findings: Sequence[Finding]) -> list[Finding]:
    """Errors first. One that is repeated in many loops comes once, and says how many more there are."""
    told = [
        replace(one.finding, expected=f"{one.finding.expected} ({one.remark})".strip(), _left_out=None)
        if one.more
        else one.finding
        for one in rolled_up(findings)
    ]
    return sorted(told, key=lambda finding: finding.severity != "error")


def transactions_in(part: bytes) -> Iterator[TransactionResult]:
    return (outcome for outcome in Unpacker().outcomes(part) if isinstance(outcome, TransactionResult))


def _outcomes(steps: Iterable[Step]) -> Iterator[Outcome]:
    unpacker = Unpacker()
    for step in steps:
        yield from unpacker.outcomes(stored(step.file))


def _transactions(steps: Iterable[Step]) -> Iterator[TransactionResult]:
    return (result for step in steps for result in transactions_in(stored(step.file)))
