"""`graybox write`."""

import sys
from pathlib import Path

import click

from graybox.cli.counter import UserCounter
from graybox.cli.judging import Judging, judging_options
from graybox.cli.options import opened
from graybox.cli.output_files import opened_for_output
from graybox.cli.text_report import TextReport
from graybox.errors import GrayboxError
from graybox.findings import counted
from graybox.model import Guide
from graybox.records import DEFAULT_DELIMITERS, Entry, Envelope, Written, read_record_file
from graybox.x12 import MAX_CONTROL_NUMBER, Numbering

_PARTY = "[QUALIFIER:]ID"


@click.command()
@judging_options(partners=None, others="refuse", dry_run=True)
@click.option("--sender", metavar=_PARTY, help="With --receiver, puts the transactions in an envelope.")
@click.option("--receiver", metavar=_PARTY)
@click.option(
    "--control-number", type=click.IntRange(1, MAX_CONTROL_NUMBER), metavar="N", help="In place of your counter's next."
)
@click.option("--test", "is_test", is_flag=True, help="Mark the interchange as a test.")
@click.option("--delimiters", default=DEFAULT_DELIMITERS, show_default=True, help="Element, component and segment.")
@click.option("--loop", metavar="PATH", help="For a table: the loop that each row of one _transaction is.")
@click.option("--allow-invalid", is_flag=True, help="Write invalid records too.")
@click.option(
    "--out", type=click.Path(dir_okay=False, allow_dash=True), default="-", help="Write the X12 to this file."
)
def write(
    judging: Judging,
    sender: str | None,
    receiver: str | None,
    control_number: int | None,
    is_test: bool,
    delimiters: str,
    loop: str | None,
    allow_invalid: bool,
    out: str,
) -> None:
    """Write records as X12, from JSON, JSON Lines, CSV or XLSX; - is standard input.

    The report goes to standard error. Invalid records are left out, and the exit status is then 1.
    A history is only consulted.
    """
    if not out or (Path(out).exists() and any(path.exists() and path.samefile(out) for path in judging.paths)):
        raise click.UsageError("--out needs a file's name, other than that of an input.")
    envelope = Envelope(sender, receiver, control_number, Numbering(UserCounter()), delimiters, is_test=is_test)
    with judging.validation() as validation:
        guides = [validator.guide for validator in validation.chooser.candidates()]
        entries = [entry for name in judging.files for entry in _entries(name, guides, loop)]
        written = Written(validation, envelope, [entry.record for entry in entries], [one.where for one in entries])
    if text := written.text if allow_invalid else written.valid_text:
        with opened_for_output(out) as stream:
            stream.write(text.encode())
    report = TextReport(sys.stderr, validation.chooser)
    for finding in written.findings:
        report.add(out, finding)
    for entry, result in zip(entries, written.transactions, strict=True):
        report.add(entry.where, result)
    report.finish(written.valid)
    if not (written.valid or allow_invalid):
        left_out = sum(not (result.valid and text) for result in written.transactions)
        click.echo(f"No X12 was written for {counted(left_out, 'record')}. --allow-invalid writes them all.", err=True)
    sys.exit(0 if written.valid else 1)


def _entries(name: str, guides: list[Guide], loop: str | None) -> list[Entry]:
    with opened(name) as file:
        try:
            entries = read_record_file(file, guides, loop)
        except GrayboxError as error:
            raise GrayboxError(f"{name}: {error}") from None
    if not entries:
        raise GrayboxError(f"{name} holds no records.")
    return [Entry(f"{name}, {where}", record) for where, record in entries]
