"""A compiled guide."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from graybox.checks.assertions import assertion_steps
from graybox.checks.conditions import ConditionCompiler
from graybox.checks.describing import Describer
from graybox.checks.placement import Placement
from graybox.checks.requests import NEEDS_REQUEST, RequestFinder
from graybox.checks.run import Fault, Run, Supplied
from graybox.checks.steps import Step, in_order
from graybox.checks.tables import table_steps
from graybox.checks.tree import Instance
from graybox.checks.usage import usage_steps
from graybox.checks.value_tests import PluginFunction
from graybox.findings import MAX_FINDINGS, AckCode, Finding, Kind, Unchecked, too_many_findings
from graybox.guide.model import Guide
from graybox.guide.scope import Scope
from graybox.x12.envelopes import Transaction
from graybox.x12.syntax import element_faults

NOTHING_SUPPLIED = Supplied({}, None, lambda _: NEEDS_REQUEST)


class Verdict(NamedTuple):
    keys: dict[str, str]
    findings: tuple[Finding, ...]
    unchecked: tuple[Unchecked, ...]


class Validator:
    """Never changes after it is built, so threads can share it."""

    def __init__(self, guide: Guide, functions: Mapping[str, PluginFunction]) -> None:
        self.guide = guide
        root, compiler = Scope.of(guide), ConditionCompiler(guide, functions)
        self._steps = [(step.node, step.check) for step in in_order(_steps(root, compiler), root)]
        self._request_matches = [compiler.operands.match_readers(match, root) for match in guide.root.request_matches]
        self._describer = Describer(guide)

    def request_finder(self, requests: Sequence[Transaction]) -> RequestFinder:
        return RequestFinder(
            requests,
            lambda request: self._arrange(request, NOTHING_SUPPLIED)[0],
            self._request_matches,
            self.guide.request_kind,
        )

    def arrange(self, transaction: Transaction) -> list[Instance]:
        """Each segment in order, with its place in the guide."""
        return self._arrange(transaction, NOTHING_SUPPLIED)[1]

    def validate(self, transaction: Transaction, supplied: Supplied) -> Verdict:
        run, segments = self._arrange(transaction, supplied)
        self._check_syntax(segments, transaction, run)
        for node, check in self._steps:
            if run.memo_is_stale:
                run.memo.clear()
                run.memo_is_stale = False
            for instance in run.instances.get(node, ()):
                if not instance.is_void:
                    check(instance, run)
        unchecked = tuple(Unchecked(rule, needs) for rule, needs in run.unchecked)
        return Verdict(self._describer.keys(run.root), self._findings(transaction, run), unchecked)

    def _arrange(self, transaction: Transaction, supplied: Supplied) -> tuple[Run, list[Instance]]:
        root = Instance(self.guide.root, [], 0, None, transaction.delimiters)
        run = Run(root, supplied, transaction.is_cut, {self.guide.root: [root]})
        return run, Placement(self.guide, run, transaction.segments()).place_all()

    def _check_syntax(self, segments: list[Instance], transaction: Transaction, run: Run) -> None:
        for finding in transaction.faults:
            if finding.element and finding.position:
                run.mark_faulty(segments[finding.position - 1], finding.element)
            if finding.element == "ST02":  # the trailer only repeats it
                run.mark_faulty(segments[-1], "SE02")
        tables = self.guide.standard.segments
        unknown = {fault.at for fault in run.faults if fault.kind is Kind.SEGMENT_UNKNOWN}
        bad_qualifiers = {(fault.at, fault.element): fault for fault in run.faults if fault.element}
        for at in segments:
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
            yield from usage_steps(rule, place, compiler)
    for scope in root.walk():
        yield from table_steps(scope, compiler)
    for place in places:
        for rule in place.rules:
            yield from assertion_steps(rule, place, compiler)
