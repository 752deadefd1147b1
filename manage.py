#!/usr/bin/env python
"""Django's command line, on the same data folder as `make run`."""

import os
import sys
from pathlib import Path

from django.core.management import execute_from_command_line

if __name__ == "__main__":
    os.environ.setdefault("GRAYBOX_HOME", str(Path(__file__).with_name(".graybox")))
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "graybox_site.settings")
    execute_from_command_line(sys.argv)
