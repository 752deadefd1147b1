"""Find a finished job's transactions by verdict, by rule, or by what identifies them."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

from graybox import Finding, TransactionResult
from graybox.validation import all_findings
from graybox.x12 import DecodedText, Transaction
from graybox_guides.background.storage import storage, stored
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

    def is_about(self, finding: Finding) -> bool:
        return finding.rule == self.rule or bool(self.text and self.text.lower() in (finding.loop or "").lower())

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
    """In the file's order, each with its number in the file, counted from 1.

    Keys name only a few of a transaction's accounts. So a text that is in no key is looked for as a whole value.
    """
    is_found = False
    for pair in _in_results(results, search):
        is_found = True
        yield pair
    if search.text and not is_found and _upload_has(results, search.text.lower()):
        yield from _in_upload(results, search)


def _in_results(results: Results, search: Search) -> Iterator[tuple[int, TransactionResult]]:
    for first, step in _numbered(results):
        if (step.invalid or search.verdict != Verdict.INVALID) and search.may_fit(part := stored(step.file)):
            yield from (pair for pair in enumerate(transactions_in(part), first) if search.fits(pair[1]))


def _upload_has(results: Results, text: str) -> bool:
    """A quick look, which spares reading most uploads as X12. A file may be wrapped in the middle of a value."""
    with storage().open(results.job.upload) as upload:
        seen = ""
        for chunk in DecodedText(upload):
            if text in (seen := seen[-len(text) :] + chunk.replace("\n", "").lower()):
                return True
    return False


def _in_upload(results: Results, search: Search) -> Iterator[tuple[int, TransactionResult]]:
    value, otherwise = search.text.lower(), replace(search, text="")
    with storage().open(results.job.upload) as upload:
        sent = results.x12_in(upload)
        for first, step in _numbered(results):
            numbers = {n for n, one in enumerate(islice(sent, step.transactions), first) if _has_value(one, value)}
            for number, result in enumerate(transactions_in(stored(step.file)) if numbers else (), first):
                if number in numbers and otherwise.fits(result):
                    yield number, result


def _has_value(transaction: Transaction, value: str) -> bool:
    return value in transaction.text.replace("\n", "").lower() and any(
        element.strip().lower() == value for segment in transaction.segments() for element in segment[1:]
    )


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
