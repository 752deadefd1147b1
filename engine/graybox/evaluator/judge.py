"""One call's use of a validator: through its fast path if there is one, and with each slip reported as one finding."""

import gc
from collections.abc import Hashable
from functools import cached_property
from typing import TYPE_CHECKING

from graybox.evaluator.describing import Verdict
from graybox.evaluator.run import Supplied
from graybox.evaluator.truth import Truth
from graybox.evaluator.validator import Validator
from graybox.x12 import Delimiters, Transaction

if TYPE_CHECKING:
    from graybox.evaluator.fastpath.fast_path import FastPath
    from graybox.evaluator.slips import SlipFinder

_LONG_TEXT = 200_000


class Judge:
    def __init__(self, validator: Validator, supplied: Supplied) -> None:
        self.guide = validator.guide
        self._validator = validator
        self._history = supplied.is_first_use
        # What plugins and the history said of the current transaction, which also holds for its repaired copies.
        self._answers: dict[Hashable, Truth] = {}
        self._reused: set[tuple[str, str | None, str]] = set()
        self._supplied = supplied._replace(is_first_use=self._history and self._is_first_use, answers=self._answers)
        self._fast_path: FastPath | None = None
        self._delimiters: Delimiters | None = None
        """Those that the fast path is for."""

    def verdict(self, transaction: Transaction) -> Verdict:
        if len(transaction.text) > _LONG_TEXT and gc.isenabled():
            # Its tree is all in use until the verdict, and the collector would go over it in vain as it grows.
            gc.disable()
            try:
                return self.verdict(transaction)
            finally:
                gc.enable()
        if self._answers or self._reused:
            self._answers.clear()
            self._reused.clear()
        verdict = self._as_sent(transaction, self._supplied)
        return self._slips.explained(transaction, verdict) if verdict[1] else verdict

    def _as_sent(self, transaction: Transaction, supplied: Supplied) -> Verdict:
        if transaction.delimiters is not self._delimiters:
            self._fast_path = self._validator.fast_path(transaction, supplied)
            self._delimiters = transaction.delimiters if self._fast_path else None
        fast_path = self._fast_path
        return (fast_path and fast_path.verdict(transaction, supplied)) or self._validator.validate(
            transaction, supplied
        )

    @cached_property
    def _slips(self) -> "SlipFinder":
        from graybox.evaluator.slips import SlipFinder  # valid traffic never needs it

        # Asking the history about a value records it, and a repaired copy was never sent.
        supplied = self._supplied._replace(is_first_use=self._history and self._was_first_use)
        return SlipFinder(self._validator, lambda copy: self._as_sent(copy, supplied))

    def _is_first_use(self, transaction: Transaction, element: str, party: str | None, value: str) -> bool:
        assert self._history
        if not (is_first := self._history(transaction, element, party, value)):
            self._reused.add((element, party, value))
        return is_first

    def _was_first_use(self, _: Transaction, element: str, party: str | None, value: str) -> bool:
        return (element, party, value) not in self._reused
