"""`graybox key`."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime

import click

from graybox import GrayboxError
from graybox.language import quoted
from graybox_site.commands import set_up_django


@contextmanager
def _database() -> Iterator[None]:
    """Makes only the tables. The user admin is left to `serve`, lest a script swallow its password."""
    set_up_django()
    from django.db import DatabaseError

    from graybox_site.first_start import migrate

    try:
        migrate()
        yield
    except DatabaseError as error:
        raise GrayboxError(f"Cannot use the database: {error}") from error


@click.group()
def key() -> None:
    """Make, list and revoke API keys."""


@key.command()
@click.argument("name")
@click.option("--expires", type=click.DateTime(["%Y-%m-%d"]), metavar="YYYY-MM-DD", help="The last day that it works.")
def create(name: str, expires: datetime | None) -> None:
    """Make a key, and print it as the last line."""
    with _database():
        from graybox_guides.accounts.actions import create_key, operator

        made, secret = create_key(name, expires.date() if expires else None, by=operator())
    click.echo(f'The key for {made} is shown only this once. Send it as "Authorization: Api-Key KEY".', err=True)
    click.echo(secret)


@key.command("list")
def list_keys() -> None:
    """List the keys, newest first."""
    with _database():
        from graybox_guides.accounts.models import ApiKey

        rows = [(each.prefix, each.standing, each.last_day or "never", each.name) for each in ApiKey.objects.all()]
    for prefix, standing, last_day, name in [("Prefix", "Standing", "Expires", "Name"), *rows]:
        click.echo(f"{prefix:8}  {standing:8}  {last_day!s:10}  {name}")


@key.command()
@click.argument("which", metavar="PREFIX-or-NAME")
def revoke(which: str) -> None:
    """Stop a key from working, for good."""
    with _database():
        from graybox_guides.accounts.actions import operator, revoke_key
        from graybox_guides.accounts.models import ApiKey

        prefix, keys = which.partition(".")[0], list(ApiKey.objects.all())
        found = [each for each in keys if each.prefix == prefix]
        found = found or [each for each in keys if each.name == which and not each.revoked]
        if len(found) != 1:
            count = "Several keys have the name" if found else "No working key has the prefix or name"
            raise GrayboxError(f"{count} {quoted(prefix)}. Give a prefix from `graybox key list`.")
        revoke_key(found[0], by=operator())
    click.echo(f"Revoked {found[0]}.")
