"""Make the site ready to answer. It runs at every start, and changes nothing that is in place."""

import os
import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from django.contrib.auth.models import User
from django.core.management import call_command
from django.db import connection

from graybox.catalog import installed_catalog
from graybox_guides.authoring.actions.loading_plugins import load_plugin_guides
from graybox_guides.authoring.models import AuditEntry

_LOCK = int.from_bytes(b"graybox")


@contextmanager
def _one_server_at_a_time() -> Iterator[None]:
    """Servers that start together on one PostgreSQL would each try to migrate it."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [_LOCK])
    try:
        yield
    finally:
        connection.close()  # which frees the lock


@_one_server_at_a_time()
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
