"""`graybox samples`."""

from pathlib import Path

import click

from graybox.cli.options import OutputPath, validator_for
from graybox.errors import GrayboxError
from graybox.findings import counted, printable
from graybox.samples import generate


@click.command()
@click.argument("guide", metavar="ID-or-FILE")
@click.option("--out", required=True, metavar="DIR", type=OutputPath(file_okay=False), help="Where to write them.")
def samples(guide: str, out: str) -> None:
    """Write test files for a guide: valid ones, and one that breaks each rule."""
    deck = generate(validator_for(guide))
    try:
        for name, content in deck.files().items():
            path = Path(out, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
    except OSError as error:
        raise GrayboxError(f"The samples cannot be written to {out}: {error.strerror}.") from error
    breaking = sum(sample.rule is not None for sample in deck.samples)
    valid = counted(len(deck.samples) - breaking, "valid sample")
    click.echo(f"Wrote {valid} and {breaking:,} that break a rule. {Path(out, 'index.json')} lists them.")
    click.echo(
        f"Rules that need only data, context or the request: {len(deck.broken):,} of {len(deck.expected):,} have one."
    )
    click.echo(f"{Path(out, 'missing.json')} gives the reason for {counted(len(deck.missing), 'rule')} with none.")
    for case in deck.unmet:
        click.echo(printable(f"No valid transaction was found for {case}."))
