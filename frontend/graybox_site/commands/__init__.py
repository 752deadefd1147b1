"""The site's commands. Each imports Django only when it runs, so that `graybox --help` works without the extra."""

import os
from importlib.util import find_spec

from graybox import GrayboxError


def need_site() -> None:
    if not all(map(find_spec, ("django", "waitress", "typst"))):
        raise GrayboxError("The site is not installed. In a clone of Graybox, run: pip install '.[server]'")


def set_up_django() -> None:
    need_site()
    os.environ["DJANGO_SETTINGS_MODULE"] = "graybox_site.settings"
    import django

    try:
        django.setup()
    except OSError as error:
        raise GrayboxError(f"Cannot use the data folder ({error}). Set GRAYBOX_HOME to another.") from error
