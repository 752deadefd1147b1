"""The site's own settings, on a data folder that lasts as long as the tests."""

import os
import tempfile

_home = tempfile.TemporaryDirectory(prefix="graybox-tests-")
os.environ["GRAYBOX_HOME"] = _home.name

from graybox_site.settings import *  # noqa: E402, F403

ALLOWED_HOSTS = ["testserver", "localhost", "127.0.0.1"]
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):  # noqa: F405
    DATABASES["default"]["TEST"] = {"NAME": f"{_home.name}/tests.sqlite3"}  # noqa: F405 - a file, which threads can share
