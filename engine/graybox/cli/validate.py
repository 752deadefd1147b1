"""`graybox validate`."""

import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from datetime import datetime
from pathlib import Path
from typing import IO

import click

from graybox.calls import validation_for
from graybox.cli.counter import UserCounter
from graybox.cli.json_report import JsonLinesReport, JsonReport
from graybox.cli.options import INPUT, context_option, guide_or_file, opened, pairs_of
from graybox.cli.progress import with_progress
from graybox.cli.text_report import TextReport
from graybox.errors import GrayboxError
from graybox.findings import Finding
from graybox.history.file import History
from graybox.history.store import DEFAULT_DAYS
from graybox.rejects.writer import RejectWriter
from graybox.report import TransactionResult, acknowledge, reject
from graybox.x12.acknowledgment import AcknowledgmentWriter
from graybox.x12.control_numbers import MAX_CONTROL_NUMBER
from graybox.x12.decoding import DecodedText
from graybox.x12.replies import ReplyFile

_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=INPUT)
@click.option("--guide", metavar="ID", help="A guide's id, a market, or a .guide file.")
@context_option
@click.option("--request", type=INPUT, help="The requests that these responses answer.")
@click.option(
    "--processing-date",
    type=click.DateTime(["%Y-%m-%d", "%Y%m%d"]),
    metavar="YYYY-MM-DD",
    help="For rules about dates.",
)
@click.option(
    "--table", "tables", multiple=True, metavar="NAME=FILE", callback=pairs_of, help="A reference table, as CSV."
)
@click.option("--partners", type=_FILE, help="A CSV file that gives each transaction its guide and context.")
@click.option("--history", type=click.Path(dir_okay=False, path_type=Path), help="Remember transactions in this file.")
@click.option("--history-days", type=click.IntRange(1), default=DEFAULT_DAYS, show_default=True, metavar="N")
@click.option("--dry-run", is_flag=True, help="Consult the history, but add nothing to it.")
@click.option("--format", "output", type=click.Choice(["text", "json", "jsonl"]), default="text", show_default=True)
@click.option("--ack", type=click.Path(dir_okay=False, path_type=Path), help="Write the 997 to this file.")
@click.option(
    "--reject", "rejects", type=click.Path(dir_okay=False, path_type=Path), help="Write the rejects to this file."
)
@click.option(
    "--control-number",
    type=click.IntRange(1, MAX_CONTROL_NUMBER),
    metavar="N",
    help="For the first reply, in place of one from the history or your counter.",
)
def validate(
    files: tuple[str, ...],
    guide: str | None,
    context: dict[str, str],
    request: str | None,
    processing_date: datetime | None,
    tables: dict[str, str],
    partners: Path | None,
    history: Path | None,
    history_days: int,
    dry_run: bool,
    output: str,
    ack: Path | None,
    rejects: Path | None,
    control_number: int | None,
) -> None:
    """Validate X12 files; - is standard input. Exits with 0 if all is valid, 1 if not, and 2 on a wrong call."""
    inputs = [*files, *filter(None, [request])]
    if inputs.count("-") > 1:
        raise click.UsageError("Standard input can be read only once.")
    _check_outputs(ack, rejects, [*inputs, *tables.values(), *map(str, filter(None, [partners, history]))])
    if not (guide or partners):
        raise click.UsageError("Missing option '--guide'.")
    with ExitStack() as stack:
        requests = stack.enter_context(opened(request)) if request else None
        memory = history and stack.enter_context(History(history, history_days, dry_run=dry_run))
        files_by_name = {name: Path(file) for name, file in tables.items()}
        named = guide_or_file(guide) if guide else None
        validation = validation_for(
            named, context, requests, processing_date, files_by_name, memory, partners, UserCounter()
        )
        report = (
            TextReport(validation.chooser)
            if output == "text"
            else JsonReport()
            if output == "json"
            else JsonLinesReport()
        )
        numbers = validation.reply_numbers(control_number)
        outputs = {path: ReplyFile(stack.enter_context(_replaced(path))) for path in (ack, rejects) if path}
        writer = ack and AcknowledgmentWriter(outputs[ack], validation.standard, numbers)
        rejecter = rejects and RejectWriter(outputs[rejects], validation.drafter(), numbers)
        is_valid = True
        for name in files:
            with opened(name) as file, with_progress(file, name) as watched:
                text = DecodedText(watched)
                for out in outputs.values():
                    out.single_bytes = text.single_bytes
                for outcome in validation.outcomes(text):
                    if writer:
                        acknowledge(outcome, writer)
                    if rejecter:
                        reject(outcome, rejecter)
                    if isinstance(outcome, TransactionResult | Finding):
                        is_valid &= outcome.severity != "error" if isinstance(outcome, Finding) else outcome.valid
                        report.add(name, outcome)
            if rejecter:
                rejecter.finish()
        report.finish(is_valid)
        if writer:
            writer.finish()
    sys.exit(0 if is_valid else 1)


def _check_outputs(ack: Path | None, rejects: Path | None, inputs: list[str]) -> None:
    if ack and rejects and ack.resolve() == rejects.resolve():
        raise click.UsageError("--ack and --reject need a file each.")
    for option, path in (("--ack", ack), ("--reject", rejects)):
        if path and path.exists() and any(Path(name).exists() and path.samefile(name) for name in inputs):
            raise click.UsageError(f"{option} would overwrite {path}, which is an input.")


@contextmanager
def _replaced(path: Path) -> Iterator[IO[bytes]]:
    """The file changes only if all goes well, so a gateway never picks up half a reply."""
    # A link, such as /dev/stdout, or a pipe must be written to and never replaced.
    is_special = path.is_symlink() or (path.exists() and not path.is_file())
    draft = path if is_special else path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        with draft.open("wb") as file:
            yield file
        if not is_special:
            draft.replace(path)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise GrayboxError(f"Cannot write {path}: {error.strerror}.") from error
    finally:
        if not is_special and draft.is_file():
            draft.unlink()
