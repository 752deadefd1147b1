"""Write a draft out, and put the very text that will be handed over through the reader and the validator."""

from graybox.checks.requests import RequestFinder
from graybox.checks.validator import Validator, Verdict
from graybox.samples.deck import Sample
from graybox.samples.draft import Draft
from graybox.samples.writing import enveloped, transaction_text
from graybox.x12.envelopes import Transaction
from graybox.x12.reader import read


def proven(validator: Validator, draft: Draft, number: int, file: str, title: str, rule: str | None) -> Sample | None:
    """None unless it breaks the rule or, if there is no rule, is valid. `number` is for its envelopes."""
    standard, request = validator.guide.standard, None
    edi = enveloped(transaction_text(draft.root), standard, number)
    verdict = _verdict(validator, draft, edi, None)
    if verdict and draft.request and any(entry.needs == "request" for entry in verdict.unchecked):
        request = enveloped(transaction_text(draft.request), standard, number, is_request=True)
        verdict = _verdict(validator, draft, edi, request)
    if verdict is None:
        return None
    is_valid = all(finding.severity != "error" for finding in verdict.findings)
    is_as_claimed = any(finding.rule == rule for finding in verdict.findings) if rule else is_valid
    return Sample(file, edi, is_valid, dict(draft.context), request, rule, title) if is_as_claimed else None


def _verdict(validator: Validator, draft: Draft, edi: str, request: str | None) -> Verdict | None:
    transactions = _transactions(edi)
    finder = RequestFinder(_transactions(request) if request else [], validator.matching)
    if len(transactions) != 1 or transactions[0].set_id != validator.guide.standard.id:
        return None
    return validator.validate(transactions[0], draft.supplied(None)._replace(request=finder))


def _transactions(edi: str) -> list[Transaction]:
    return [event for event in read(edi, {}) if isinstance(event, Transaction)]
