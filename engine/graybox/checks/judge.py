"""One call's use of a validator: through its gate if there is one, and otherwise by the closures alone."""

from typing import TYPE_CHECKING

from graybox.checks.describing import Verdict
from graybox.checks.run import Supplied
from graybox.checks.validator import Validator
from graybox.x12.delimiters import Delimiters
from graybox.x12.envelopes import Transaction

if TYPE_CHECKING:
    from graybox.checks.gate.gate import Gate


class Judge:
    def __init__(self, validator: Validator, supplied: Supplied) -> None:
        self.guide = validator.guide
        self._validator = validator
        self._supplied = supplied
        self._gate: Gate | None = None
        self._delimiters: Delimiters | None = None
        """Those that the gate is for."""

    def verdict(self, transaction: Transaction) -> Verdict:
        if transaction.delimiters is not self._delimiters:
            self._gate = self._validator.gate(transaction, self._supplied)
            self._delimiters = transaction.delimiters if self._gate else None
        gate, supplied = self._gate, self._supplied
        return (gate and gate.verdict(transaction, supplied)) or self._validator.validate(transaction, supplied)
