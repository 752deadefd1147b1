"""A compiled guide."""

from collections.abc import Hashable, Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING

from graybox.checks.assertions import assertion_steps
from graybox.checks.conditions import ConditionCompiler, PluginFunction
from graybox.checks.describing import Describer, Verdict
from graybox.checks.gate.bounded import Bounded
from graybox.checks.placement import arranged
from graybox.checks.requests import Matching
from graybox.checks.run import NOTHING_SUPPLIED, Run, Supplied
from graybox.checks.steps import Step, in_order
from graybox.checks.syntax import check_syntax, mark_envelope_faults
from graybox.checks.tables import table_steps
from graybox.checks.tree import Instance
from graybox.checks.usage import usage_steps
from graybox.guide.model import Guide
from graybox.guide.scope import Scope
from graybox.x12.envelopes import Transaction

if TYPE_CHECKING:
    from graybox.checks.gate.gate import Gate, GateMaker

WARM_UP = 20_000
"""Characters that a validator judges in one context before it makes a gate, which would only slow a few calls down.

Each further gate must wait longer than the last, so that making gates never costs much beside the judging itself.
"""
_MOST_GATES = 32


class Validator:
    """Threads can share it: all that changes after it is built are caches."""

    def __init__(self, guide: Guide, functions: Mapping[str, PluginFunction]) -> None:
        self.guide = guide
        root, self.compiler = Scope.of(guide), ConditionCompiler(functions)
        self._steps = in_order(_steps(root, self.compiler), root)
        self.matching = Matching(guide, lambda request: arranged(guide, request, NOTHING_SUPPLIED)[0])
        self.describer = Describer(guide)
        self._gates: dict[Hashable, Gate | None] = {}
        self._characters_judged: Bounded[Hashable, int] = Bounded()

    def arrange(self, transaction: Transaction) -> list[Instance]:
        """Each segment in order, with its place in the guide."""
        return arranged(self.guide, transaction, NOTHING_SUPPLIED)[1]

    def gate(self, transaction: Transaction, supplied: Supplied) -> "Gate | None":
        """For this transaction and others with its delimiters, once a gate is worth making."""
        calls = (transaction.delimiters, frozenset(supplied.context.items()), supplied.kinds)
        if (gate := self._gates.get(calls)) or calls in self._gates:
            return gate
        judged = self._characters_judged.keep(calls, self._characters_judged.get(calls, 0) + len(transaction.text))
        if judged < WARM_UP * (1 + len(self._gates)) ** 2:
            return None
        if len(self._gates) >= _MOST_GATES:  # the traffic has moved on, so every context starts to earn one afresh
            self._gates, self._characters_judged = {}, Bounded()
        return self._gates.setdefault(calls, self._make_gate(transaction.delimiters, supplied.kinds))

    def validate(self, transaction: Transaction, supplied: Supplied) -> Verdict:
        """By the closures alone."""
        return self.describer.last_verdict(self.run(transaction, supplied)[0])

    def run(self, transaction: Transaction, supplied: Supplied) -> tuple[Run, list[Instance]]:
        """Put the transaction through all the closures. Also gives its segments, in order."""
        run, segments = arranged(self.guide, transaction, supplied)
        mark_envelope_faults(segments[0], segments[-1], run)
        check_syntax(self.guide, segments, run)
        for step in self._steps:
            if step.node in run.instances:
                step.run_on(run.instances[step.node], run)
        return run, segments

    @cached_property
    def _make_gate(self) -> "GateMaker":
        from graybox.checks.gate.gate import gate_maker  # a process that judges one transaction never needs it
        from graybox.checks.gate.layout import Layout

        return gate_maker(Layout(Scope.of(self.guide), self._steps, self.describer.unchecked_bits), self.describer)


def _steps(root: Scope, compiler: ConditionCompiler) -> Iterator[Step]:
    """For any one place: usage, then its table, then its other rules. `in_order` keeps that order."""
    places = list(root.places())
    for place in places:
        for rule in place.rules:
            yield from usage_steps(rule, place, compiler)
    for scope in root.walk():
        yield from table_steps(scope, compiler)
    for place in places:
        for rule in place.rules:
            yield from assertion_steps(rule, place, compiler)
