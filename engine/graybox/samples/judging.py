"""Put drafts through the validator. A search meets the same draft many times, so verdicts are remembered."""

from functools import lru_cache
from typing import NamedTuple

from graybox.checks.run import NEEDS_REQUEST, Fault, Run
from graybox.checks.tree import Instance
from graybox.checks.truth import Unknown
from graybox.checks.validator import Validator
from graybox.samples.draft import Draft, given
from graybox.samples.writing import as_transaction, transaction_text

_MOST_REMEMBERED = 100


class Judgement(NamedTuple):
    faults: list[Fault]
    reads_request: bool


class Judging:
    def __init__(self, validator: Validator) -> None:
        self._validator = validator
        self._judged = lru_cache(_MOST_REMEMBERED)(self._judge)
        self._arranged = lru_cache(_MOST_REMEMBERED)(self._arrange)

    def of(self, draft: Draft) -> Judgement:
        request = draft.request and transaction_text(draft.request)
        return self._judged(transaction_text(draft.root), tuple(draft.context.items()), request)

    def of_request(self, draft: Draft) -> list[Fault]:
        """Only its errors. A request that draws a warning is one that a response may well answer."""
        if draft.request is None:
            return []
        faults, _ = self._judged(transaction_text(draft.request), tuple(draft.context.items()), None)
        return [fault for fault in faults if fault.severity == "error"]

    def _judge(self, text: str, context: tuple[tuple[str, str], ...], request: str | None) -> Judgement:
        reads_request = False

        def find_request(_: Run) -> Instance | Unknown:
            nonlocal reads_request
            reads_request = True
            return self._arranged(request) if request else NEEDS_REQUEST

        guide = self._validator.guide
        run, _ = self._validator.run(as_transaction(text, guide.standard), given(guide, dict(context), find_request))
        return Judgement([fault for fault in run.faults if not fault.is_withdrawn], reads_request)

    def _arrange(self, request: str) -> Instance:
        return self._validator.matching.arrange(as_transaction(request, self._validator.guide.standard)).root
