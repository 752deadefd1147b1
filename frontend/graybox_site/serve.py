"""`graybox serve`. Django is imported only when it runs, so that `graybox --help` works without the extra."""

import os
from importlib import import_module
from importlib.util import find_spec

import click

from graybox import GrayboxError


@click.command()
@click.option("--port", type=click.IntRange(1, 65535), default=8000, show_default=True)
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
def serve(port: int, host: str) -> None:
    """Run the site."""
    if not (find_spec("django") and find_spec("waitress")):
        raise GrayboxError("The site is not installed. In a clone of Graybox, run: pip install '.[server]'")
    os.environ["DJANGO_SETTINGS_MODULE"] = "graybox_site.settings"
    from django.db import DatabaseError
    from waitress.server import create_server

    try:
        from graybox_site.wsgi import application  # this sets Django up, so it comes first

        import_module("graybox_site.first_start").prepare(click.echo)
    except OSError as error:
        raise GrayboxError(f"Cannot use the data folder ({error}). Set GRAYBOX_HOME to another.") from error
    except DatabaseError as error:
        raise GrayboxError(f"Cannot use the database: {error}") from error
    try:
        server = create_server(application, host=host, port=port, threads=8, ident="graybox")
    except (OSError, ValueError) as error:
        raise GrayboxError(f"Cannot listen on {host}:{port} ({error}). Choose another --port.") from error
    click.echo(f"Graybox is running at http://{host}:{port}/ (Ctrl-C stops it)")
    server.run()
