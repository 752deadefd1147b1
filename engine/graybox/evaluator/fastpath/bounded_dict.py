"""A dict for what the fast path remembers, which no traffic can make grow without end."""

from typing import TypeVar

K = TypeVar("K")
V = TypeVar("V")

_MOST_ENTRIES = 5000


class BoundedDict(dict[K, V]):
    """Starts afresh when full. That is as quick to read as a dict, which an LRU cache is not."""

    def keep(self, key: K, value: V) -> V:
        if len(self) >= _MOST_ENTRIES:
            self.clear()
        self[key] = value
        return value
