"""The report for people: each finding over its segment, then what was left unchecked, then a count."""

import textwrap
from collections import Counter
from collections.abc import Mapping
from typing import TextIO

import click

from graybox.catalog import Chooser, context_keys
from graybox.errors import listing
from graybox.findings import Finding, Kind, counted, printable
from graybox.language import ELEMENT_REFERENCE
from graybox.validation import TransactionResult, rolled_up

_WIDTH = 110
_LONGEST_VALUE = 90
_MOST_VALUES = 40
_COLOURS = {"error": "red", "warning": "yellow"}
_HOW_TO_SUPPLY = {
    "request": "the request; give it with --request FILE",
    "matching-request": "the request that is answered, which could not be told among those in --request",
    "processing-date": "the processing date; give it with --processing-date YYYY-MM-DD",
    "envelope": "the ISA and GS around the transaction",
    "history-store": "earlier traffic; keep it with --history FILE",
    "history": "earlier traffic, beyond what Graybox keeps",
    "fact": "facts from outside the transaction",
}


class TextReport:
    def __init__(self, out: TextIO, chooser: Chooser, ignored: Mapping[str, int] | None = None) -> None:
        self._ignored = ignored
        self._out = out
        self._is_terminal = out.isatty()
        self._chooser = chooser
        self._counts: Counter[str] = Counter()
        self._unchecked: dict[str, dict[str, None]] = {}
        self._last_unchecked: object = None

    def add(self, file: str, outcome: TransactionResult | Finding) -> None:
        if isinstance(outcome, Finding):
            self._show(f"{file}: the file or its envelope", bold=True)
            self._show_findings((outcome,))
            return
        self._counts["valid" if outcome.valid else "invalid"] += 1
        if outcome.unchecked is not self._last_unchecked:
            self._last_unchecked = outcome.unchecked
            for entry in outcome.unchecked:
                self._unchecked.setdefault(entry.needs, {})[entry.rule] = None
        if outcome.findings:
            keys = ", ".join(f"{label} {value[:_LONGEST_VALUE]}" for label, value in outcome.keys.items())
            verdict = "valid, with warnings" if outcome.valid else "invalid"
            name = f"transaction {outcome.control_number[:_LONGEST_VALUE]}{f' ({keys})' * bool(keys)}"
            self._show(f"{file}: {name} is {verdict}", bold=True)
            self._show_findings(outcome.findings)

    def _show_findings(self, findings: tuple[Finding, ...]) -> None:
        for entry in rolled_up(findings):
            finding = entry.finding
            stands_for_others = finding.kind is Kind.LIMIT_EXCEEDED and len(findings) > 1
            self._counts[finding.severity] += 0 if stands_for_others else 1 + entry.more
            colour = _COLOURS[finding.severity]
            rejection = f", reject code {finding.reject_code}" if finding.reject_code else ""
            self._show(
                f"  {finding.severity}{f' on line {finding.line}' if finding.line else ''}{rejection}", fg=colour
            )
            self._show(f"    {finding.message}")
            if excerpt := _excerpt(finding):
                self._show(f"      {excerpt[0]}")
                self._show(f"      {excerpt[1]}", fg=colour)
            if entry.more:
                self._show(f"    ... {entry.remark}")
        self._show("")

    def finish(self, is_valid: bool) -> None:
        if self._unchecked:
            self._show("Not checked", bold=True)
            for need, rules in sorted(self._unchecked.items()):
                verb = "needs" if len(rules) == 1 else "need"
                self._show(f"  {counted(len(rules), 'rule')} {verb} {self._how_to_supply(need)}:")
                for line in textwrap.wrap(", ".join(rules), _WIDTH, break_on_hyphens=False):
                    self._show(f"    {line}")
            self._show("")
        counts = self._counts
        transactions = counted(counts["valid"] + counts["invalid"], "transaction")
        findings = f"{counted(counts['error'], 'error')}, {counted(counts['warning'], 'warning')}"
        summary = f"{transactions}: {counts['valid']:,} valid, {counts['invalid']:,} invalid. {findings}."
        if self._ignored:
            summary += (
                f" Ignored: {listing((f'{count:,} of set {name}' for name, count in self._ignored.items()), 'and')}."
            )
        self._show(summary, fg="green" if is_valid else "red", bold=True)

    def _how_to_supply(self, need: str) -> str:
        kind, _, name = need.partition(":")
        if kind == "context" and (key := context_keys(self._chooser).get(name)):
            return f"the context key {name}; give it with --context {name}=VALUE, as {listing(key.choices)}"
        if kind == "table":
            table, _, column = name.partition(".")
            if column:
                return f"a value in the column {column} of the table {table}"
            return f"the table {name}; give it with --table {name}=FILE"
        if kind == "codes":
            return f"codes for the list {name}; a plugin or a guide that extends this one can add them"
        if kind == "plugin":
            return f"a function of the plugin {name}, which failed"
        return _HOW_TO_SUPPLY.get(need, need)

    def _show(self, line: str, fg: str | None = None, bold: bool = False) -> None:
        """The one way out to the terminal, so that no data can reach it as control codes."""
        text = printable(line)
        self._out.write((click.style(text, fg=fg, bold=bold) if self._is_terminal and (fg or bold) else text) + "\n")


def _excerpt(finding: Finding) -> tuple[str, str] | None:
    """The segment, and a line that marks its faulty element."""
    if finding._excerpt is None:
        return None
    separator = printable(finding._excerpt.separator)
    values = [
        printable(value[:_LONGEST_VALUE]) + "…" * (len(value) > _LONGEST_VALUE)
        for value in finding._excerpt.values[:_MOST_VALUES]
    ]
    reference = ELEMENT_REFERENCE.fullmatch(finding.element or "")
    position = int(reference[2]) if reference else 0
    values += [""] * (position + 1 - len(values))
    start = sum(len(value) + len(separator) for value in values[:position])
    return separator.join(values), " " * start + "^" * max(len(values[position]), 1)
