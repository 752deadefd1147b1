"""`graybox write`."""

import sys
from datetime import datetime
from pathlib import Path

import click

from graybox.cli.counter import UserCounter
from graybox.cli.options import INPUT, context_option, guide_or_file, opened, pairs_of
from graybox.cli.reply_files import opened_for_reply
from graybox.cli.text_report import TextReport
from graybox.errors import GrayboxError
from graybox.findings import counted
from graybox.records import DEFAULT_DELIMITERS, Envelope, Written, read_record_file
from graybox.validation import validation_for
from graybox.x12 import MAX_CONTROL_NUMBER, Numbering

_PARTY = "[QUALIFIER:]ID"


@click.command()
@click.argument("file", type=INPUT)
@click.option("--guide", metavar="ID", required=True, help="A guide's id, a market, or a .guide file.")
@context_option
@click.option("--sender", metavar=_PARTY, help="With --receiver, puts the transactions in an envelope.")
@click.option("--receiver", metavar=_PARTY)
@click.option(
    "--control-number", type=click.IntRange(1, MAX_CONTROL_NUMBER), metavar="N", help="In place of your counter's next."
)
@click.option("--test", "is_test", is_flag=True, help="Mark the interchange as a test.")
@click.option("--delimiters", default=DEFAULT_DELIMITERS, show_default=True, help="Element, component and segment.")
@click.option("--loop", metavar="PATH", help="For a table: the loop that each row of one _transaction is.")
@click.option("--request", type=INPUT, help="The requests that these responses answer.")
@click.option("--processing-date", type=click.DateTime(["%Y-%m-%d", "%Y%m%d"]), metavar="YYYY-MM-DD")
@click.option(
    "--table", "tables", multiple=True, metavar="NAME=FILE", callback=pairs_of, help="A table, as CSV or XLSX."
)
@click.option("--allow-invalid", is_flag=True, help="Write invalid records too.")
@click.option(
    "--out", type=click.Path(dir_okay=False, allow_dash=True), default="-", help="In place of standard output."
)
def write(
    file: str,
    guide: str,
    context: dict[str, str],
    sender: str | None,
    receiver: str | None,
    control_number: int | None,
    is_test: bool,
    delimiters: str,
    loop: str | None,
    request: str | None,
    processing_date: datetime | None,
    tables: dict[str, str],
    allow_invalid: bool,
    out: str,
) -> None:
    """Write records as X12, from JSON, JSON Lines, CSV or XLSX; - is standard input.

    The report goes to standard error. Invalid records are left out, and the exit status is then 1.
    """
    if file == request == "-":
        raise click.UsageError("Standard input can be read only once.")
    inputs = [Path(name) for name in (file, request, guide, *tables.values()) if name and Path(name).exists()]
    if not out or (Path(out).exists() and any(Path(out).samefile(path) for path in inputs)):
        raise click.UsageError("--out needs a file's name, other than that of an input.")
    envelope = Envelope(sender, receiver, control_number, Numbering(UserCounter()), delimiters, is_test=is_test)
    validation = validation_for(
        guide=guide_or_file(guide),
        context=context,
        request=_content(request) if request else None,
        processing_date=processing_date,
        tables={name: Path(table) for name, table in tables.items()},
        history=None,
        partners=None,
    )
    with opened(file) as stream:
        entries = read_record_file(stream, [one.guide for one in validation.chooser.candidates()], loop)
    if not entries:
        raise GrayboxError(f"{file} holds no records.")
    written = Written(validation, envelope, [entry.record for entry in entries])
    if text := written.text if allow_invalid else written.valid_text:
        with opened_for_reply(out) as stream:
            stream.write(text.encode())
    report = TextReport(sys.stderr, validation.chooser)
    for finding in written.findings:
        report.add(file, finding)
    for entry, result in zip(entries, written.transactions, strict=True):
        report.add(f"{file}, {entry.where}", result)
    report.finish(written.valid)
    if not (written.valid or allow_invalid):
        left_out = sum(not (result.valid and text) for result in written.transactions)
        click.echo(f"No X12 was written for {counted(left_out, 'record')}. --allow-invalid writes them all.", err=True)
    sys.exit(0 if written.valid else 1)


def _content(name: str) -> bytes:
    with opened(name) as file:
        return file.read()
