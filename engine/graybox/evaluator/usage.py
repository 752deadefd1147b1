"""Checks of whether a segment, loop or element is sent when it should be, and only then."""

from collections.abc import Iterator
from functools import cached_property

from graybox.errors import listing
from graybox.evaluator.conditions import ConditionCompiler
from graybox.evaluator.run import CompiledCondition, Run
from graybox.evaluator.steps import Check, RuleStep
from graybox.evaluator.truth import Unknown
from graybox.findings import Kind, Severity, quoted
from graybox.model import Node, Rule, Scope
from graybox.tree import Fault, Instance, value_reader

_IN_FULL = {
    "Required.": "This guide requires it.",
    "Recommended.": "This guide recommends it.",
    "Not used.": "This guide does not use it.",
}


def usage_steps(rule: Rule, scope: Scope, compiler: ConditionCompiler) -> Iterator[RuleStep]:
    judged_from = scope.for_rule(rule)
    for word, condition in rule.usages:
        if word == "optional":
            continue
        applies = compiler.compile(condition)
        is_warning = rule.statement.is_warning or word == "recommended"
        usage = _Usage(rule, scope, applies, "warning" if is_warning else "error")
        if scope.element:
            check = usage.element(scope.element.reference, must_be_sent=word != "not used")
        else:
            check = usage.segment_is_absent if word == "not used" else usage.segment_is_sent
        settles = (scope.node, scope.element.reference if scope.element else None)
        yield RuleStep(judged_from, check, settles, rule=rule, silences_nothing=is_warning)


class _Usage:
    def __init__(self, rule: Rule, scope: Scope, applies: CompiledCondition, severity: Severity) -> None:
        self._rule = rule
        self._scope = scope
        self._node = scope.node
        self._applies = applies
        self._severity: Severity = severity

    def segment_is_sent(self, loop: Instance, run: Run) -> None:
        node = self._node
        if node in loop.members or node in loop.faulty or node.id == "SE":  # the reader reports a missing SE
            return
        if run.transaction.is_cut:
            run.mark_faulty(loop, node)
        elif self._is_in_force(loop, run):
            fault = self._fault(Kind.MISSING, loop, "It is missing.")
            fault.missing = node
            report_missing(fault, node, run)

    def segment_is_absent(self, loop: Instance, run: Run) -> None:
        node = self._node
        if node in loop.members and node not in loop.faulty and self._is_in_force(loop, run):
            fault = run.with_waiver(self._fault(Kind.NOT_USED, loop.members[node][0], "It was sent."))
            if fault.severity == "error":
                run.void(loop, node)
            run.report(fault)

    def element(self, reference: str, must_be_sent: bool) -> Check:
        read = value_reader(reference)
        whole = reference.partition("-")[0]
        read_composite = value_reader(whole) if whole != reference else None

        def check(at: Instance, run: Run) -> None:
            value = read(at)
            if bool(value) is must_be_sent or reference in at.faulty or whole in at.faulty:
                return
            if (read_composite is None or read_composite(at)) and self._is_in_force(at, run):
                kind, found = (
                    (Kind.NOT_USED, f"It holds {quoted(value)}.") if value else (Kind.MISSING, "It is missing.")
                )
                fault = self._fault(kind, at, found)
                fault.element, fault.value = reference, value or None
                run.report(fault)

        return check

    def _is_in_force(self, at: Instance, run: Run) -> bool:
        applies = self._applies(at, run)
        if isinstance(applies, Unknown):
            run.unchecked.append((at, self._rule.id, applies))
            if applies.problem:
                run.report(self._fault(Kind.RULE_BROKEN, at, applies.problem))
        return applies is True

    @cached_property
    def _expected(self) -> str:
        sentence = self._scope.sentence(self._rule)
        return _IN_FULL.get(sentence, sentence)

    def _fault(self, kind: Kind, at: Instance, found: str) -> Fault:
        statement = self._rule.statement
        reject_code = statement.reject_code.text if statement.reject_code else None
        return Fault(kind, self._rule.id, at, found, self._expected, severity=self._severity, reject_code=reject_code)


def report_missing(fault: Fault, node: Node, run: Run) -> None:
    """If the segment seems to have been reported already, misplaced or misqualified, say so there instead."""
    loop = fault.at
    strays = run.strays.get((node.id, node.qualifier)) or run.strays.get((loop, node.id))
    if run.with_waiver(fault).severity != "error":
        if not run.strays.get((node.id, node.qualifier)):
            run.report(fault)
        return
    if not strays or strays[-1].is_waived:
        if orphans := _withdraw_orphans(node, run):
            fault.found = f"It is missing, so nothing can hold the {listing(orphans, 'and')} sent without it."
        run.report(fault)
        return
    where = f" from the {loop.node.label} loop" if loop.node and loop.node.id else ""
    stray = strays.pop()
    stray.expected = f"{stray.expected} {node.label} is missing{where}.".lstrip()
    run.mark_faulty(loop, node)


def _withdraw_orphans(loop: Node, run: Run) -> list[str]:
    """When only a loop's first segment is left out, its members fall into the loop before, which has no such."""
    labels = []
    for member in loop.members:
        strays = run.strays.get((member.id, member.qualifier))
        if strays and strays[-1].ack is None:
            strays.pop().is_withdrawn = True
            labels.append(member.label)
    return labels
