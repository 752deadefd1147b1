"""`graybox guides` and `graybox export`."""

import click

from graybox.catalog.installed import installed_catalog
from graybox.findings import printable


@click.command()
def guides() -> None:
    """List the installed guides."""
    catalog = installed_catalog()
    rows = [("ID", "MARKET", "VERSION", "TITLE")]
    rows += [(item.id, item.market or "", item.version, item.title) for item in catalog.listings()]
    widths = [max(len(row[column]) for row in rows) for column in range(3)]
    for *cells, title in rows:
        click.echo(printable("  ".join([*map(str.ljust, cells, widths), title])))


@click.command()
@click.argument("guide_id", metavar="ID")
def export(guide_id: str) -> None:
    """Print a guide's text. Saved as a .guide file, it can be edited and given to --guide."""
    click.echo(installed_catalog().export(guide_id).encode(), nl=False)
