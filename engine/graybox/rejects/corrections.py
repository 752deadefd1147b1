"""Validate a drafted reject and correct it, so that a `reject draft` need not repeat the rules for responses."""

from graybox.evaluator import Supplied, Validator
from graybox.findings import Kind
from graybox.rejects.builder import DraftSegment
from graybox.tree import Fault, Instance
from graybox.x12 import Transaction


def corrected(
    draft: list[DraftSegment], request: Transaction, validator: Validator, supplied: Supplied, other_code: str
) -> list[DraftSegment]:
    """A code that the guide refuses becomes `other_code`, and what was copied but is not allowed is left out.

    An explanation is cut to fit its element.
    """
    run, segments = validator.run(_as_transaction(draft, request, validator.guide.standard.id), supplied)
    drafted_by_instance = dict(zip(segments[1:-1], draft, strict=True))
    unwanted: set[Instance] = set()
    for fault in run.faults:
        if fault.is_withdrawn or fault.missing or not (drafted := drafted_by_instance.get(fault.at)):
            continue
        position = int(fault.element.partition("-")[0][-2:]) if fault.element else 0
        if position == drafted.code_at:
            drafted.values[position] = other_code
        elif position == drafted.text_at and fault.kind is Kind.TOO_LONG and fault.at.node:
            longest = fault.at.node.table.elements[position - 1].max_length
            drafted.values[position] = drafted.values[position][:longest].rstrip()
        elif not drafted.is_copy or fault.severity != "error":
            continue
        elif position > (defined := len(validator.guide.standard.segments[drafted.values[0]].elements)):
            del drafted.values[defined + 1 :]
        elif not position and fault.kind in (Kind.NOT_USED, Kind.REPEATED):
            unwanted.add(fault.at)
        elif 0 < position < len(drafted.values) and _can_be_left_out(fault, position):
            drafted.values[position] = ""
    return _without_repeated_reasons(
        [drafted for at, drafted in drafted_by_instance.items() if not _lies_in(at, unwanted)]
    )


def _as_transaction(draft: list[DraftSegment], request: Transaction, set_id: str) -> Transaction:
    marks = request.delimiters
    segments = [["ST", set_id, "0001"], *(one.values for one in draft), ["SE", str(len(draft) + 2), "0001"]]
    text = marks.terminator.join(marks.element.join(values) for values in segments)
    return Transaction(text, 0, 1, marks, None, None, set_id, "0001", [])


def _can_be_left_out(fault: Fault, position: int) -> bool:
    """Whether blanking the faulty element leaves the segment valid."""
    if fault.kind is Kind.NOT_USED:
        return True
    node = fault.at.node
    if not (node and (element := node.elements.get(fault.element or ""))):
        return False
    is_required = any(word == "required" for rule in element.rules for word, _ in rule.usages)
    return not is_required and not any(position in note.positions for note in node.table.syntax_notes)


def _lies_in(segment: Instance | None, loops: set[Instance]) -> bool:
    while segment and segment not in loops:
        segment = segment.parent
    return segment is not None


def _without_repeated_reasons(draft: list[DraftSegment]) -> list[DraftSegment]:
    """Two neighbouring reasons can become alike once their codes are replaced."""
    kept: list[DraftSegment] = []
    given: set[tuple[str, ...]] = set()
    for drafted in draft:
        if drafted.code_at is None:
            given.clear()
        if tuple(drafted.values) not in given:
            kept.append(drafted)
            given.add(tuple(drafted.values))
    return kept
