"""What a history store must do. It holds digests, and of each request only what a response's rules read."""

from collections.abc import Collection, Mapping
from typing import Protocol

DEFAULT_DAYS = 90


class Store(Protocol):
    """Whatever is older than the store's stated time counts as gone, except the partners' numbers."""

    def claim(self, key: str, holder: str) -> str:
        """The key's holder, who becomes `holder` if there is none. Of simultaneous claims, exactly one wins."""

    def holder(self, key: str) -> str | None:
        """Without claiming."""

    def keep_request(self, holder: str, keys: Collection[str], text: str) -> None:
        """Keeping it a second time changes nothing."""

    def requests(self, key: str, among: Collection[str] | None, most: int) -> Mapping[str, str]:
        """Up to `most` texts kept under the key, by holder. With `among`, only those of these holders."""

    def next_number(self, partner: str) -> int:
        """1 at first, and never the same twice."""
