"""What a history store must do. It holds digests, and of each request only what a response's rules read."""

import hashlib
from collections.abc import Collection
from contextlib import AbstractContextManager
from json.encoder import encode_basestring_ascii
from typing import Protocol

DEFAULT_DAYS = 90


class Store(Protocol):
    """Entries expire after the store's stated time.

    A `key` is the digest of a value, such as a BGN02. Its `holder` is the digest of the transaction or interchange
    that used the value.
    """

    def batch(self) -> AbstractContextManager[object]:
        """What is written inside it need not be committed before its end. Nothing inside waits for the caller."""

    def claim(self, key: str, holder: str) -> str:
        """The key's holder, who becomes `holder` if there is none. Of simultaneous claims, exactly one wins."""

    def holder(self, key: str) -> str | None:
        """The key's holder, without claiming it."""

    def save_request(self, holder: str, keys: Collection[str], text: str) -> None:
        """Save a request, to be found by any of `keys`. Saving it a second time changes nothing."""

    def request_holders(self, key: str, among: Collection[str] | None, most: int) -> list[str]:
        """Up to `most` of the requests saved under the key. With `among`, only those."""

    def request_text(self, holder: str) -> str | None:
        """None if there is no such request, or no longer."""


def digest(*parts: str) -> str:
    """Stores hold these, so the way that they are made must never change: the parts are hashed as a JSON list."""
    return hashlib.sha256(f"[{', '.join(map(encode_basestring_ascii, parts))}]".encode()).hexdigest()[:32]
