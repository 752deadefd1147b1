"""`graybox samples`."""

from pathlib import Path

import click

from graybox.analysis import generate
from graybox.cli.options import OutputPath, validator_for
from graybox.errors import GrayboxError
from graybox.findings import counted, printable


@click.command()
@click.argument("guide", metavar="ID-or-FILE")
@click.option("--out", required=True, metavar="DIR", type=OutputPath(file_okay=False), help="Where to write them.")
def samples(guide: str, out: str) -> None:
    """Write test files for a guide: valid ones, and one that breaks each rule."""
    generated = generate(validator_for(guide))
    try:
        for name, content in generated.files().items():
            path = Path(out, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
    except OSError as error:
        raise GrayboxError(f"The samples cannot be written to {out}: {error.strerror}.") from error
    breaking = sum(sample.rule is not None for sample in generated.samples)
    valid = counted(len(generated.samples) - breaking, "valid sample")
    click.echo(f"Wrote {valid} and {breaking:,} that break a rule. {Path(out, 'index.json')} lists them.")
    share = f"{len(generated.broken):,} of {len(generated.expected):,}"
    click.echo(f"Rules that need only data, context or the request: {share} have one.")
    click.echo(f"{Path(out, 'missing.json')} gives the reason for {counted(len(generated.missing), 'rule')} with none.")
    for case in generated.unmet:
        click.echo(printable(f"No valid transaction was found for {case}."))
