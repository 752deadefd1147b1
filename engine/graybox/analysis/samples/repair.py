"""Mend a draft, finding by finding, without giving up what it was made to show."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from typing import NamedTuple

from graybox.analysis.samples.condition_goals import ConditionGoals
from graybox.analysis.samples.draft import Draft, Ways, in_order, is_attached, node_of, read
from graybox.analysis.samples.goals import Goal, in_turn, no_way, opposite
from graybox.analysis.samples.verdicts import Verdicts
from graybox.analysis.samples.violations import Check, checks_of, syntax_violation
from graybox.evaluator import Validator
from graybox.findings import Kind
from graybox.model import Node
from graybox.tree import Fault, Instance

Invariant = Callable[[], bool]
"""Something about the draft that no repair may undo."""

_MOST_ROUNDS = 10


class Flaws(NamedTuple):
    """What is wrong that should not be. Of two drafts, the one with the lesser is the better."""

    misses_its_rule: bool
    errors: int
    warnings: int
    in_request: int


FLAWLESS = Flaws(False, 0, 0, 0)


class Repairer:
    def __init__(self, validator: Validator) -> None:
        self.verdicts = Verdicts(validator)
        self.condition_goals = ConditionGoals(validator)
        self.checks: dict[str, list[Check]] = checks_of(self.condition_goals)
        self.judges_requests = False
        """Whether the guide describes requests too, so that a draft's request can be held to it."""
        self._syntax_violations = cache(self._syntax_violations_of)

    def repair(self, draft: Draft, invariants: Sequence[Invariant], keep: str | None = None) -> Flaws:
        """`keep` is the rule that is meant to be broken."""
        invariants = list(invariants)
        complaints: list[list[str]] = []
        stages: list[tuple[Flaws, int]] = []
        while True:
            found, reads_request = self.verdicts.of(draft)
            ours = [fault for fault in found if fault.rule != keep]
            theirs = self.verdicts.of_request(draft) if reads_request and self.judges_requests else []
            mark, complaint = draft.mark, [fault.rule for fault in (*ours, *theirs)]
            errors = sum(fault.severity == "error" for fault in ours)
            misses_its_rule = keep is not None and len(ours) == len(found)
            stages.append((Flaws(misses_its_rule, errors, len(ours) - errors, len(theirs)), mark))
            if complaint not in complaints and len(complaints) < _MOST_ROUNDS:  # or else it goes in a circle
                self._mend(draft, draft.root, ours, invariants)
                if draft.request and draft.mark == mark:
                    self._mend(draft, draft.request, theirs, invariants)
            complaints.append(complaint)
            if draft.mark == mark:
                flaws, best = min(stages)  # a repair may have made things worse
                draft.back_to(best)
                return flaws

    def _mend(self, draft: Draft, root: Instance, faults: list[Fault], invariants: list[Invariant]) -> None:
        segments = [root, *in_order(root)] if faults else []
        # A guide's rule is mended everywhere at once, so one of its faults is enough.
        distinct = {fault.rule if fault.rule in self.checks else index: fault for index, fault in enumerate(faults)}
        for fault in distinct.values():
            at = segments[min(fault.at.position, len(segments) - 1)]
            for violation, where in self._violations(fault, at, segments):
                is_mended = _stays_mended(draft, violation, where)
                if not is_mended() and _settle_on(draft, self._ways_out(draft, violation, where), invariants):
                    invariants.append(is_mended)

    def _violations(self, fault: Fault, at: Instance, segments: list[Instance]) -> Iterator[tuple[Goal, Instance]]:
        """What may lie behind the fault, each with the segment to judge it at."""
        if checks := self.checks.get(fault.rule):
            homes: dict[Node | None, list[Instance]] = {}
            for segment in segments:
                homes.setdefault(segment.node, []).append(segment)
            for check in checks:
                yield from (
                    (violation, home) for home in homes.get(check.home.node, ()) for violation in check.violations
                )
        elif fault.element in node_of(at).table.by_reference and fault.element:
            is_sent = self.condition_goals.element(fault.element)
            if fault.kind is Kind.NOT_USED:
                yield is_sent, at
            elif fault.kind in (Kind.MISSING, Kind.SYNTAX_NOTE):
                yield from ((violation, at) for violation in self._syntax_violations(node_of(at)))
                if "-" in fault.element or node_of(at).table.by_reference[fault.element].mandatory:
                    yield opposite(is_sent), at
            else:
                yield self.condition_goals.element(fault.element, read(at, fault.element).__eq__), at
        elif at.parent and fault.kind is not Kind.MISSING:
            yield Goal(lambda _, segment: is_attached(segment), no_way), at

    def _ways_out(self, draft: Draft, violation: Goal, at: Instance) -> Ways:
        """Each edit comes with what X12 then wants in the segment, such as the other half of a pair."""
        mark = draft.mark
        notes = list(zip(node_of(at).table.syntax_notes, self._syntax_violations(node_of(at)), strict=True))
        for _ in violation.attempts(draft, at, False):
            if violation.holds(draft, at) is not True:
                tasks = [partial(goal.ways, draft, at, False) for note, goal in notes if note.offender(at.values)]
                yield from (None for _ in in_turn(tasks) if violation.holds(draft, at) is not True)
            if draft.is_spent:
                break
        draft.back_to(mark)
        if at.parent and not node_of(at).slot.mandatory:
            yield from draft.removing(at)

    def _syntax_violations_of(self, node: Node) -> list[Goal]:
        return [syntax_violation(note, node, self.condition_goals) for note in node.table.syntax_notes]


def _settle_on(draft: Draft, ways: Ways, invariants: Sequence[Invariant]) -> bool:
    """Keep the first of the ways that leaves all the invariants met, if any does."""
    draft.renew_effort()
    likeliest_to_fail = list(invariants)

    def are_met() -> bool:
        for index, invariant in enumerate(likeliest_to_fail):
            if not invariant():
                likeliest_to_fail.insert(0, likeliest_to_fail.pop(index))
                return False
        return True

    return any(are_met() for _ in ways)


def keeps(draft: Draft, goal: Goal, at: Instance) -> Invariant:
    return lambda: is_attached(at) and goal.holds(draft, at) is True


def _stays_mended(draft: Draft, violation: Goal, at: Instance) -> Invariant:
    return lambda: not is_attached(at) or violation.holds(draft, at) is not True
