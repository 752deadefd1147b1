"""Report what X12's own tables have against segments that have been placed."""

from collections.abc import Iterable

from graybox.checks.run import Fault, Run
from graybox.checks.tree import Instance
from graybox.findings import AckCode, Kind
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
