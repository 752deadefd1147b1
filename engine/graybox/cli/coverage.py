"""`graybox coverage`."""

import json
from pathlib import Path

import click

from graybox.analysis import STATUS_TITLES, Coverage, RuleCoverage
from graybox.cli.options import INPUT, context_option, opened, validator_for
from graybox.errors import GrayboxError
from graybox.findings import counted, printable


@click.command()
@click.argument("files", metavar="[FILE...]", nargs=-1, type=INPUT)
@click.option("--guide", metavar="ID", required=True, help="A guide's id, or a .guide file.")
@context_option
@click.option(
    "--request",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="The requests that these responses answer.",
)
@click.option("--format", "output", type=click.Choice(["text", "json"]), default="text", show_default=True)
def coverage(files: tuple[str, ...], guide: str, context: dict[str, str], request: Path | None, output: str) -> None:
    """Show which rules the files exercise; - is standard input. Without files, the guide's examples are used."""
    if not files and (context or request):
        raise click.UsageError("--context and --request go with files. Each example has its own.")
    measured = Coverage(validator_for(guide))
    if not files:
        measured.add_examples()
    for name in files:
        with opened(name) as file:
            if not measured.add(file, context, request):
                raise GrayboxError(f"{name} holds no {measured.guide.standard.id}.")
    if output == "json":
        click.echo(json.dumps(measured.to_dict(), indent=2))
        return
    for status, rules in reversed(measured.by_status().items()):
        if rules:
            click.echo(f"{STATUS_TITLES[status]} ({len(rules):,})")
            click.echo("".join(f"  {printable(_line(rule))}\n" for rule in rules))
    source = counted(measured.transactions, "transaction" if files else "example")
    click.echo(f"{measured.applied:,} of {counted(len(measured.rules), 'rule')} applied in {source}.")


def _line(rule: RuleCoverage) -> str:
    if rule.applied:
        return f"{rule.rule}: applied in {rule.applied:,}" + f", failed in {rule.failed:,}" * bool(rule.failed)
    if rule.needs:
        return f"{rule.rule}: needs {', '.join(sorted(rule.needs))}"
    return f"{rule.rule}{f' ({rule.place})' * (rule.place not in rule.rule)}: {rule.sentence}"
