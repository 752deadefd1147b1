"""`graybox worker`."""

from importlib.util import find_spec

import click

from graybox import GrayboxError
from graybox_site.commands import set_up_django


@click.command()
def worker() -> None:
    """Run batch jobs. Start one for each core."""
    set_up_django()
    from django.conf import settings

    from graybox_guides.workers.runner import run_worker

    if not settings.CELERY_BROKER_URL:
        raise GrayboxError("Set CELERY_BROKER_URL, as for the server. Without it, `graybox serve` runs jobs itself.")
    if settings.CELERY_BROKER_URL.startswith("redis") and not find_spec("redis"):
        raise GrayboxError("The Redis driver is not installed. In a clone of Graybox, run: pip install '.[redis]'")
    if not run_worker(lambda: click.echo("The worker is running (Ctrl-C stops it)")):
        raise GrayboxError("The worker has stopped on an error. Its log says which.")
