"""Put one finding for each slip in place of the findings that it caused."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from graybox.evaluator.describing import Verdict
from graybox.evaluator.slips.repair import Repair, Segment
from graybox.evaluator.slips.structure import any_opening
from graybox.evaluator.slips.trial import rewritten
from graybox.evaluator.validator import Validator
from graybox.findings import Excerpt, Finding, Kind
from graybox.tree import Fault, Instance
from graybox.x12 import Transaction, same_number


class Slip(NamedTuple):
    repairs: list[Repair]
    """More than one only if several opening segments would do."""
    symptoms: list[Finding]
    added: int
    """How many segments the repair adds to the count."""
    is_whole: bool
    """The repair holds the whole transaction, and not an excerpt."""


def reported(
    slips: list[Slip], transaction: Transaction, sent: list[list[str]], verdict: Verdict, validator: Validator
) -> Verdict:
    keys, findings, unchecked = verdict
    lines = transaction.lines()
    _add_readers_symptoms(slips, transaction, len(sent))
    replacing: dict[int, list[Finding]] = {}
    for slip in slips:
        errors = [symptom for symptom in slip.symptoms if symptom.severity == "error"]
        if len(errors) == 1 and slip.repairs[0].placed:
            replacing[id(errors[0])] = [_advised(errors[0], slip)]
            continue
        repair = slip.repairs[0]
        tree = validator.arrange(rewritten(transaction, map(_known_values, repair.segments)))
        if slip.is_whole:
            keys = {**keys, **validator.describer.keys(tree[0].above(1))}
        finding = _finding(slip, tree[repair.segments.index(repair.subject)], sent, lines, validator)
        replacing |= {id(symptom): [] for symptom in slip.symptoms}
        replacing.setdefault(0, []).append(finding)
    kept = [each for finding in findings for each in replacing.get(id(finding), (finding,))]
    return keys, tuple(sorted(kept + replacing.get(0, []), key=lambda one: _order(one, len(sent)))), unchecked


def _add_readers_symptoms(slips: list[Slip], transaction: Transaction, length: int) -> None:
    """A segment that is lost, or is joined to another, also upsets the reader's checks."""
    adding = [slip for slip in slips if slip.added]
    if not adding:
        return
    cut_at = {one.repairs[0].subject.position: one for one in adding if one.repairs[0].kind is Kind.TERMINATOR_MISSING}
    # SE01 may or may not count an opening segment that was left out.
    fewest = length + (sum(slip.added for slip in cut_at.values()) or 1)
    counts = range(fewest, length + sum(slip.added for slip in adding) + 1)
    for fault in transaction.faults:
        if fault.kind is Kind.COUNT_WRONG and any(same_number(fault.value or "", count) for count in counts):
            next(iter(cut_at.values()), adding[0]).symptoms.append(fault)
        elif fault.kind is Kind.TRAILER_MISSING and cut_at:
            if (last := cut_at[max(cut_at)]).repairs[0].segments[-1].values[0] == "SE":
                last.symptoms.append(fault)
        elif fault.kind is Kind.LINE_BREAK and fault.position in cut_at:
            cut_at[fault.position].symptoms.append(fault)


def _advised(error: Finding, slip: Slip) -> Finding:
    """A lone error stays what it is, and gains the advice."""
    repair = slip.repairs[0]
    advice = any_opening(slip.repairs) if repair.subject.stands_in_for else repair.expected
    if error.kind is Kind.REPEATED:  # more likely sent twice than meant for another loop
        return error
    return replace(error, expected=f"{error.expected} {advice}" if error.kind is Kind.NOT_USED else advice)


def _finding(slip: Slip, at: Instance, sent: list[list[str]], lines: Sequence[int], validator: Validator) -> Finding:
    repair, symptoms = slip.repairs[0], slip.symptoms
    position, loop = repair.subject.position, repair.subject.stands_in_for
    errors = [symptom for symptom in symptoms if symptom.severity == "error"]
    fault = Fault(repair.kind, repair.kind.value, at, repair.found, repair.expected, repair.element, repair.value)
    if loop and len(slip.repairs) == 1:
        fault.at, fault.missing = at.above(1), loop
    finding = validator.describer.finding(fault, [lines[position - 1]])
    own = [error for error in errors if error.position == position]
    cause = next((error for error in errors if error._place == finding._place), None)
    if loop and not fault.missing:
        finding = replace(
            (own or errors)[0], kind=repair.kind, element=None, value=None, expected=any_opening(slip.repairs)
        )
        position = finding._position or position
    elif not loop:
        finding = replace(
            finding, position=position, _excerpt=Excerpt(tuple(sent[position - 1]), at.delimiters.element)
        )
    breaks_x12 = not errors or any(error.layer == "x12" for error in errors)
    located = finding if slip.is_whole else own[0] if own and not loop else None  # an excerpt misnumbers its loops
    return replace(
        finding,
        layer="x12" if breaks_x12 else "guide",
        rule=finding.kind.value if breaks_x12 else (cause or (own or errors)[0]).rule,
        reject_code=cause.reject_code if cause and cause.kind is Kind.MISSING else finding.reject_code,
        loop=located.loop if located else None,
        _loop_keys=located._loop_keys if located else None,
        _position=position,
        _ack=None,
        _symptoms=tuple(symptoms),
    )


def _known_values(segment: Segment) -> list[str]:
    if loop := segment.stands_in_for:
        return [value if value in (loop.id, loop.qualifier) else "" for value in segment.values]
    return segment.values


def _order(finding: Finding, length: int) -> int:
    if finding._position is not None:
        return finding._position
    return -1 if finding.segment == "ST" else finding.position or length + 1
