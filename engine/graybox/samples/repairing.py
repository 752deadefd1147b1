"""Mend a draft, finding by finding, without giving up what it was made to show."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from graybox.checks.run import Fault
from graybox.checks.tree import Instance
from graybox.checks.validator import Validator
from graybox.findings import Kind
from graybox.guide.model import Node
from graybox.samples.aims import Aim, no_way, opposite
from graybox.samples.breaches import Check, checks_of, syntax_breach
from graybox.samples.draft import Draft, Ways, in_order, is_attached, node_of, read
from graybox.samples.steering import Steering
from graybox.samples.writing import as_transaction, transaction_text

Goal = Callable[[], bool]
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
        self._validator = validator
        self.steering = Steering(validator)
        self.checks: dict[str, list[Check]] = checks_of(self.steering)
        self.judges_requests = False
        """Whether the guide describes requests too, so that a draft's request can be held to it."""
        self._syntax_breaches = cache(self._syntax_breaches_of)

    def faults(self, draft: Draft, root: Instance, request: Instance | None) -> tuple[list[Fault], bool]:
        """Also tells whether a rule went unchecked for lack of the request."""
        transaction = as_transaction(transaction_text(root), draft.guide.standard)
        run, _ = self._validator.run(transaction, draft.supplied(request))
        lacks_request = any("request" in unknown.needs for _, _, unknown in run.unchecked)
        return [fault for fault in run.faults if not fault.is_withdrawn], lacks_request

    def repair(self, draft: Draft, goals: Sequence[Goal], keep: str | None = None) -> Flaws:
        """`keep` is the rule that is meant to be broken."""
        goals, rounds = list(goals), 0
        while True:
            found, lacks_request = self.faults(draft, draft.root, None)
            theirs: list[Fault] = []
            if lacks_request and draft.request:
                found, _ = self.faults(draft, draft.root, draft.request)
                theirs = self.faults(draft, draft.request, None)[0] if self.judges_requests else []
            ours = [fault for fault in found if fault.rule != keep]
            mark, rounds = draft.mark, rounds + 1
            if rounds <= _MOST_ROUNDS:
                self._mend(draft, draft.root, ours, goals)
                if draft.request and draft.mark == mark:
                    self._mend(draft, draft.request, theirs, goals)
            if draft.mark == mark:
                errors = sum(fault.severity == "error" for fault in ours)
                return Flaws(keep is not None and len(ours) == len(found), errors, len(ours) - errors, len(theirs))

    def _mend(self, draft: Draft, root: Instance, faults: list[Fault], goals: list[Goal]) -> None:
        segments = [root, *in_order(root)] if faults else []
        for fault in faults:
            at = segments[min(fault.at.position, len(segments) - 1)]
            for breach, where in self._breaches(fault, at, segments):
                if is_attached(where) and breach.holds(draft, where) is True:
                    if settle_on(draft, self._ways_out(draft, breach, where), goals):
                        goals.append(_stays_mended(draft, breach, where))

    def _breaches(self, fault: Fault, at: Instance, segments: list[Instance]) -> Iterator[tuple[Aim, Instance]]:
        """What may lie behind the fault, each with the segment to judge it at."""
        if checks := self.checks.get(fault.rule):
            for check in checks:
                homes = [segment for segment in segments if segment.node is check.home.node]
                yield from ((breach, home) for home in homes for breach in check.breaches)
        elif fault.element in node_of(at).table.by_reference and fault.element:
            is_sent = self.steering.element(fault.element)
            if fault.kind is Kind.NOT_USED:
                yield is_sent, at
            elif fault.kind in (Kind.MISSING, Kind.SYNTAX_NOTE):
                yield from ((breach, at) for breach in self._syntax_breaches(node_of(at)))
                if "-" in fault.element or node_of(at).table.by_reference[fault.element].mandatory:
                    yield opposite(is_sent), at
            else:
                yield self.steering.element(fault.element, read(at, fault.element).__eq__), at
        elif at.parent and fault.kind is not Kind.MISSING:
            yield Aim(lambda _, segment: is_attached(segment), no_way), at

    @staticmethod
    def _ways_out(draft: Draft, breach: Aim, at: Instance) -> Ways:
        mark = draft.mark
        for _ in breach.attempts(draft, at, False):
            if breach.holds(draft, at) is not True:
                yield
            if draft.is_spent:
                break
        draft.back_to(mark)
        if at.parent and not node_of(at).slot.mandatory:
            yield from draft.removing(at)

    def _syntax_breaches_of(self, node: Node) -> list[Aim]:
        return [syntax_breach(note, node, self.steering) for note in node.table.syntax_notes]


def settle_on(draft: Draft, ways: Ways, goals: Sequence[Goal]) -> bool:
    """Keep the first of the ways that leaves all the goals met, if any does."""
    draft.renew_effort()
    return any(all(goal() for goal in goals) for _ in ways)


def keeps(draft: Draft, aim: Aim, at: Instance) -> Goal:
    return lambda: is_attached(at) and aim.holds(draft, at) is True


def _stays_mended(draft: Draft, breach: Aim, at: Instance) -> Goal:
    return lambda: not is_attached(at) or breach.holds(draft, at) is not True
