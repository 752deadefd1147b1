"""`graybox serve`."""

import click

from graybox import GrayboxError
from graybox_site.commands import set_up_django


@click.command()
@click.option("--port", type=click.IntRange(1, 65535), default=8000, show_default=True)
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
def serve(port: int, host: str) -> None:
    """Run the site and, unless CELERY_BROKER_URL is set, its batch jobs."""
    set_up_django()
    from django.conf import settings
    from django.db import DatabaseError, connection

    from graybox_guides.workers.runner import start_embedded_worker
    from graybox_site.first_start import prepare
    from graybox_site.server import listening_server

    try:
        prepare(click.echo)
    except DatabaseError as error:
        raise GrayboxError(f"Cannot use the database: {error}") from error
    try:
        server = listening_server(host, port)
    except (OSError, ValueError) as error:
        raise GrayboxError(f"Cannot listen on {host}:{port} ({error}). Choose another --port.") from error
    if not settings.CELERY_BROKER_URL:
        start_embedded_worker()
    connection.close()  # this thread only moves bytes from here on
    click.echo(f"Graybox is running at http://{host}:{port}/ (Ctrl-C stops it)")
    server.run()
