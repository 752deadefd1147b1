"""What Graybox says about a fault: where it is, what was found, what is wanted and which rule asks for it."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any, Literal, NamedTuple

Severity = Literal["error", "warning"]
Layer = Literal["x12", "guide"]

MAX_FINDINGS = 10_000
"""Kept for one transaction, and for the envelopes of one file."""

_LONGEST_QUOTE = 80
_LONGEST_VALUE = 256


class Kind(StrEnum):
    """Every kind of finding. An `x12` finding's kind is also its rule id. docs/findings.md explains each."""

    NOT_X12 = "not-x12"
    LIMIT_EXCEEDED = "limit-exceeded"
    TEXT_IGNORED = "text-ignored"
    ISA_LAYOUT = "isa-layout"
    DELIMITERS = "delimiters"
    ENVELOPE_VALUE = "envelope-value"
    OUTSIDE_ENVELOPE = "outside-envelope"
    TRAILER_MISSING = "trailer-missing"
    COUNT_WRONG = "count-wrong"
    CONTROL_NUMBERS_DIFFER = "control-numbers-differ"
    CONTROL_NUMBER_REPEATED = "control-number-repeated"
    TERMINATOR_MISSING = "terminator-missing"
    LINE_BREAK = "line-break"
    TRAILING_SEPARATOR = "trailing-separator"
    BLANK_ELEMENT = "blank-element"
    EMPTY_SEGMENT = "empty-segment"
    EMPTY_ENVELOPE = "empty-envelope"
    LOWER_CASE_CODE = "lower-case-code"
    SEPARATOR_IN_VALUE = "separator-in-value"
    ELEMENT_MISPLACED = "element-misplaced"
    SEGMENT_UNKNOWN = "segment-unknown"
    SEGMENT_OUT_OF_ORDER = "segment-out-of-order"
    TOO_MANY_ELEMENTS = "too-many-elements"
    TOO_SHORT = "too-short"
    TOO_LONG = "too-long"
    BAD_CHARACTER = "bad-character"
    BAD_DATE = "bad-date"
    BAD_TIME = "bad-time"
    SYNTAX_NOTE = "syntax-note"
    MISSING = "missing"
    REPEATED = "repeated"
    NOT_USED = "not-used"
    BAD_CODE = "bad-code"
    RULE_BROKEN = "rule-broken"
    NO_GUIDE = "no-guide"
    NO_REQUEST = "no-request"


class AckCode(NamedTuple):
    """How an acknowledgment reports a finding: the element that carries the code, and the code."""

    element: Literal["TA105", "AK905", "AK502", "AK304", "AK403"]
    code: str
    number: str | None = None
    """The faulty element's number in X12's dictionary, for AK402. The jobs of release 0.1 did not store it."""


class Excerpt(NamedTuple):
    """A segment as it was received, for showing beside a finding."""

    values: tuple[str, ...]
    separator: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Finding:
    """One fault. Fields that do not apply are None."""

    kind: Kind
    rule: str
    found: str
    expected: str = ""
    severity: Severity = "error"
    layer: Layer = "x12"
    segment: str | None = None
    qualifier: str | None = None
    element: str | None = None
    name: str | None = None
    position: int | None = None
    line: int | None = None
    loop: str | None = None
    value: str | None = None
    reject_code: str | None = None
    waived: bool = False
    """It is a warning because its rule is waived."""
    _place: str | None = field(default=None, repr=False, compare=False)
    """Of the nearest element, segment or loop that the guide has."""
    _position: int | None = field(default=None, repr=False, compare=False)
    """Like `position`, but for a missing segment that of the loop which lacks it."""
    _loop_keys: Mapping[str, str] | None = field(default=None, repr=False, compare=False)
    """The keys that `loop` names, by label."""
    _warning_code: str | None = field(default=None, repr=False, compare=False)
    """The reject code of a warning's own rule, which counts once the request is rejected anyway."""
    _ack: AckCode | None = field(default=None, repr=False)
    _excerpt: Excerpt | None = field(default=None, repr=False, compare=False)
    _symptoms: "tuple[Finding, ...] | None" = field(default=None, repr=False, compare=False)
    """For a slip, such as a missing terminator: the findings that it caused, and stands for."""
    _left_out: int | None = field(default=None, repr=False, compare=False)
    """For the first of its like: how many of them the cap on findings left out, if they were all counted."""

    @property
    def message(self) -> str:
        """The whole finding as one line of printable text."""
        label = f"{self.segment}*{self.qualifier}" if self.qualifier else self.segment
        where = [f"Segment {self.position}" if self.position else None, label, self.element]
        place = ", ".join(part for part in where if part)
        place += f" ({self.name})" if self.name else ""
        place += f", in {self.loop}" if self.loop else ""
        parts = [place and f"{place}:", self.found, self.expected, f"[rule {self.rule}{', waived' * self.waived}]"]
        return printable(" ".join(part for part in parts if part))

    def to_dict(self) -> dict[str, Any]:
        return {
            "severity": self.severity,
            "layer": self.layer,
            "kind": self.kind.value,
            "rule": self.rule,
            "segment": self.segment,
            "qualifier": self.qualifier,
            "element": self.element,
            "name": self.name,
            "position": self.position,
            "line": self.line,
            "loop": self.loop,
            "value": self.value and self.value[:_LONGEST_VALUE],
            "reject_code": self.reject_code,
            "waived": self.waived,
            "found": self.found,
            "expected": self.expected or None,
            "message": self.message,
        }


@dataclass(frozen=True, slots=True)
class Unchecked:
    """A rule that could not be judged, and the one thing that it lacked, such as `context:territory`."""

    rule: str
    needs: str

    def to_dict(self) -> dict[str, str]:
        return {"rule": self.rule, "needs": self.needs}


def as_sent(findings: Iterable[Finding]) -> list[Finding]:
    """With each slip replaced by its symptoms, which are what a translator sees, and so what a 997 reports."""
    unfolded = [symptom for finding in findings for symptom in finding._symptoms or (finding,)]
    return sorted(unfolded, key=lambda finding: finding.position or 0)


def likeness(finding: Finding) -> Hashable:
    """The same for findings that break one rule in one way, at one place of the guide."""
    return finding.rule, finding.kind, finding.severity, finding._place, finding.segment, finding.element


def printable(text: str) -> str:
    """Spell out control characters, so that data cannot steer a terminal or break a log line."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def quoted(value: str) -> str:
    """A received value as a message shows it."""
    return f'"{printable(value[:_LONGEST_QUOTE])}{"…" if len(value) > _LONGEST_QUOTE else ""}"'


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def too_many_findings(severity: Severity = "error") -> Finding:
    """Stands for the findings that are left out. It is an error only if one of them is."""
    return Finding(
        kind=Kind.LIMIT_EXCEEDED,
        rule=Kind.LIMIT_EXCEEDED.value,
        severity=severity,
        found=f"There are more than {MAX_FINDINGS:,} findings; the rest are not shown.",
        expected="Mend these and validate again.",
    )


def capped(findings: Sequence[Finding], *, lacks_errors: bool = False) -> tuple[Finding, ...]:
    """At most MAX_FINDINGS, in their order, and one that stands for the rest.

    Warnings are left out first, then the guide's errors, so that the verdict and the 997 stay as they were.
    """
    if len(findings) <= MAX_FINDINGS and not lacks_errors:
        return tuple(findings)
    ranked = sorted(range(len(findings)), key=lambda index: _rank(findings[index]))
    lacks_errors |= any(findings[index].severity == "error" for index in ranked[MAX_FINDINGS:])
    kept = [findings[index] for index in sorted(ranked[:MAX_FINDINGS])]
    dropped = Counter(likeness(findings[index]) for index in ranked[MAX_FINDINGS:])
    kept = [
        one if one._left_out is None else replace(one, _left_out=one._left_out + dropped[likeness(one)]) for one in kept
    ]
    return *kept, too_many_findings("error" if lacks_errors else "warning")


def _rank(finding: Finding) -> tuple[bool, bool, bool]:
    is_about_trailer = finding._ack is not None and finding._ack.element == "AK502"
    return finding.severity != "error", finding.layer != "x12", not is_about_trailer
