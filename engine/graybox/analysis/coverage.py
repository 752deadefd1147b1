"""Which of a guide's rules some transactions brought into play.

The validator records only what goes wrong, so each rule's conditions are judged again on the finished tree.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal, get_args

from graybox.analysis.lint.examples import request_of
from graybox.catalog import Context, OneGuide, checked_context
from graybox.evaluator import CompiledCondition, RequestFinder, Run, Supplied, Truth, Unknown, Validator
from graybox.model import Node, Rule, Scope
from graybox.model import expressions as e
from graybox.tree import Instance, value_reader
from graybox.x12 import Transaction, X12Input, read

Status = Literal["untouched", "unchecked", "failed", "passed"]

STATUS_TITLES: dict[Status, str] = {
    "untouched": "Never came into play",
    "unchecked": "Could not be checked",
    "failed": "Applied, and failed at least once",
    "passed": "Applied, and always held",
}


@dataclass
class RuleCoverage:
    """Counts are of transactions, and `applied` includes `failed`. A rule in a part is listed at its first place."""

    rule: str
    place: str
    sentence: str
    applied: int = 0
    failed: int = 0
    unchecked: int = 0
    needs: set[str] = field(default_factory=set)

    @property
    def status(self) -> Status:
        return "failed" if self.failed else "passed" if self.applied else "unchecked" if self.unchecked else "untouched"

    def to_dict(self) -> dict[str, Any]:
        return {**vars(self), "needs": sorted(self.needs), "status": self.status}


class Coverage:
    """Add transactions to it, then read `rules`. A rule that only says "optional" cannot fail, and is left out."""

    def __init__(self, validator: Validator) -> None:
        self._validator = validator
        self.guide = validator.guide
        self.transactions = 0
        self.rules: dict[str, RuleCoverage] = {}
        self._triggers: dict[Node, list[tuple[str, str | None, CompiledCondition]]] = {}
        for scope in Scope.of(self.guide).places():
            for rule in scope.rules:
                judged_from = scope.for_rule(rule)
                for condition in _occasions(rule, scope):
                    self.rules.setdefault(rule.id, RuleCoverage(rule.id, scope.place, scope.sentence(rule)))
                    trigger = (rule.id, _needed_element(rule, scope), validator.compiler.compile(condition))
                    self._triggers.setdefault(judged_from.node, []).append(trigger)

    def add(self, data: X12Input, context: Context | None = None, request: X12Input | None = None) -> int:
        """Returns how many transactions of the guide's set the data holds."""
        validator, before = self._validator, self.transactions
        finder = RequestFinder([] if request is None else list(self._read(request)), validator.matching)
        supplied = Supplied(checked_context(context or {}, OneGuide(validator)), None, finder)
        for transaction in self._read(data):
            self._count(transaction, supplied)
        return self.transactions - before

    def add_examples(self) -> None:
        for example in self.guide.examples:
            self.add(example.edi, example.context, request_of(example, self.guide))

    @property
    def applied(self) -> int:
        return sum(bool(rule.applied) for rule in self.rules.values())

    def by_status(self) -> dict[Status, list[RuleCoverage]]:
        return {status: [rule for rule in self.rules.values() if rule.status == status] for status in get_args(Status)}

    def to_dict(self) -> dict[str, Any]:
        counts = Counter(rule.status for rule in self.rules.values())
        return {
            "guide": self.guide.id,
            "version": self.guide.version,
            "transactions": self.transactions,
            "summary": {status: counts[status] for status in get_args(Status)},
            "rules": [rule.to_dict() for rule in self.rules.values()],
        }

    def _read(self, data: X12Input) -> Iterator[Transaction]:
        standard = self.guide.standard
        events = read(data, {standard.id: standard})
        return (event for event in events if isinstance(event, Transaction) and event.set_id == standard.id)

    def _count(self, transaction: Transaction, supplied: Supplied) -> None:
        run, _ = self._validator.run(transaction, supplied)
        _, findings, unchecked = self._validator.describer.verdict(run)
        run.memo.clear()
        in_play: set[str] = set()
        needs: dict[str, set[str]] = defaultdict(set)
        for rule, applies in self._occasions_in(run):
            if applies is True:
                in_play.add(rule)
            elif isinstance(applies, Unknown) and applies.needs:
                needs[rule].update(applies.needs)
        for entry in unchecked:
            needs[entry.rule].add(entry.needs)
        # A rule that asks about a faulty value, or a row that does not exist, is silent: it has not been tested.
        undecided = {rule for _, rule, _ in run.unchecked}
        failed = {finding.rule for finding in findings} & self.rules.keys()
        self.transactions += 1
        for rule in (in_play - undecided) | failed:
            self.rules[rule].applied += 1
            self.rules[rule].failed += rule in failed
        for rule in needs.keys() & self.rules.keys():
            self.rules[rule].unchecked += 1
            self.rules[rule].needs |= needs[rule]

    def _occasions_in(self, run: Run) -> Iterator[tuple[str, Truth]]:
        """Each rule, wherever it could be judged, and whether it applies there."""
        for node, instances in run.instances.items():
            for rule, element, applies in self._triggers.get(node, ()):
                yield from ((rule, applies(at, run)) for at in instances if _is_judged(at, element))


def _is_judged(at: Instance, element: str | None) -> bool:
    return not at.is_void and (element is None or bool(value_reader(element)(at)))


def _occasions(rule: Rule, scope: Scope) -> list[e.Condition | None]:
    """The conditions under which the rule asks for something."""
    if rule.usages:
        return [condition for word, condition in rule.usages if word != "optional"]
    if not (rule.assertion and rule.assertion.needs_value) or scope.element:
        return [rule.guard]
    return [e.junction("and", [e.AnyValue(rule.assertion.focus, e.Sent()), *filter(None, [rule.guard])])]


def _needed_element(rule: Rule, scope: Scope) -> str | None:
    """What must be sent for a rule under an element to be judged: the element, or for a usage its composite."""
    if not scope.element:
        return None
    whole, is_component, _ = scope.element.reference.partition("-")
    return (whole if is_component else None) if rule.usages else scope.element.reference
