"""`graybox publish`."""

from pathlib import Path

import click

from graybox import GrayboxError
from graybox.cli import OutputPath, context_option, validator_for
from graybox.model import Assumption
from graybox_site.commands import need_site


@click.command()
@click.argument("guide", metavar="ID-or-FILE")
@click.option("--out", required=True, type=OutputPath(file_okay=False, path_type=Path), help="The folder to write to.")
@context_option
@click.option("--situation", metavar="NAME", help="Reduce the guide to what applies in this situation.")
def publish(guide: str, out: Path, context: dict[str, str], situation: str | None) -> None:
    """Write a guide as static HTML, PDF, DOCX and XLSX. It needs no database."""
    need_site()
    from graybox_guides.documents.static_site import write_site

    validator = validator_for(guide)
    try:
        write_site(validator, Assumption(validator.guide, context, situation), out)
    except OSError as error:
        raise GrayboxError(f"Cannot write to {out}: {error.strerror}.") from error
    click.echo(f"Wrote {out / 'index.html'}, with the PDF, the Word file and the data dictionary beside it.")
