"""Limit how many findings one report lists, without changing a verdict or a reply."""

from collections.abc import Iterable
from dataclasses import fields, replace
from operator import attrgetter
from typing import Any

from graybox.findings import Finding, Kind, counted

MAX_LISTED_FINDINGS = 20_000
"""Of the transactions in one report."""

_ONLY_FOR_PEOPLE: dict[str, Any] = {
    "found": "", "expected": "", "line": None, "loop": None, "_loop_keys": None, "_place": None, "_excerpt": None,
}  # fmt: skip
_read_by_replies = attrgetter(*(f.name for f in fields(Finding) if f.name not in (*_ONLY_FOR_PEOPLE, "_symptoms")))


class FindingCap:
    """Once the limit is reached, each transaction lists only its first error, or else its first warning."""

    def __init__(self, limit: int | None = None) -> None:
        self._limit = limit or MAX_LISTED_FINDINGS
        self._listed = 0
        self._unlisted = 0
        self._first_line: int | None = None
        self._shared: dict[object, Finding] = {}

    def listed(self, findings: tuple[Finding, ...], line: int) -> tuple[Finding, ...]:
        """Those to list of the next transaction, which starts on `line`."""
        if self._listed < self._limit or len(findings) < 2:
            self._listed += len(findings)
            return findings
        self._unlisted += len(findings) - 1
        self._first_line = self._first_line or line
        return (next((finding for finding in findings if finding.severity == "error"), findings[0]),)

    def for_replies(self, findings: Iterable[Finding]) -> tuple[Finding, ...]:
        """Without what only people read. Most are then alike, and share one object."""
        shared, brief = self._shared, []
        for finding in findings:
            symptoms = finding._symptoms and self.for_replies(finding._symptoms)
            key = (_read_by_replies(finding), tuple(map(id, symptoms or ())))
            if (alike := shared.get(key)) is None:
                alike = shared[key] = replace(finding, **_ONLY_FOR_PEOPLE, _symptoms=symptoms)
            brief.append(alike)
        return tuple(brief)

    def notice(self) -> Finding | None:
        """A warning that says what was left out, if anything was."""
        if not self._unlisted:
            return None
        return Finding(
            kind=Kind.LIMIT_EXCEEDED,
            rule=Kind.LIMIT_EXCEEDED.value,
            severity="warning",
            line=self._first_line,
            found=f"After {self._limit:,} findings, each transaction lists only one, which leaves out "
            f"{counted(self._unlisted, 'more finding')}. Verdicts, the 997 and rejects still go by all of them.",
            expected="Mend these and validate again, or send fewer transactions at a time.",
        )
