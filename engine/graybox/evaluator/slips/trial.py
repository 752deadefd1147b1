"""The findings on a repaired copy of a transaction, in a form that can be compared with those on another."""

from collections.abc import Hashable, Iterable
from dataclasses import replace

from graybox.evaluator.slips.lookup import has_no_place
from graybox.evaluator.slips.repair import Repair, Segment
from graybox.findings import Finding, Kind
from graybox.x12 import Transaction


def identity(finding: Finding, position: int) -> Hashable:
    """The same for one fault before and after a repair. `position` is that of its segment or loop, as sent."""
    return position, finding.segment, finding.qualifier, finding.element, finding.kind, finding.rule


def rewritten(transaction: Transaction, segments: Iterable[list[str]]) -> Transaction:
    marks = transaction.delimiters
    texts = list(map(marks.element.join, segments))
    is_cut = transaction.is_cut and not texts[-1].startswith(f"SE{marks.element}")
    return replace(transaction, text=marks.terminator.join(texts), faults=(), is_cut=is_cut)


def is_about_structure(finding: Finding) -> bool:
    """About a whole segment, and not one of its values."""
    return finding.element is None or has_no_place(finding)


class Trial:
    def __init__(self, segments: list[Segment], findings: Iterable[Finding]) -> None:
        self.segments = segments
        self.findings: dict[Hashable, Finding] = {}
        self.errors: set[Hashable] = set()
        self.errors_on: dict[Segment, list[Finding]] = {}
        self.missing: set[str] = set()
        """The labels of the segments that the guide misses."""
        for finding in findings:
            segment = segments[finding._position - 1] if finding._position else None
            if segment and segment.stands_in_for and finding.position and finding.element:
                continue
            if finding.segment in ("ST", "SE"):  # no repair changes these
                continue
            position = segment.position * (-1 if segment.stands_in_for else 1) if segment else 0
            self.findings[key := identity(finding, position)] = finding
            if finding.kind is Kind.MISSING and not finding.element:
                self.missing.add("*".join(filter(None, (finding.segment, finding.qualifier))))
            if finding.severity == "error":
                self.errors.add(key)
                if segment and finding.position and finding._excerpt:
                    self.errors_on.setdefault(segment, []).append(finding)

    def is_clean(self, repair: Repair) -> bool:
        """Whether the segments that the repair is about are as they should be after it."""
        placing = (error for segment in repair.placed for error in self.errors_on.get(segment, ()))
        return not any(map(self.errors_on.__contains__, repair.rewritten)) and not any(map(is_about_structure, placing))
