"""A compiled guide."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import lru_cache, partial
from typing import NamedTuple

from graybox.checks.assertions import assertion_steps
from graybox.checks.conditions import ConditionCompiler
from graybox.checks.describing import Describer
from graybox.checks.gate.facts import NoGateError
from graybox.checks.gate.gate import Gate
from graybox.checks.gate.layout import Layout
from graybox.checks.gate.screen import Screen, Suspects
from graybox.checks.gate.screened import is_screened
from graybox.checks.gate.segments import suits
from graybox.checks.placement import Placement
from graybox.checks.requests import NEEDS_REQUEST, Matching
from graybox.checks.run import Fault, Run, Supplied
from graybox.checks.steps import Check, Step, in_order
from graybox.checks.tables import table_steps
from graybox.checks.tree import Instance
from graybox.checks.unchecked import UncheckedBits
from graybox.checks.usage import usage_steps
from graybox.checks.value_tests import PluginFunction
from graybox.findings import MAX_FINDINGS, AckCode, Finding, Kind, Unchecked, too_many_findings
from graybox.guide.model import Guide, Node, Rule
from graybox.guide.scope import Scope
from graybox.x12.delimiters import Delimiters
from graybox.x12.envelopes import Transaction
from graybox.x12.syntax import element_faults

NOTHING_SUPPLIED = Supplied({}, None, lambda _: NEEDS_REQUEST)
_MOST_DELIMITERS = 8
_MOST_GATES = 16

WARM_UP = 100_000
"""Characters that a validator judges before it makes patterns, which would only slow a single call down."""


class Verdict(NamedTuple):
    keys: dict[str, str]
    findings: tuple[Finding, ...]
    unchecked: tuple[Unchecked, ...]


class Validator:
    """Threads can share it: all that changes after it is built are caches."""

    def __init__(self, guide: Guide, functions: Mapping[str, PluginFunction]) -> None:
        self.guide = guide
        root, compiler = Scope.of(guide), ConditionCompiler(guide, functions)
        self._steps = in_order(_steps(root, compiler), root)
        self.matching = Matching(root, compiler.operands, lambda request: self._arrange(request, NOTHING_SUPPLIED)[0])
        self._describer = Describer(guide)
        self.value_tests = compiler.value_tests
        self.unchecked_bits = UncheckedBits(root)
        self._characters_judged = 0
        self._plan = lru_cache(maxsize=256)(self._steps_for)
        self._screen = lru_cache(maxsize=_MOST_DELIMITERS)(partial(Screen, guide))
        self._layout = lru_cache(maxsize=_MOST_DELIMITERS)(self._make_layout)
        self._gate = lru_cache(maxsize=_MOST_GATES)(self._make_gate)

    def arrange(self, transaction: Transaction) -> list[Instance]:
        """Each segment in order, with its place in the guide."""
        return self._arrange(transaction, NOTHING_SUPPLIED)[1]

    def gate(self, delimiters: Delimiters, supplied: Supplied) -> Gate | None:
        """Once its patterns are worth making, and if they can be made. A full one gives way to an empty one."""
        if not self._has_patterns(delimiters):
            return None
        key = (delimiters, frozenset(supplied.context.items()), supplied.processing_date)
        if (gate := self._gate(*key)) and gate.is_full:
            self._gate.cache_clear()
        return self._gate(*key)

    def validate(self, transaction: Transaction, supplied: Supplied) -> Verdict:
        return self.verdict(transaction, self.run(transaction, supplied)[0])

    def run(self, transaction: Transaction, supplied: Supplied) -> tuple[Run, list[Instance]]:
        """Put the transaction through the closures. Also gives its segments, in order."""
        run, segments = self._arrange(transaction, supplied)
        self._characters_judged += len(transaction.text)
        unmatched, suspects = segments, None
        if self._has_patterns(transaction.delimiters):
            screen = self._screen(transaction.delimiters)
            unmatched = screen.unmatched(segments)
            suspects = screen.suspects(unmatched, run.instances)
        if unmatched or transaction.faults:
            self._check_syntax(segments, unmatched, transaction, run)
        instances = run.instances
        for node, check in self._plan(suspects):
            if node in instances:
                if run.memo_is_stale:
                    run.memo.clear()
                    run.memo_is_stale = False
                for instance in instances[node]:
                    if not instance.is_void:
                        check(instance, run)
        return run, segments

    def verdict(self, transaction: Transaction, run: Run) -> Verdict:
        bits = self.unchecked_bits.of_all(run.unchecked)
        return Verdict(
            self._describer.keys(run.root), self._findings(transaction, run), self.unchecked_bits.entries(bits)
        )

    def _has_patterns(self, delimiters: Delimiters) -> bool:
        return self._characters_judged >= WARM_UP and suits(delimiters)

    def _make_gate(self, delimiters: Delimiters, *_whom_it_serves: object) -> Gate | None:
        return Gate(layout) if (layout := self._layout(delimiters)) else None

    def _make_layout(self, delimiters: Delimiters) -> Layout | None:
        try:
            return Layout(self.guide, delimiters, self.value_tests)
        except NoGateError:
            return None

    def _steps_for(self, suspects: Suspects | None) -> list[tuple[Node, Check]]:
        return [
            (step.node, step.check)
            for step in self._steps
            if suspects is None or step.screened_by is None or (step.node, step.screened_by) in suspects
        ]

    def _arrange(self, transaction: Transaction, supplied: Supplied) -> tuple[Run, list[Instance]]:
        root = Instance(self.guide.root, [], 0, None, transaction.delimiters)
        run = Run(root, supplied, transaction, {self.guide.root: [root]})
        return run, Placement(self.guide, run, transaction.segments()).place_all()

    def _check_syntax(
        self, segments: list[Instance], unmatched: list[Instance], transaction: Transaction, run: Run
    ) -> None:
        for finding in transaction.faults:
            if finding.element and finding.position:
                run.mark_faulty(segments[finding.position - 1], finding.element)
            if finding.element == "ST02":  # the trailer only repeats it
                run.mark_faulty(segments[-1], "SE02")
        tables = self.guide.standard.segments
        unknown = {fault.at for fault in run.faults if fault.kind is Kind.SEGMENT_UNKNOWN}
        bad_qualifiers = {(fault.at, fault.element): fault for fault in run.faults if fault.element}
        for at in unmatched:
            table = tables.get(at.values[0])
            wanted = at.node.wanted_elements if at.node else ()
            for bad in element_faults(at.values, table, at.delimiters, wanted) if table and at not in unknown else ():
                ack = AckCode("AK403", bad.code)
                if earlier := bad_qualifiers.get((at, bad.reference)):  # that it is not even X12 is the better reason
                    earlier.kind, earlier.rule, earlier.ack = bad.kind, bad.kind.value, ack
                    earlier.found, earlier.expected = bad.found, bad.expected
                elif bad.reference not in at.faulty:
                    run.report(
                        Fault(bad.kind, bad.kind.value, at, bad.found, bad.expected, bad.reference, bad.value, ack=ack)
                    )

    def _findings(self, transaction: Transaction, run: Run) -> tuple[Finding, ...]:
        if not run.faults:
            return tuple(transaction.faults)
        lines = transaction.lines()
        standing = (fault for fault in run.faults[:MAX_FINDINGS] if not fault.is_withdrawn)
        faults = sorted(standing, key=lambda fault: (fault.at.position, fault.element or ""))
        return (
            *(finding for finding in transaction.faults if finding.segment == "ST"),
            *(self._describer.finding(fault, lines) for fault in faults),
            *(finding for finding in transaction.faults if finding.segment != "ST"),
            *([too_many_findings()] if len(run.faults) > MAX_FINDINGS else []),
        )


def _steps(root: Scope, compiler: ConditionCompiler) -> Iterator[Step]:
    """For any one place: usage, then its table, then its other rules. `in_order` keeps that order."""
    places = list(root.places())
    for place in places:
        for rule in place.rules:
            yield from _marked(usage_steps(rule, place, compiler), rule, place)
    for scope in root.walk():
        yield from table_steps(scope, compiler)
    for place in places:
        for rule in place.rules:
            yield from _marked(assertion_steps(rule, place, compiler), rule, place)


def _marked(steps: Iterator[Step], rule: Rule, scope: Scope) -> Iterator[Step]:
    for step in steps:
        is_about_members = bool(rule.usages) and not scope.element
        yield (
            replace(step, screened_by="members" if is_about_members else "segment")
            if is_screened(rule, scope)
            else step
        )
