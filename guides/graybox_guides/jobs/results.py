"""Read a finished job's results back, one part in memory at a time."""

import json
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any

from graybox import Finding, TransactionResult
from graybox.validation import Outcome, Unpacker
from graybox_guides.answers import report_json
from graybox_guides.jobs.ending import WrongStatusError
from graybox_guides.jobs.models import READING, Job, JobStatus, Step
from graybox_guides.jobs.storage import stored
from graybox_guides.spreadsheets import write_csv

_OF_TRANSACTION = ("interchange", "group", "control_number", "sender", "guide", "version", "keys")
_OF_FINDING = ("severity", "layer", "rule", "line", "position", "segment", "qualifier", "element", "value")
_COLUMNS = (*_OF_TRANSACTION, *_OF_FINDING, "reject_code", "message")


class Results:
    """Also a sequence of the transactions as a report gives them, for a paginator to count and slice."""

    def __init__(self, job: Job, *, only_invalid: bool = False) -> None:
        if job.status != JobStatus.DONE:
            raise WrongStatusError(
                f"The job is {job.status}, and has results only when it is done. {job.reason}".strip()
            )
        self.job = job
        self._only_invalid = only_invalid
        self._steps = list(job.steps.exclude(number=READING))

    def __len__(self) -> int:
        return self.job.invalid if self._only_invalid else self.job.transactions

    def __getitem__(self, page: slice) -> list[dict[str, Any]]:
        start, stop, _ = page.indices(len(self))
        found: list[dict[str, Any]] = []
        for step in self._steps:
            held = step.invalid if self._only_invalid else step.transactions
            if held and start < held and stop > 0:
                wanted = (result for result in _transactions([step]) if not (self._only_invalid and result.valid))
                found += (result.to_dict() for result in islice(wanted, max(start, 0), stop))
            start, stop = start - held, stop - held
        return found

    def report(self) -> Iterator[str]:
        """The JSON that a direct call gives."""
        outer = _outcomes(step for step in self._steps if step.file_findings)
        findings = (outcome for outcome in outer if isinstance(outcome, Finding))
        return report_json(bool(self.job.valid), findings, _transactions(self._steps), self.job.ignored)

    def json_lines(self) -> Iterator[str]:
        return (json.dumps(finding) + "\n" for finding in self._findings())

    def csv_lines(self) -> Iterator[str]:
        rows = ([_cell(finding[column]) for column in _COLUMNS] for finding in self._findings())
        return write_csv(chain([_COLUMNS], rows))

    def outcomes(self) -> Iterator[Outcome]:
        return _outcomes(self._steps)

    def _findings(self) -> Iterator[dict[str, Any]]:
        """Each with what identifies its transaction, which is null for a finding about the file."""
        for outcome in _outcomes(step for step in self._steps if step.findings):
            if isinstance(outcome, Finding):
                yield dict.fromkeys(_OF_TRANSACTION) | outcome.to_dict()
            elif isinstance(outcome, TransactionResult) and outcome.findings:
                result = outcome.to_dict()
                yield from ({name: result[name] for name in _OF_TRANSACTION} | one for one in result["findings"])


def _outcomes(steps: Iterable[Step]) -> Iterator[Outcome]:
    unpacker = Unpacker()
    for step in steps:
        yield from unpacker.outcomes(stored(step.file))


def _transactions(steps: Iterable[Step]) -> Iterator[TransactionResult]:
    return (outcome for outcome in _outcomes(steps) if isinstance(outcome, TransactionResult))


def _cell(value: object) -> str:
    if isinstance(value, dict):
        return "; ".join(f"{name}: {text}" for name, text in value.items())
    return "" if value is None else str(value)
