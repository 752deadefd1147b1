"""Sets of unchecked rules as the bits of a number, which are quick to join and to look up."""

import threading
from collections.abc import Iterable
from functools import lru_cache

from graybox.evaluator.truth import Unknown
from graybox.findings import Unchecked
from graybox.model import Scope


class UncheckedBits:
    def __init__(self, root: Scope) -> None:
        rules = [rule.id for scope in root.places() for rule in scope.rules]
        self._order = {rule: index for index, rule in reversed(list(enumerate(rules)))}
        self._entries: list[Unchecked] = []
        self._bits: dict[tuple[str, tuple[str, ...]], int] = {}
        self._lock = threading.Lock()
        self.entries = lru_cache(maxsize=1024)(self._in_guide_order)

    def of(self, rule: str, unknown: Unknown) -> int:
        if (bits := self._bits.get((rule, unknown.needs))) is None:
            with self._lock:
                entries = [Unchecked(rule, need) for need in unknown.needs]
                self._entries += [entry for entry in entries if entry not in self._entries]
                bits = self._bits[rule, unknown.needs] = sum(1 << self._entries.index(entry) for entry in entries)
        return bits

    def of_all(self, unchecked: Iterable[tuple[object, str, Unknown]]) -> int:
        bits, known = 0, self._bits.get
        for _, rule, unknown in unchecked:
            bits |= known((rule, unknown.needs)) or self.of(rule, unknown)
        return bits

    def _in_guide_order(self, bits: int) -> tuple[Unchecked, ...]:
        entries = [entry for index, entry in enumerate(self._entries) if bits >> index & 1]
        return tuple(sorted(entries, key=lambda entry: (self._order[entry.rule], entry.needs)))
