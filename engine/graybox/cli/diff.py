"""`graybox diff`."""

import json
import sys
from collections.abc import Sequence
from dataclasses import asdict
from importlib.metadata import entry_points
from itertools import groupby
from pathlib import Path

import click

from graybox.analysis import Change, Pair, Tally, compare, known_context, replay_examples, replay_samples
from graybox.catalog import OneGuide, checked_context
from graybox.cli.guides import echo_table
from graybox.cli.options import INPUT, OutputPath, context_option, opened, validator_for
from graybox.cli.progress import with_progress
from graybox.errors import GrayboxError
from graybox.evaluator import Validator
from graybox.findings import counted, printable

Sources = list[tuple[str, Tally]]


@click.command()
@click.argument("old_name", metavar="OLD")
@click.argument("new_name", metavar="NEW")
@click.argument("files", metavar="[FILE...]", nargs=-1, type=INPUT)
@context_option
@click.option("--request", type=INPUT, help="The requests that the files' responses answer.")
@click.option("--format", "output", type=click.Choice(["text", "json"]), default="text", show_default=True)
@click.option(
    "--redline",
    type=OutputPath(dir_okay=False, path_type=Path),
    help="Also write the redline: a .docx file with tracked changes, or a .pdf.",
)
@click.option(
    "--change-control",
    "change_controls",
    type=(str, str),
    multiple=True,
    metavar="NUMBER REASON",
    help="An entry to print at the head of the redline. Repeat it for each.",
)
def diff(
    old_name: str,
    new_name: str,
    files: tuple[str, ...],
    context: dict[str, str],
    request: str | None,
    output: str,
    redline: Path | None,
    change_controls: tuple[tuple[str, str], ...],
) -> None:
    """Show a guide's changes, and the verdicts that they change.

    OLD and NEW are ids or .guide files. Both judge their examples, their samples and each FILE. Exits with 0 if no
    verdict changes, 1 if one does, and 2 on a wrong call.
    """
    if [*files, request].count("-") > 1:
        raise click.UsageError("Standard input can be read only once.")
    if redline and redline.suffix.lower() not in (".docx", ".pdf"):
        raise click.UsageError("--redline takes a file name that ends in .docx or .pdf.")
    if change_controls and not redline:
        raise click.UsageError("--change-control is for a redline. Add --redline FILE.")
    old, new = validator_for(old_name), validator_for(new_name)
    _check_context(context, old, new)
    pair = Pair(old, new, context, _read(request) if request else None)
    sources = [(name, _replay_file(pair, name)) for name in files]
    sources += [("Examples", replay_examples(old, new)), ("Samples", replay_samples(old, new))]
    changes, total = compare(old.guide, new.guide), Tally.total(tally for _, tally in sources)
    if redline:
        _write_redline(redline, old, new, change_controls)
    if output == "json":
        _echo_json(changes, sources, total)
    else:
        _echo_changes(changes)
        _echo_replay(sources, total)
    sys.exit(1 if total.has_changes else 0)


def _write_redline(path: Path, old: Validator, new: Validator, change_controls: Sequence[tuple[str, str]]) -> None:
    """The site's package prints documents. The engine may not import it, so it joins through an entry point."""
    if not (point := next(iter(entry_points(group="graybox.documents", name="redline")), None)):
        raise GrayboxError("Nothing that writes redlines is installed. Install Graybox again, with its server extra.")
    content = point.load()(old, new, change_controls, path.suffix.lower())
    try:
        path.write_bytes(content)
    except OSError as error:
        raise GrayboxError(f"Cannot write {path}: {error.strerror}.") from error


def _check_context(context: dict[str, str], old: Validator, new: Validator) -> None:
    """It is enough that one of the guides knows a key."""
    known = known_context(context, old)
    checked_context({name: value for name, value in context.items() if name not in known}, OneGuide(new))


def _read(name: str) -> bytes:
    with opened(name) as file:
        return file.read()


def _replay_file(pair: Pair, name: str) -> Tally:
    tally = Tally()
    with opened(name) as file, with_progress(file, name) as watched:
        for transaction in pair.transactions(watched):
            pair.judge(transaction, tally, name)
    if not tally.transactions:  # or the wrong file would pass for proof that nothing changes
        raise GrayboxError(f"{name} holds no X12 transaction.")
    return tally


def _echo_json(changes: list[Change], sources: Sources, total: Tally) -> None:
    report = {
        "verdicts_change": total.has_changes,
        "changes": [asdict(change) for change in changes],
        **total.to_dict(),
        "sources": [{"source": name, **_counts(tally)} for name, tally in sources],
    }
    click.echo(json.dumps(report, indent=2))


def _counts(tally: Tally) -> dict[str, int]:
    return {
        "passed": tally.passed,
        "now_fail": tally.now_fail.count,
        "failed": tally.failed,
        "now_pass": tally.now_pass.count,
    }


def _echo_changes(changes: list[Change]) -> None:
    for subject, its_changes in groupby(changes, lambda change: change.subject):
        click.secho(printable(subject), bold=True)
        for change in its_changes:
            rule = f" [rule {change.rule}]" if change.rule else ""
            marks = " May reject what passed before." * change.may_reject + " Breaks programs." * change.breaks_programs
            click.echo(printable(f"  {change.summary}{rule}{marks}"))
    click.echo("" if changes else "The guides do not differ.\n")


def _echo_replay(sources: Sources, total: Tally) -> None:
    rows = [(name, *(f"{count:,}" for count in _counts(tally).values())) for name, tally in sources]
    echo_table([("SOURCE", "PASSED", "NOW FAIL", "FAILED", "NOW PASS"), *rows])
    for sentence, shift in total.shifts():
        click.secho(f"\n{printable(sentence)}", bold=True)
        for rule, count, cases in shift.ranked():
            shown = f", of which the first {len(cases)}" if count > len(cases) else ""
            click.echo(printable(f"  {rule}: {counted(count, 'transaction')}{shown}"))
            for case in cases:
                click.echo(f"    {case.title}\n      {case.findings[0]['message']}")
