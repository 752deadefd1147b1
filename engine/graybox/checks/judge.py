"""One call's use of a validator: the gate first, and the closures for whatever it does not pass."""

from collections.abc import Hashable

from graybox.checks.gate.gate import Gate
from graybox.checks.run import Run, Supplied
from graybox.checks.tree import Instance
from graybox.checks.validator import Validator
from graybox.findings import Finding, Unchecked
from graybox.x12.delimiters import Delimiters
from graybox.x12.envelopes import Transaction


class Judge:
    """`may_use_gate` is false when a verdict can depend on more than the transaction and the context."""

    def __init__(self, validator: Validator, supplied: Supplied, may_use_gate: bool) -> None:
        self.guide = validator.guide
        self._validator = validator
        self._supplied = supplied
        self._may_use_gate = may_use_gate
        self._entries = validator.unchecked_bits.entries
        self._delimiters: Delimiters | None = None
        self._gate: Gate | None = None

    def verdict(self, transaction: Transaction) -> tuple[dict[str, str], tuple[Finding, ...], tuple[Unchecked, ...]]:
        if transaction.delimiters is not self._delimiters:
            self._open_gate(transaction.delimiters)
        gate = self._gate
        passage = gate.passage(transaction.text) if gate and not transaction.faults else None
        if gate and passage:
            keys, signatures = passage
            bits, known = 0, gate.known
            try:
                for signature in signatures:
                    bits |= known[signature]
            except KeyError:
                pass
            else:
                return keys, (), self._entries(bits)
        run, segments = self._validator.run(transaction, self._supplied)
        if gate and passage and not run.faults:
            self._learn(gate, passage[1], run, segments)
        if gate and gate.is_full:
            self._delimiters = None
        return self._validator.verdict(transaction, run)

    def _open_gate(self, delimiters: Delimiters) -> None:
        layout = self._validator.layout(delimiters) if self._may_use_gate else None
        self._gate, self._delimiters = (Gate(layout), delimiters) if layout else (None, None)

    def _learn(self, gate: Gate, signatures: list[Hashable], run: Run, segments: list[Instance]) -> None:
        units = dict.fromkeys([run.root, *(at for at in segments if at.node in gate.units)], 0)
        for at, rule, unknown in run.unchecked:
            while at not in units:
                at = at.above(1)
            units[at] |= self._validator.unchecked_bits.of(rule, unknown)
        gate.known.update(zip(signatures, units.values(), strict=True))
