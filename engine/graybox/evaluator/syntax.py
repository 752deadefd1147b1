"""Report what X12's own tables have against segments that have been placed."""

import re
from collections.abc import Iterable, Iterator

from graybox.evaluator.run import Run
from graybox.findings import Kind, quoted
from graybox.model import Guide, Node
from graybox.tree import Fault, Instance
from graybox.x12 import SegmentTable, element_faults, lower_case_codes


def mark_envelope_faults(first: Instance, last: Instance, run: Run) -> None:
    """The reader has reported those of the ST and the SE."""
    for finding in run.transaction.faults:
        if finding.severity != "error":
            continue
        if finding.element and finding.position:
            run.mark_faulty(first if finding.position == 1 else last, finding.element)
        if finding.element == "ST02":  # the trailer only repeats it
            run.mark_faulty(last, "SE02")


def check_syntax(guide: Guide, segments: Iterable[Instance], run: Run) -> None:
    if run.is_full_of_x12_errors:
        return
    tables = guide.standard.segments
    unknown, bad_qualifiers = set(), {}
    for fault in run.faults:
        if fault.kind is Kind.SEGMENT_UNKNOWN:
            unknown.add(fault.at)
        bad_qualifiers[fault.at, fault.element] = fault
    for at in segments:
        if run.is_full and run.is_done_counting and run.is_full_of_x12_errors:
            return
        if not (table := tables.get(at.values[0])) or at in unknown:
            continue
        for fault in _faults(at, table):
            earlier = bad_qualifiers.get((at, fault.element))
            if earlier and not earlier.is_waived:
                if fault.ack:  # that it is not even X12 is the better reason
                    earlier.kind, earlier.rule, earlier.ack = fault.kind, fault.rule, fault.ack
                    earlier.found, earlier.expected = fault.found, fault.expected
            elif fault.element not in at.faulty or at.node is None:  # or its bad qualifier was past the cap
                run.report(fault)
        if at.node and not "".join(at.values).isupper():
            _warn_of_lower_case(at, at.node, at.node.table, run)


def _faults(at: Instance, shared: SegmentTable) -> Iterator[Fault]:
    """By the table of the segment's place. What only that table refuses is the guide's demand, and not X12's."""
    node = at.node
    table, wanted = (node.table, node.wanted_elements) if node else (shared, [])
    faults = of_x12 = element_faults(at.values, table, at.delimiters, wanted)
    if faults and table is not shared:
        of_x12 = element_faults(at.values, shared, at.delimiters, wanted)
    for element, kind, ack, value, found, expected in faults:
        if ack and (faults is of_x12 or any(fault.reference == element for fault in of_x12)):
            yield Fault(kind, str(kind), at, found, expected, element, value, ack=ack)
        elif node:
            rule = f"{node.place}/{element}:{'usage' if kind in (Kind.NOT_USED, Kind.MISSING) else 'attributes'}"
            yield Fault(kind, rule, at, found, re.sub("^X12 ", "This guide ", expected), element, value)


def _warn_of_lower_case(at: Instance, node: Node, table: SegmentTable, run: Run) -> None:
    """Where the guide lists the codes, it decides."""
    for reference, value in lower_case_codes(at.values, table, at.delimiters):
        element = node.elements.get(reference)
        if not (element and element.codes.entries) and value != node.qualifier:
            kind, found = Kind.LOWER_CASE_CODE, f"{quoted(value)} has lower-case letters."
            expected = f"Send {quoted(value.upper())}; other translators may refuse a code that is not in capitals."
            run.report(Fault(kind, str(kind), at, found, expected, reference, value, severity="warning"))
