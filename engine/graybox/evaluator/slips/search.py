"""Try likely repairs on the segments that drew errors, and keep those that clear the errors."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from graybox.evaluator.describing import Verdict
from graybox.evaluator.slips.elements import edits
from graybox.evaluator.slips.excerpts import Excerpts
from graybox.evaluator.slips.lookup import Lookup, has_no_place
from graybox.evaluator.slips.repair import Repair, Segment
from graybox.evaluator.slips.reporting import Slip, reported
from graybox.evaluator.slips.structure import structure_repairs
from graybox.evaluator.slips.terminators import Cut, cuts_in, terminator_repairs
from graybox.evaluator.slips.trial import Trial, identity, is_about_structure, rewritten
from graybox.evaluator.validator import Validator
from graybox.findings import Finding, Kind
from graybox.x12 import Transaction, is_digits, value_at

# The work that trials may do is counted in segments judged.
_MOST_TRIALS = 30
"""For a short transaction, whose every trial judges all of it."""
_BASE_ALLOWANCE = 20_000
"""For a long transaction, on top of twice its length."""
_CREDIT = 10_000
"""What one call may waste, on top of the length of each transaction searched."""
_FEW_ERRORS = 2
"""A search is wasted if it finds no slip, or leaves more errors than this."""
_TRIALS_WITHOUT_CREDIT = 2
_MOST_FINDINGS_WITHOUT_CREDIT = 10
"""So few trials would hardly explain more."""
_COST_OF_PROPOSING = 4
"""Listing the repairs for a segment takes about as long as judging so many segments."""

_READERS_SYMPTOMS = (Kind.COUNT_WRONG, Kind.TRAILER_MISSING, Kind.LINE_BREAK)
_LATER_SUSPECTS = 2


class SlipFinder:
    """Serves one call. `judge` gives the verdict on a repaired copy, and must record nothing in a history."""

    def __init__(self, validator: Validator, judge: Callable[[Transaction], Verdict]) -> None:
        self._validator = validator
        self._judge = judge
        self._lookup = Lookup.of(validator.guide)
        self._credit = _CREDIT

    def explained(self, transaction: Transaction, verdict: Verdict) -> Verdict:
        """The verdict, with one finding for each slip in place of those that it caused."""
        if not self._may_have_a_slip(transaction, verdict[1]):
            return verdict
        if self._credit <= 0 and len(verdict[1]) > _MOST_FINDINGS_WITHOUT_CREDIT:
            return verdict
        sent = transaction.segments()
        trials = _MOST_TRIALS if self._credit > 0 else _TRIALS_WITHOUT_CREDIT
        allowance = min(trials * len(sent), _BASE_ALLOWANCE + 2 * len(sent))
        search = _Search(transaction, sent, verdict[1], self._lookup, self._judge, allowance)
        slips = search.slips()
        wasted = 0 if slips and search.errors_left <= _FEW_ERRORS else allowance - search.allowance
        self._credit = min(self._credit + len(sent) - wasted, _CREDIT)
        return reported(slips, transaction, sent, verdict, self._validator) if slips else verdict

    def _may_have_a_slip(self, transaction: Transaction, findings: tuple[Finding, ...]) -> bool:
        """Tells from the findings alone, so that ordinary faults cost no search."""
        errors = [finding for finding in findings if finding.severity == "error"]
        if not errors or any(error.kind is Kind.LIMIT_EXCEEDED for error in errors):
            return False
        if any(fault.kind in _READERS_SYMPTOMS for fault in transaction.faults):
            return True
        if len(errors) == 1:
            (error,) = errors
            is_sent_twice = error.kind is Kind.REPEATED
            return error.kind is Kind.TOO_MANY_ELEMENTS or (not is_sent_twice and self._lookup.is_misplaced(error))
        lacks_a_segment = any(error.position is None for error in errors)
        return any(error.position and (error.element or lacks_a_segment or has_no_place(error)) for error in errors)


class _Outcome(NamedTuple):
    repair: Repair
    trial: Trial
    gain: int
    """Errors cleared, less errors that are new."""
    is_complete: bool
    """No other repair could do better."""


class _Search:
    """Repairs add up: each is tried on the segments as those before it left them."""

    def __init__(
        self,
        transaction: Transaction,
        sent: list[list[str]],
        findings: tuple[Finding, ...],
        lookup: Lookup,
        judge: Callable[[Transaction], Verdict],
        allowance: int,
    ) -> None:
        self._transaction, self._lookup, self._judge = transaction, lookup, judge
        self._sent = sent
        self._excerpts = Excerpts(sent, lookup.depths)
        self.allowance = allowance
        self._findings = [finding for finding in findings if finding._position is not None]
        self._unexplained = {identity(finding, finding._position or 0): finding for finding in self._findings}
        self._slips: list[Slip] = []
        self._has_trailer = sent[-1][0] == "SE"
        declared = value_at(sent[-1], 1)[:10]
        self._shortfall = int(declared) - len(sent) if self._has_trailer and is_digits(declared) else 0
        """How many more segments SE01 counts than have been found."""

    @property
    def errors_left(self) -> int:
        return sum(finding.severity == "error" for finding in self._unexplained.values())

    def slips(self) -> list[Slip]:
        suspects = {error.position for error in self._findings if error.position and error.severity == "error"}
        cuts = self._cuts(suspects)
        for positions in self._excerpts.grouped(sorted(suspects | cuts.keys())):
            if self.allowance <= 0:
                break
            segments = self._excerpts.around(positions)
            trial = Trial(segments, self._findings) if self._excerpts.is_whole else self._tried(segments)
            by_position = {segment.position: segment for segment in segments}
            for position in filter(cuts.__contains__, positions):
                trial = self._mended(trial, self._terminator_repairs(trial, by_position[position], cuts[position]))
            in_order = [by_position[position] for position in positions]
            for index, segment in enumerate(in_order):
                trial = self._mended_near(trial, segment, in_order[index + 1 : index + 1 + _LATER_SUSPECTS])
        return self._slips

    def _mended_near(self, trial: Trial, segment: Segment, later: list[Segment]) -> Trial:
        """One segment out of place can draw errors on several, and the best repair may start from any of them."""
        while True:
            rivals = later if any(map(has_no_place, trial.errors_on.get(segment, ()))) else []
            repairs = chain.from_iterable(self._other_repairs(trial, suspect) for suspect in (segment, *rivals))
            before, trial = trial, self._mended(trial, repairs)
            if trial is before:
                return trial

    def _cuts(self, suspects: set[int]) -> dict[int, list[Cut]]:
        """Two segments may make a valid one, so if any seem to be lacking, all are looked at."""
        ids = self._lookup.body_ids if self._has_trailer else (*self._lookup.body_ids, "SE")
        broken = {fault.position or 0 for fault in self._transaction.faults if fault.kind is Kind.LINE_BREAK}
        positions = range(len(self._sent) + 1) if self._shortfall > 0 else {*suspects, *broken, len(self._sent)}
        return {at: cuts for at in positions if at > 1 and (cuts := cuts_in(self._sent[at - 1], ids))}

    @cached_property
    def _texts(self) -> list[str]:
        marks = self._transaction.delimiters
        return [text for text in self._transaction.text.split(marks.terminator) if text.strip(marks.filler)]

    def _terminator_repairs(self, trial: Trial, segment: Segment, cuts: list[Cut]) -> Iterator[list[Repair]]:
        index, text = trial.segments.index(segment), self._texts[segment.position - 1]
        marks = self._transaction.delimiters
        return _singly(terminator_repairs(trial.segments, index, cuts, text, marks, self._lookup))

    def _other_repairs(self, trial: Trial, segment: Segment) -> Iterator[list[Repair]]:
        """The likeliest first. Those in one list are equally likely."""
        errors = trial.errors_on.get(segment, ())
        if self.allowance <= 0 or not any(identity(error, segment.position) in self._unexplained for error in errors):
            return
        self.allowance -= _COST_OF_PROPOSING
        segments, lookup, marks = trial.segments, self._lookup, self._transaction.delimiters
        index = segments.index(segment)
        if len(trial.errors) > 1 and any(error.element for error in errors):
            lacking = {error.element for error in errors if not error.value}
            yield from ([edit.applied(segments, index)] for edit in edits(segment.values, lacking, marks, lookup))
        yield from structure_repairs(trial, index, marks, lookup)

    def _mended(self, before: Trial, repairs: Iterable[list[Repair]]) -> Trial:
        """With the best of the repairs, if any will do."""
        best: list[_Outcome] = []
        for alternatives in repairs:
            outcomes = [outcome for repair in alternatives if (outcome := self._outcome(before, repair))]
            if outcomes and (gain := max(outcome.gain for outcome in outcomes)) > (best[0].gain if best else 0):
                best = [outcome for outcome in outcomes if outcome.gain == gain]
            if self.allowance <= 0 or (best and best[0].is_complete):
                break
        if not best:
            return before
        after = best[0].trial
        cleared = [key for key in before.findings if key not in after.findings and key in self._unexplained]
        added = len(after.segments) - len(before.segments)
        self._shortfall -= added
        symptoms = [self._unexplained.pop(key) for key in cleared]
        self._slips.append(Slip([outcome.repair for outcome in best], symptoms, added, self._excerpts.is_whole))
        return after

    def _outcome(self, before: Trial, repair: Repair) -> _Outcome | None:
        """None unless the repair clears errors, and brings few enough new ones to light."""
        if self.allowance <= 0:
            return None
        after = self._tried(repair.segments)
        cleared = [self._unexplained[key] for key in before.errors - after.errors if key in self._unexplained]
        new = len(after.errors - before.errors)
        mends_trailer = 0 < len(after.segments) - len(before.segments) <= self._shortfall or (
            after.segments[-1].values[0] == "SE" != before.segments[-1].values[0]
        )
        count, is_clean = len(cleared) + mends_trailer, after.is_clean(repair)
        if repair.kind is Kind.TERMINATOR_MISSING and (repair.is_evident or (cleared and mends_trailer)):
            # A segment that was swallowed may well have faults of its own.
            gain = count + repair.is_evident - new
            return _Outcome(repair, after, gain, is_clean and not new) if gain > 0 else None
        is_enough = count > 1 or any(map(has_no_place, cleared)) or repair.kind is Kind.TERMINATOR_MISSING
        if not (is_clean and is_enough and cleared and count > 2 * new):
            return None
        is_settled = not repair.placed or not any(is_about_structure(after.findings[key]) for key in after.errors)
        return _Outcome(repair, after, count - new, is_settled and not new)

    def _tried(self, segments: list[Segment]) -> Trial:
        self.allowance -= len(segments)
        _, findings, _ = self._judge(rewritten(self._transaction, (segment.values for segment in segments)))
        return Trial(segments, findings)


def _singly(repairs: Iterable[Repair]) -> Iterator[list[Repair]]:
    return ([repair] for repair in repairs)
