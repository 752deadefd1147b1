"""The site's own settings, on a data folder that lasts as long as the tests."""

import os
import tempfile

_home = tempfile.TemporaryDirectory(prefix="graybox-tests-")
os.environ["GRAYBOX_HOME"] = _home.name

from graybox_site.settings import *  # noqa: E402, F403

ALLOWED_HOSTS = ["testserver", "localhost", "127.0.0.1"]
