"""Put drafts through the validator. A search meets the same draft many times, so verdicts are remembered."""

from functools import lru_cache
from typing import NamedTuple

from graybox.analysis.samples.draft import Draft, given
from graybox.analysis.samples.envelopes import as_transaction
from graybox.analysis.samples.x12_text import transaction_text
from graybox.evaluator import NEEDS_REQUEST, Run, Unknown, Validator
from graybox.tree import Fault, Instance

_MOST_REMEMBERED = 100


class Verdict(NamedTuple):
    faults: list[Fault]
    reads_request: bool


class Verdicts:
    def __init__(self, validator: Validator) -> None:
        self._validator = validator
        self._judged = lru_cache(_MOST_REMEMBERED)(self._judge)
        self._arranged = lru_cache(_MOST_REMEMBERED)(self._arrange)

    def of(self, draft: Draft) -> Verdict:
        request = draft.request and transaction_text(draft.request)
        return self._judged(transaction_text(draft.root), tuple(draft.context.items()), request)

    def of_request(self, draft: Draft) -> list[Fault]:
        """Only its errors. A request that draws a warning is one that a response may well answer."""
        if draft.request is None:
            return []
        faults, _ = self._judged(transaction_text(draft.request), tuple(draft.context.items()), None)
        return [fault for fault in faults if fault.severity == "error"]

    def _judge(self, text: str, context: tuple[tuple[str, str], ...], request: str | None) -> Verdict:
        reads_request = False

        def find_request(_: Run) -> Instance | Unknown:
            nonlocal reads_request
            reads_request = True
            return self._arranged(request) if request else NEEDS_REQUEST

        guide = self._validator.guide
        run, _ = self._validator.run(as_transaction(text, guide.standard), given(guide, dict(context), find_request))
        return Verdict([fault for fault in run.faults if not fault.is_withdrawn], reads_request)

    def _arrange(self, request: str) -> Instance:
        return self._validator.matching.arrange(as_transaction(request, self._validator.guide.standard)).root
