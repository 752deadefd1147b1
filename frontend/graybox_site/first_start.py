"""Make the site ready to answer. It runs at every start, and changes nothing that is in place."""

import os
import secrets
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager

from django.contrib.auth.models import User
from django.core.management import call_command
from django.db import OperationalError, connection

from graybox.catalog import installed_catalog
from graybox_guides.authoring.actions.loading_plugins import load_plugin_guides
from graybox_guides.authoring.models import AuditEntry

_LOCK = int.from_bytes(b"graybox")
_SECONDS_TO_WAIT = 3600


@contextmanager
def _one_process_at_a_time() -> Iterator[None]:
    """Processes that start together would each try to migrate the database."""
    with ExitStack() as held:
        if connection.vendor == "sqlite":
            # The lock is a second database's, since migrations commit. The system frees it if the process dies.
            path = f"{connection.settings_dict['NAME']}-starting"
            try:
                held.enter_context(closing(sqlite3.connect(path, _SECONDS_TO_WAIT))).execute("BEGIN EXCLUSIVE")
            except sqlite3.Error as error:
                raise OperationalError(error) from error
        elif connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_lock(%s)", [_LOCK])
            held.callback(lambda: connection.cursor().execute("SELECT pg_advisory_unlock(%s)", [_LOCK]))
        yield


@_one_process_at_a_time()
def migrate() -> None:
    call_command("migrate", interactive=False, verbosity=0)


@_one_process_at_a_time()
def prepare(say: Callable[[str], None]) -> None:
    call_command("migrate", interactive=False, verbosity=0)
    if not User.objects.exists():
        given = os.environ.get("GRAYBOX_ADMIN_PASSWORD")
        password = given or secrets.token_urlsafe(12)
        admin = User.objects.create_superuser("admin", password=password)
        AuditEntry.objects.create(who="(first start)", action="added a user", subject=str(admin), detail="A superuser.")
        if not given:
            say(f"Sign in at /admin/ as admin, with the password {password} (it is shown only this once)")
    load_plugin_guides(installed_catalog())
