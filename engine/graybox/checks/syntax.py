"""Report what X12's own tables have against segments that have been placed."""

from collections.abc import Iterable

from graybox.checks.run import Fault, Run
from graybox.checks.tree import Instance
from graybox.findings import Kind
from graybox.guide.model import Guide
from graybox.x12.syntax import element_faults


def mark_envelope_faults(first: Instance, last: Instance, run: Run) -> None:
    """The reader has reported those of the ST and the SE."""
    for finding in run.transaction.faults:
        if finding.element and finding.position:
            run.mark_faulty(first if finding.position == 1 else last, finding.element)
        if finding.element == "ST02":  # the trailer only repeats it
            run.mark_faulty(last, "SE02")


def check_syntax(guide: Guide, segments: Iterable[Instance], run: Run) -> None:
    tables = guide.standard.segments
    unknown, bad_qualifiers = set(), {}
    for fault in run.faults:
        if fault.kind is Kind.SEGMENT_UNKNOWN:
            unknown.add(fault.at)
        bad_qualifiers[fault.at, fault.element] = fault
    for at in segments:
        if not (table := tables.get(at.values[0])) or at in unknown:
            continue
        wanted = at.node.wanted_elements if at.node else ()
        for element, kind, ack, value, found, expected in element_faults(at.values, table, at.delimiters, wanted):
            if earlier := bad_qualifiers.get((at, element)):  # that it is not even X12 is the better reason
                earlier.kind, earlier.rule, earlier.ack = kind, str(kind), ack
                earlier.found, earlier.expected = found, expected
            elif element not in at.faulty:
                run.report(Fault(kind, str(kind), at, found, expected, element, value, ack=ack))
