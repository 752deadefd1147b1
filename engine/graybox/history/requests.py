"""Save requests in a history store, and find there the one that a response answers."""

from collections.abc import Callable, Collection
from functools import lru_cache, partial

from graybox.evaluator import NEEDS_MATCHING_REQUEST, NEEDS_REQUEST, RequestTrees, Run, Unknown, Validator
from graybox.history.store import Store, digest
from graybox.history.trimming import as_transaction, elements_needed_by, trimmed
from graybox.tree import Instance
from graybox.x12 import Transaction

_MOST_CANDIDATES = 50

Identify = Callable[[Transaction], str]
"""Gives the digest by which history knows a transaction."""


class RequestSaver:
    """The guides that may judge a response decide what is saved of a request, and under which keys."""

    def __init__(self, store: Store, response_guides: list[Validator], identify: Identify) -> None:
        self._store = store
        self._response_guides = [validator for validator in response_guides if validator.matching.names]
        self._needed = elements_needed_by(validator.guide for validator in self._response_guides)
        self._identify = identify

    def __call__(self, transaction: Transaction) -> None:
        keys = {
            _request_key(validator, line, value)
            for validator in self._response_guides
            if validator.guide.standard.id == transaction.set_id
            for line, values in enumerate(validator.matching.offered(transaction))
            for value in values
        }
        if keys:
            text = trimmed(transaction, self._needed, self._response_guides[0].guide)
            self._store.save_request(self._identify(transaction), keys, text)


class SavedRequestFinder:
    """A request's text is fetched and arranged once for all of its responses, since it may be long."""

    def __init__(self, store: Store, validator: Validator, identify: Identify) -> None:
        self._store = store
        self._validator = validator
        self._identify = identify
        self._trees = RequestTrees[str](validator.matching, partial(_saved_request, store, validator))
        self._text_digest = lru_cache(maxsize=1000)(lambda holder: digest(store.request_text(holder) or ""))

    def __call__(self, response: Run) -> Instance | Unknown:
        holders = self._candidates(response)
        # The same request sent in several envelopes is no real choice.
        if holders and (len(holders) == 1 or self._are_alike(holders)):
            try:
                return self._trees[min(holders)]
            except _ExpiredError:
                pass
        return NEEDS_MATCHING_REQUEST if self._validator.matching.names else NEEDS_REQUEST

    def _candidates(self, response: Run) -> set[str]:
        """The response's first match value must find some requests. Later values only narrow those down."""
        candidates: set[str] | None = None
        for line, values in enumerate(self._validator.matching.wanted(response)):
            if values and (candidates is None or len(candidates) > 1):
                found: set[str] = set()
                for value in list(values)[:_MOST_CANDIDATES]:
                    key = _request_key(self._validator, line, value)
                    found.update(self._store.request_holders(key, candidates, _MOST_CANDIDATES))
                found.discard(self._identify(response.transaction))
                candidates = found if candidates is None or found else candidates
        return candidates or set()

    def _are_alike(self, holders: Collection[str]) -> bool:
        digests = map(self._text_digest, holders)
        first = next(digests)
        return all(other == first for other in digests)


class _ExpiredError(Exception):
    """A request was purged between being found and being read."""


def _saved_request(store: Store, validator: Validator, holder: str) -> Transaction:
    if (text := store.request_text(holder)) is None:
        raise _ExpiredError
    return as_transaction(text, validator.guide.standard.id)


def _request_key(validator: Validator, line: int, value: str) -> str:
    """Guides that take the same kind of request by the same element share what is saved."""
    guide = validator.guide
    kinds = sorted(word.text for word in guide.request_kind.values) if guide.request_kind else []
    return digest(guide.market or guide.id, *kinds, validator.matching.names[line], value)
