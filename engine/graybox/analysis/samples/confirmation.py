"""Write a draft out, and put the very text that will be handed over through the reader and the validator."""

from graybox.analysis.samples.draft import Draft, given
from graybox.analysis.samples.envelopes import enveloped
from graybox.analysis.samples.sample_set import Sample
from graybox.analysis.samples.x12_text import transaction_text
from graybox.evaluator import RequestFinder, Run, Unknown, Validator
from graybox.tree import Instance
from graybox.x12 import Transaction, read


def confirmed(
    validator: Validator, draft: Draft, number: int, file: str, title: str, rule: str | None
) -> Sample | None:
    """None unless it breaks the rule or, if there is no rule, is valid. `number` is for its envelopes."""
    standard = validator.guide.standard
    edi = enveloped(transaction_text(draft.root), standard, number)
    requests: list[str] = []

    def find_request(response: Run) -> Instance | Unknown:
        """Only a sample whose rules ask for the request gets one."""
        if draft.request and not requests:
            requests.append(enveloped(transaction_text(draft.request), standard, number, is_request=True))
        return RequestFinder([one for text in requests for one in _transactions(text)], validator.matching)(response)

    transactions = _transactions(edi)
    if len(transactions) != 1 or transactions[0].set_id != standard.id:
        return None
    _, findings, _ = validator.validate(transactions[0], given(validator.guide, draft.context, find_request))
    request = next(iter(requests), None)
    is_valid = all(finding.severity != "error" for finding in findings)
    is_as_claimed = any(finding.rule == rule for finding in findings) if rule else is_valid
    return Sample(file, edi, is_valid, dict(draft.context), request, rule, title) if is_as_claimed else None


def _transactions(edi: str) -> list[Transaction]:
    return [event for event in read(edi, {}) if isinstance(event, Transaction)]
