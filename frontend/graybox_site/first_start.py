"""Make the site ready to answer. It runs at every start, and changes nothing that is in place."""

import os
import secrets
from collections.abc import Callable

from django.contrib.auth.models import User
from django.core.management import call_command

from graybox.catalog.installed import installed_catalog
from graybox_guides.authoring.actions.loading_plugins import load_plugin_guides


def prepare(say: Callable[[str], None]) -> None:
    call_command("migrate", interactive=False, verbosity=0)
    if not User.objects.exists():
        given = os.environ.get("GRAYBOX_ADMIN_PASSWORD")
        password = given or secrets.token_urlsafe(12)
        User.objects.create_superuser("admin", password=password)
        if not given:
            say(f"Sign in at /admin/ as admin, with the password {password} (it is shown only this once)")
    load_plugin_guides(installed_catalog())
