"""History for a dry-run job, whose parts must see each other although different workers judge them."""

from collections.abc import Collection
from contextlib import AbstractContextManager

from graybox.validation import Store


class DryRunStore:
    """Reads both stores, and writes only to `scratch`."""

    def __init__(self, real: Store, scratch: Store) -> None:
        self._real = real
        self._scratch = scratch

    def batch(self) -> AbstractContextManager[object]:
        return self._scratch.batch()

    def claim(self, key: str, holder: str) -> str:
        # The real holder is copied, so that a step which runs again gets the same answer.
        return self._scratch.claim(key, self._real.holder(key) or holder)

    def holder(self, key: str) -> str | None:
        return self._scratch.holder(key) or self._real.holder(key)

    def save_request(self, holder: str, keys: Collection[str], text: str) -> None:
        self._scratch.save_request(holder, keys, text)

    def request_holders(self, key: str, among: Collection[str] | None, most: int) -> list[str]:
        found = {*self._real.request_holders(key, among, most), *self._scratch.request_holders(key, among, most)}
        return sorted(found)[:most]

    def request_text(self, holder: str) -> str | None:
        return self._scratch.request_text(holder) or self._real.request_text(holder)
