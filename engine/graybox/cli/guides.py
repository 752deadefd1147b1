"""`graybox guides` and `graybox export`."""

from collections import Counter
from collections.abc import Sequence
from typing import get_args

import click

from graybox.catalog import installed_catalog
from graybox.findings import printable
from graybox.model import Guide, Reach


@click.command()
@click.option("--rules", is_flag=True, help="Count each guide's rules by what it takes to check them.")
def guides(rules: bool) -> None:
    """List the installed guides."""
    catalog = installed_catalog()
    if rules:
        counts = [(item.id, *_rule_counts(catalog.validator(item.id).guide)) for item in catalog.listings()]
        echo_table([("ID", "FILE", "CONTEXT/REQUEST", "TABLES/HISTORY", "NEVER"), *counts])
    else:
        rows = [(item.id, item.market or "", item.version, item.title) for item in catalog.listings()]
        echo_table([("ID", "MARKET", "VERSION", "TITLE"), *rows])


def echo_table(rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        click.echo(printable("  ".join(map(str.ljust, row, widths)).rstrip()))


def _rule_counts(guide: Guide) -> list[str]:
    counts = Counter(rule.reach for node in guide.root.walk() for rule in node.all_rules)
    return [str(counts[reach]) for reach in get_args(Reach)]


@click.command()
@click.argument("guide_id", metavar="ID")
def export(guide_id: str) -> None:
    """Print a guide's text. Saved as a .guide file, it can be edited and given to --guide."""
    click.echo(installed_catalog().export(guide_id).encode(), nl=False)
