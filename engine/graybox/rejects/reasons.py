"""Turn findings into the reasons that a reject gives."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from graybox.findings import Finding, Kind
from graybox.model import Guide

_MOST_REASONS = 20
_LONGEST_TEXT = 80
_NOT_PLAIN = re.compile("[^A-Z0-9]+")
_WORDING = {
    Kind.MISSING: "missing",
    Kind.NOT_USED: "not allowed",
    Kind.REPEATED: "repeated",
    Kind.SEGMENT_OUT_OF_ORDER: "out of order",
    Kind.TOO_LONG: "too long",
    Kind.TOO_SHORT: "too short",
    Kind.TERMINATOR_MISSING: "lacks terminator",
    Kind.SEPARATOR_IN_VALUE: "contains separator",
    Kind.ELEMENT_MISPLACED: "in wrong position",
}


class Reason(NamedTuple):
    code: str
    text: str


class Reasons:
    """`other` is the guide's code for a fault that no other code fits."""

    def __init__(self, guide: Guide) -> None:
        defaults = guide.root.reject_codes
        self.other = next(default.code.text for default in defaults if not default.if_missing)
        self._general = {default.code.text for default in defaults}

    def of(self, finding: Finding) -> Reason | None:
        """None for a warning, unless its rule gives a code."""
        code = finding.reject_code or self.other if finding.severity == "error" else finding._warning_code
        return Reason(code, _text(finding)) if code else None

    def distinct(self, reasons: Iterable[Reason]) -> list[Reason]:
        """A specific code is given once. A catch-all code, such as A13, is given once for each different text."""
        found: dict[object, Reason] = {}
        for reason in reasons:
            found.setdefault(reason if reason.code in self._general else reason.code, reason)
        return list(found.values())[:_MOST_REASONS]


def plain_text(text: str) -> str:
    """Capitals, digits and spaces, which any partner's translator takes."""
    return _NOT_PLAIN.sub(" ", text.upper()).strip()[:_LONGEST_TEXT].rstrip()


def _text(finding: Finding) -> str:
    """Never the finding's message, which may quote a reference table that the partner must not see."""
    label = [finding.segment, finding.qualifier, finding.element] if finding.qualifier else [finding.element]
    place = " ".join(filter(None, label)) or finding.segment or "transaction"
    if finding.kind is Kind.RULE_BROKEN and ":" not in finding.rule:
        return plain_text(f"{place} breaks rule {finding.rule}")
    return plain_text(f"{place} {_WORDING.get(finding.kind, 'invalid')} {finding.name or ''}")
