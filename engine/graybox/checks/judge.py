"""One call's use of a validator: the gate first, and the closures for whatever it does not pass."""

from graybox.checks.gate.gate import Gate, Visit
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
        if gate and passage and (bits := gate.unchecked(passage[1])) is not None:
            return passage[0], (), self._entries(bits)
        run, segments = self._validator.run(transaction, self._supplied)
        if gate and passage and not run.faults:
            self._learn(gate, passage[1], run, segments)
        if gate and gate.is_full:
            self._delimiters = None
        verdict = self._validator.verdict(transaction, run)
        run.release()
        return verdict

    def _open_gate(self, delimiters: Delimiters) -> None:
        self._gate = self._validator.gate(delimiters, self._supplied) if self._may_use_gate else None
        self._delimiters = delimiters if self._gate else None

    def _learn(self, gate: Gate, visit: Visit, run: Run, segments: list[Instance]) -> None:
        units = dict.fromkeys([run.root, *(at for at in segments if at.node in gate.units)], 0)
        for at, rule, unknown in run.unchecked:
            while at not in units:
                at = at.above(1)
            units[at] |= self._validator.unchecked_bits.of(rule, unknown)
        gate.learn(visit, units.values())
