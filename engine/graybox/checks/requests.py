"""Find the request that a response answers, among the transactions that the caller supplied."""

from collections.abc import Callable, Sequence

from graybox.checks.operands import FetchValues
from graybox.checks.run import Run
from graybox.checks.tree import Instance
from graybox.checks.truth import Unknown
from graybox.language.statements import RequestKind
from graybox.x12.envelopes import Transaction, first_value

NEEDS_REQUEST = Unknown(("request",))
_NEEDS_MATCHING_REQUEST = Unknown(("matching-request",))


class RequestFinder:
    """One call's requests, as one guide sees them. A lone request is taken to be the one that is answered."""

    def __init__(
        self,
        requests: Sequence[Transaction],
        arrange: Callable[[Transaction], Run],
        matches: Sequence[tuple[FetchValues, FetchValues]],
        kind: RequestKind | None,
    ) -> None:
        self._kind = kind
        self._requests = requests
        self._arrange = arrange
        self._matches = matches
        self._indexes: list[dict[str, list[int]]] | None = None
        self._latest: tuple[int, Instance] | None = None

    def __call__(self, response: Run) -> Instance | Unknown:
        if not self._requests:
            return NEEDS_REQUEST
        candidates = [0] if len(self._requests) == 1 else self._candidates(response)
        if len(candidates) != 1:
            return _NEEDS_MATCHING_REQUEST
        if self._latest is None or self._latest[0] != candidates[0]:
            self._latest = candidates[0], self._arrange(self._requests[candidates[0]]).root
        return self._latest[1]

    def _candidates(self, response: Run) -> list[int]:
        """Each way of matching narrows the choice, unless it would leave nothing."""
        candidates: set[int] = set()
        for (read_ours, _), index in zip(self._matches, self._indexed(), strict=True):
            if len(candidates) == 1:
                break
            matching = {number for value in read_ours(response.root, response).found for number in index.get(value, ())}
            candidates = (candidates & matching or candidates) if candidates else matching
        # The same request sent twice is no real choice.
        return sorted({self._requests[number].text: number for number in candidates}.values())

    def _is_of_kind(self, request: Transaction) -> bool:
        if self._kind is None:
            return True
        _, value = first_value(request.segments(), str(self._kind.element))
        return any(value == word.text for word in self._kind.values)

    def _indexed(self) -> list[dict[str, list[int]]]:
        if self._indexes is None:
            self._indexes = [{} for _ in self._matches]
            for number, request in enumerate(self._requests if self._matches else ()):
                if not self._is_of_kind(request):
                    continue
                run = self._arrange(request)
                for (_, read_theirs), index in zip(self._matches, self._indexes, strict=True):
                    for value in read_theirs(run.root, run).found:
                        index.setdefault(value, []).append(number)
        return self._indexes
