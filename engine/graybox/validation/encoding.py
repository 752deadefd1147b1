"""Results as JSON, without building a dict for each."""

import json
from collections.abc import Callable, Mapping
from dataclasses import fields
from json.encoder import encode_basestring_ascii as quoted
from operator import attrgetter

from graybox.validation.report import TransactionResult

_OWN = ("control_number", "line", "keys")
"""What differs from one clean transaction to the next, in the order of `to_dict`."""
_shared = attrgetter(*(each.name for each in fields(TransactionResult) if each.compare and each.name not in _OWN))
_MOST_TEMPLATES = 1000


class ResultEncoder:
    """Gives the JSON of a result's `to_dict`, with the members `before` and `after` around its own.

    Most results have no findings and differ in only three values, so the text around those is written once.
    """

    def __init__(
        self,
        before: Mapping[str, str] | None = None,
        after: Mapping[str, str] | None = None,
        separators: tuple[str, str] = (", ", ": "),
    ) -> None:
        self._before, self._after = before or {}, after or {}
        self._comma, self._colon = separators
        self._dumps: Callable[[object], str] = json.JSONEncoder(separators=separators).encode
        self._templates: dict[int, tuple[object, list[str]]] = {}
        """By the identity of the unchecked rules, which the engine reuses and which are slow to hash."""

    def __call__(self, result: TransactionResult) -> str:
        if result.findings:
            return self._dumps(self._members(result))
        known = self._templates.get(id(result.unchecked))
        if known is None or known[0] != _shared(result):
            known = self._learn(result)
        start, to_line, to_keys, end = known[1]
        colon = self._colon
        keys = self._comma.join([f"{quoted(label)}{colon}{quoted(value)}" for label, value in result.keys.items()])
        return f"{start}{quoted(result.control_number)}{to_line}{result.line}{to_keys}{{{keys}}}{end}"

    def _members(self, result: TransactionResult) -> dict[str, object]:
        return {**self._before, **result.to_dict(), **self._after}

    def _learn(self, result: TransactionResult) -> tuple[object, list[str]]:
        if len(self._templates) >= _MOST_TEMPLATES:
            self._templates.clear()
        pieces = ["{"]
        for index, (name, value) in enumerate(self._members(result).items()):
            pieces[-1] += f"{self._comma * bool(index)}{quoted(name)}{self._colon}"
            if name in _OWN:
                pieces.append("")
            else:
                pieces[-1] += self._dumps(value)
        pieces[-1] += "}"
        known = self._templates[id(result.unchecked)] = _shared(result), pieces
        return known
