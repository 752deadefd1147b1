"""Find the request that a response answers, among the transactions that the caller supplied."""

from collections.abc import Callable, Collection, Hashable, Sequence
from typing import Generic, TypeVar

from graybox.evaluator.routes import fetch_element
from graybox.evaluator.run import NEEDS_REQUEST, Run
from graybox.evaluator.truth import Unknown
from graybox.model import Guide
from graybox.tree import Instance
from graybox.x12 import Transaction, first_value

NEEDS_MATCHING_REQUEST = Unknown(("matching-request",))

_LONG_REQUEST = 2000
_MOST_CACHED_CHARACTERS = 4_000_000

_Key = TypeVar("_Key", bound=Hashable)


class Matching:
    """A guide's `match` lines at the left margin. `names` are the request's elements that they go by."""

    def __init__(self, guide: Guide, arrange: Callable[[Transaction], Run]) -> None:
        matches = guide.root.request_matches
        self.names = [str(match.statement.theirs or match.statement.ours) for match in matches]
        self.arrange = arrange
        self._readers = [(fetch_element(match.ours), fetch_element(match.theirs)) for match in matches]
        self._kind = guide.request_kind

    def wanted(self, response: Run) -> list[Collection[str]]:
        """For each line, the values that a response looks for."""
        return [read_ours(response.root, response).found for read_ours, _ in self._readers]

    def offered(self, request: Transaction) -> list[Collection[str]]:
        """For each line, the values by which a request is found. None at all if it is of another kind."""
        if not self._readers or not self._is_of_kind(request):
            return []
        run = self.arrange(request)
        return [read_theirs(run.root, run).found for _, read_theirs in self._readers]

    def _is_of_kind(self, request: Transaction) -> bool:
        if self._kind is None:
            return True
        _, value = first_value(request.segments(), str(self._kind.element))
        return any(value == word.text for word in self._kind.values)


class RequestTrees(Generic[_Key]):
    """Caches the latest request's tree, and those of long ones, whose lines may each get a response of their own."""

    def __init__(self, matching: Matching, request_of: Callable[[_Key], Transaction]) -> None:
        self._matching = matching
        self._request_of = request_of
        self._latest: tuple[_Key, Instance] | None = None
        self._long: dict[_Key, tuple[Instance, int]] = {}
        """Each with the length of its text, the oldest first."""
        self._characters = 0

    def __getitem__(self, key: _Key) -> Instance:
        if key in self._long:
            return self._long[key][0]
        if self._latest is None or self._latest[0] != key:
            request = self._request_of(key)
            self._latest = key, self._matching.arrange(request).root
            if len(request.text) > _LONG_REQUEST:
                self._add_long(*self._latest, len(request.text))
        return self._latest[1]

    def _add_long(self, key: _Key, root: Instance, length: int) -> None:
        while self._characters > _MOST_CACHED_CHARACTERS:
            self._characters -= self._long.pop(next(iter(self._long)))[1]
        self._long[key] = root, length
        self._characters += length


class RequestFinder:
    """One call's requests, as one guide sees them. A lone request is taken to be the one that is answered."""

    def __init__(self, requests: Sequence[Transaction], matching: Matching) -> None:
        self._requests = requests
        self._matching = matching
        self._index: dict[tuple[int, str], set[int]] | None = None
        self._trees = RequestTrees[int](matching, requests.__getitem__)

    def __call__(self, response: Run) -> Instance | Unknown:
        if not self._requests:
            return NEEDS_REQUEST
        candidates = {0} if len(self._requests) == 1 else self._candidates(response)
        if len(candidates) != 1:
            return NEEDS_MATCHING_REQUEST
        (number,) = candidates
        return self._trees[number]

    def _candidates(self, response: Run) -> set[int]:
        """Each way of matching narrows the choice, unless it would leave nothing."""
        candidates: set[int] = set()
        index = self._indexed()
        for line, values in enumerate(self._matching.wanted(response)):
            if len(candidates) == 1:
                break
            found = [numbers for value in values if (numbers := index.get((line, value)))]
            matching = found[0] if len(found) == 1 else set().union(*found)
            candidates = (candidates & matching or candidates) if candidates else matching
        return candidates

    def _indexed(self) -> dict[tuple[int, str], set[int]]:
        if self._index is None:
            self._index = {}
            # The same request sent twice is no real choice.
            for number in {request.text: number for number, request in enumerate(self._requests)}.values():
                for line, values in enumerate(self._matching.offered(self._requests[number])):
                    for value in values:
                        self._index.setdefault((line, value), set()).add(number)
        return self._index
