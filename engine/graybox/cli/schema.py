"""`graybox schema`."""

import json

import click

from graybox.cli.options import validator_for
from graybox.records import json_schema


@click.command()
@click.argument("guide", metavar="ID")
@click.option("--describe", is_flag=True, help="For records that are read with their codes' descriptions.")
def schema(guide: str, describe: bool) -> None:
    """Print the JSON Schema of a guide's fields. ID may also be a .guide file."""
    click.echo(json.dumps(json_schema(validator_for(guide).guide, describe=describe), indent=2))
