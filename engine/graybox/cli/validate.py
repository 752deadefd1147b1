"""`graybox validate`."""

import sys
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

import click

from graybox.cli.json_report import JsonLinesReport, JsonReport
from graybox.cli.judging import Judging, judging_options
from graybox.cli.options import opened
from graybox.cli.output_files import opened_for_output
from graybox.cli.progress import with_progress
from graybox.cli.text_report import TextReport
from graybox.errors import listing
from graybox.findings import Finding, Unchecked, counted
from graybox.rejects import RejectWriter
from graybox.validation import ReplyWriters, Validation, lacking_input
from graybox.x12 import MAX_CONTROL_NUMBER, AcknowledgmentWriter, DecodedText, ReplyFile

if TYPE_CHECKING:
    from graybox.cli.junit_report import JunitReport

_FORMATS = ("text", "json", "jsonl", "junit")
_REPLY = click.Path(dir_okay=False, allow_dash=True)


@click.command()
@judging_options()
@click.option("--format", "output", type=click.Choice(_FORMATS), default="text", show_default=True)
@click.option("--strict", is_flag=True, help="Also exit with 1 if a rule lacked context or the request.")
@click.option("--ack", type=_REPLY, help="Write the 997 to this file. With -, the report goes to standard error.")
@click.option("--reject", "rejects", type=_REPLY, help="Write the rejects to this file, or likewise to -.")
@click.option(
    "--control-number",
    type=click.IntRange(1, MAX_CONTROL_NUMBER),
    metavar="N",
    help="For the first reply, in place of one from the history or your counter.",
)
def validate(
    judging: Judging, output: str, strict: bool, ack: str | None, rejects: str | None, control_number: int | None
) -> None:
    """Validate X12 files; - is standard input. Exits with 0 if all is valid, 1 if not, and 2 on a wrong call."""
    _check_replies(ack, rejects, judging.paths)
    with ExitStack() as stack:
        validation = stack.enter_context(judging.validation())
        out = sys.stderr if "-" in (ack, rejects) else sys.stdout
        report = _report(output, out, validation, strict)
        streams = {name: stack.enter_context(opened_for_output(name)) for name in (ack, rejects) if name}
        reply_files = {name: ReplyFile(stream) for name, stream in streams.items()}
        numbers = validation.reply_numbers(control_number)
        writers = ReplyWriters(
            AcknowledgmentWriter(reply_files[ack], validation.standard, numbers) if ack else None,
            RejectWriter(reply_files[rejects], validation.drafter(), numbers) if rejects else None,
        )
        is_valid, lacking = True, set[Unchecked]()
        for name in judging.files:
            with opened(name) as file, with_progress(file, name) as watched:
                text = DecodedText(watched)
                for reply_file in reply_files.values():
                    reply_file.single_bytes = text.single_bytes
                for outcome in writers.answering(validation.outcomes(text)):
                    if isinstance(outcome, Finding):
                        is_valid &= outcome.severity != "error"
                    elif outcome.findings or strict:
                        is_valid &= outcome.valid
                        lacking.update(lacking_input(outcome) if strict else ())
                    report.add(name, outcome)
        report.finish(is_valid)
        writers.finish()
        for stream in (out, *streams.values()):
            stream.flush()  # so that if one cannot be written, no reply takes its file's place
    if lacking:
        rules, needs = {entry.rule for entry in lacking}, sorted({entry.needs for entry in lacking})
        click.echo(f"--strict: {counted(len(rules), 'rule')} went unchecked for want of {listing(needs)}.", err=True)
    sys.exit(0 if is_valid and not lacking else 1)


def _report(
    output: str, out: TextIO, validation: Validation, strict: bool
) -> "TextReport | JsonReport | JsonLinesReport | JunitReport":
    if output == "junit":
        from graybox.cli.junit_report import JunitReport  # few runs need XML

        return JunitReport(out, is_strict=strict)
    if output == "text":
        return TextReport(out, validation.chooser, validation.ignored)
    return JsonReport(out, validation.ignored) if output == "json" else JsonLinesReport(out)


def _check_replies(ack: str | None, rejects: str | None, inputs: list[Path]) -> None:
    if "" in (ack, rejects):
        raise click.UsageError("--ack and --reject need a file's name, which cannot be empty.")
    if ack and rejects and _is_same(Path(ack), Path(rejects)):
        raise click.UsageError("--ack and --reject need a file each.")
    for option, name in (("--ack", ack), ("--reject", rejects)):
        if name and name != "-" and any(_is_same(Path(name), path) for path in inputs):
            raise click.UsageError(f"{option} would overwrite {name}, which is an input.")


def _is_same(one: Path, other: Path) -> bool:
    return one.samefile(other) if one.exists() and other.exists() else one.resolve() == other.resolve()
