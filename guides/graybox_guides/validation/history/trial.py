"""History for a dry-run job, whose parts must see each other although different workers judge them."""

from collections.abc import Collection, Mapping

from graybox.history.store import Store


class TrialStore:
    """Reads both stores, and writes only to `scratch`."""

    def __init__(self, real: Store, scratch: Store) -> None:
        self._real = real
        self._scratch = scratch

    def claim(self, key: str, holder: str) -> str:
        # The real holder is copied, so that a step which runs again gets the same answer.
        return self._scratch.claim(key, self._real.holder(key) or holder)

    def holder(self, key: str) -> str | None:
        return self._scratch.holder(key) or self._real.holder(key)

    def keep_request(self, holder: str, keys: Collection[str], text: str) -> None:
        self._scratch.keep_request(holder, keys, text)

    def requests(self, key: str, among: Collection[str] | None, most: int) -> Mapping[str, str]:
        found = {**self._real.requests(key, among, most), **self._scratch.requests(key, among, most)}
        return dict(sorted(found.items())[:most])

    def next_number(self, partner: str) -> int:
        raise NotImplementedError("A dry run uses up no control numbers.")
