"""What the inspector shows of a file: its transactions, invalid ones first, with each finding in its place."""

from dataclasses import dataclass, field
from functools import lru_cache

from graybox import Finding, Report, TransactionResult
from graybox.model import Scope
from graybox.validation import Validator, rolled_up
from graybox.x12 import Transaction, read
from graybox_guides.documents.anchors import anchor
from graybox_guides.documents.annotating import AnnotatedSegment, annotate

PAGE_SIZE = 25
MOST_SEGMENTS = 400
MOST_FINDINGS = 200


@dataclass
class Row:
    """A segment with its findings, each with the anchor of its rule and a remark on any repeats.

    A row without a segment is for missing ones.
    """

    segment: AnnotatedSegment | None
    findings: list[tuple[Finding, str, str]] = field(default_factory=list)

    @property
    def faulty(self) -> set[str | None]:
        return {finding.element for finding, *_ in self.findings}


@dataclass
class Inspected:
    result: TransactionResult
    rows: list[Row]
    left_out: int


def inspected(report: Report, text: str, validator: Validator, page: int) -> list[Inspected]:
    """`page` counts from 0."""
    transactions = (event for event in read(text, {}) if isinstance(event, Transaction))
    pairs = sorted(
        zip(report.transactions, transactions, strict=True), key=lambda pair: (pair[0].valid, not pair[0].findings)
    )
    return [inspect(*pair, validator) for pair in pairs[page * PAGE_SIZE : (page + 1) * PAGE_SIZE]]


def inspect(result: TransactionResult, transaction: Transaction, validator: Validator) -> Inspected:
    anchors = _rule_anchors(validator)
    rows = [Row(None), *map(Row, annotate(transaction, validator))]
    for entry in rolled_up(result.findings)[:MOST_FINDINGS]:
        finding = entry.finding
        place = finding._place or ""
        link = anchor(place, finding.rule) if anchor(place, finding.rule) in anchors else anchor(place)
        position = finding.position or 0
        rows[position if position < len(rows) else 0].findings.append((finding, link, entry.remark))
    shown = [row for number, row in enumerate(rows) if row.findings or 0 < number <= MOST_SEGMENTS]
    return Inspected(result, shown, len(rows) - 1 - sum(row.segment is not None for row in shown))


@lru_cache(maxsize=4)
def _rule_anchors(validator: Validator) -> set[str]:
    return {anchor(scope.place, rule.id) for scope in Scope.of(validator.guide).places() for rule in scope.rules}
