"""`graybox read`."""

import csv
import io
import json
import re
import sys
from typing import TextIO

import click

from graybox.cli.judging import Judging, judging_options
from graybox.cli.options import opened
from graybox.cli.progress import with_progress
from graybox.findings import Finding, printable
from graybox.records import Record, Rows, read_outcomes

_LIKE_A_FORMULA = re.compile(r"(?!-[0-9.]+$)\s*[=+\-@']")


@click.command()
@judging_options()
@click.option("--format", "output", type=click.Choice(["json", "jsonl", "csv"]), default="json", show_default=True)
@click.option("--loop", metavar="PATH", help="For CSV: one row for each instance of this loop, such as service.meter.")
@click.option("--describe", is_flag=True, help="Give each code with its description.")
def read(judging: Judging, output: str, loop: str | None, describe: bool) -> None:
    """Read X12 files as named fields; - is standard input. Exits as validate does."""
    if loop and output != "csv":
        raise click.UsageError("--loop chooses the rows of a table, so it needs --format csv.")
    is_valid = True
    with judging.validation() as validation:
        writer: _Json | _JsonLines | _Csv
        if output == "csv":
            guides = [validator.guide for validator in validation.chooser.candidates()]
            writer = _Csv(sys.stdout, Rows(guides, loop, describe=describe))
        else:
            writer = _Json(sys.stdout) if output == "json" else _JsonLines(sys.stdout)
        for name in judging.files:
            with opened(name) as file, with_progress(file, name) as watched:
                for outcome in read_outcomes(validation, watched, describe=describe):
                    is_valid &= outcome.severity != "error" if isinstance(outcome, Finding) else outcome.result.valid
                    writer.add(name, outcome)
        writer.finish(is_valid)
    sys.exit(0 if is_valid else 1)


class _Json:
    """The report of `validate`, with `fields` in each transaction. Those come first, so that none need be kept."""

    def __init__(self, out: TextIO) -> None:
        self._out = out
        self._findings: list[dict[str, object]] = []
        self._has_records = False
        out.write('{\n  "transactions": [')

    def add(self, file: str, outcome: Record | Finding) -> None:
        entry = {**outcome.to_dict(), "file": file}
        if isinstance(outcome, Finding):
            self._findings.append(entry)
            return
        self._out.write("," * self._has_records + f"\n{json.dumps(entry, indent=2)}".replace("\n", "\n    "))
        self._has_records = True

    def finish(self, is_valid: bool) -> None:
        rest = json.dumps({"findings": self._findings, "valid": is_valid}, indent=2).removeprefix("{")
        self._out.write("\n  " * self._has_records + f"],{rest}\n")


class _JsonLines:
    def __init__(self, out: TextIO) -> None:
        self._out = out

    def add(self, file: str, outcome: Record | Finding) -> None:
        kind = "finding" if isinstance(outcome, Finding) else "transaction"
        self._out.write(json.dumps({"type": kind, **outcome.to_dict(), "file": file}) + "\n")

    def finish(self, is_valid: bool) -> None:
        """It has no summary."""


class _Csv:
    """A table has no place for findings, so errors go to standard error."""

    def __init__(self, out: TextIO, rows: Rows) -> None:
        if isinstance(out, io.TextIOWrapper):
            out.reconfigure(encoding="utf-8", errors="backslashreplace", newline="")
        self._rows, self._writer = rows, csv.writer(out)
        self._writer.writerow(rows.headings)

    def add(self, file: str, outcome: Record | Finding) -> None:
        if isinstance(outcome, Record):
            for row in self._rows.of(outcome):
                self._writer.writerow([f"'{cell}" if cell and _LIKE_A_FORMULA.match(cell) else cell for cell in row])
        for finding in [outcome] if isinstance(outcome, Finding) else outcome.result.findings:
            if finding.severity == "error":
                line = f", line {finding.line}" * bool(finding.line)
                click.echo(printable(f"{file}{line}: {finding.message}"), err=True)

    def finish(self, is_valid: bool) -> None:
        """It has no summary."""
