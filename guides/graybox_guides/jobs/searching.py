"""Find a finished job's transactions by verdict, by rule, or by what identifies them."""

import json
from collections.abc import Iterator
from dataclasses import dataclass

from graybox import TransactionResult
from graybox.validation import all_findings
from graybox_guides.background.storage import stored
from graybox_guides.jobs.models import Step, Verdict
from graybox_guides.jobs.results import Results, transactions_in, verdict_of


@dataclass(frozen=True)
class Search:
    """What is empty rules nothing out. A transaction has a `rule` if it broke it or left it unchecked."""

    text: str = ""
    verdict: str = ""
    guide: str = ""
    rule: str = ""
    is_unchecked: bool = False

    def fits(self, result: TransactionResult) -> bool:
        if self.verdict and verdict_of(result) != self.verdict:
            return False
        if self.rule:
            entries = result.unchecked if self.is_unchecked else all_findings(result)
            if (result.guide or "") != self.guide or all(entry.rule != self.rule for entry in entries):
                return False
        return not self.text or any(self.text.lower() in text.lower() for text in _identifiers(result))

    def may_fit(self, part: bytes) -> bool:
        """A quick look at the stored JSON, which spares decoding most parts of a large job."""
        wanted = [json.dumps(text)[1:-1].lower().encode() for text in (self.text, self.rule) if text.isascii()]
        part = part.lower()
        return all(text in part for text in wanted)


def _identifiers(result: TransactionResult) -> Iterator[str]:
    """A finding's loop has the keys of that loop, such as the account in a transaction of several."""
    yield from (*result.keys.values(), result.control_number, result.sender or "")
    yield from (finding.loop for finding in result.findings if finding.loop and "(" in finding.loop)


def found(results: Results, search: Search) -> Iterator[tuple[int, TransactionResult]]:
    """In the file's order, each with its number in the file, counted from 1."""
    for first, step in _numbered(results):
        if (step.invalid or search.verdict != Verdict.INVALID) and search.may_fit(part := stored(step.file)):
            yield from (pair for pair in enumerate(transactions_in(part), first) if search.fits(pair[1]))


def result_at(results: Results, number: int) -> TransactionResult | None:
    for first, step in _numbered(results):
        if first <= number < first + step.transactions:
            return list(transactions_in(stored(step.file)))[number - first]
    return None


def _numbered(results: Results) -> Iterator[tuple[int, Step]]:
    """The steps that have transactions, each with the number of its first."""
    first = 1
    for step in results.steps:
        if step.transactions:
            yield first, step
        first += step.transactions
