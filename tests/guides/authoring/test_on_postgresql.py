"""SQLite lets in one writer at a time, so only PostgreSQL puts the row locks to the test."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks.backends import MissingServiceError, own_database
from tests.support import ROOT

FILES = ("test_simultaneous_saves.py", "test_simultaneous_publications.py", "test_migrations.py")


def test_simultaneous_saves_and_publications_and_the_migrations_pass_on_postgresql():
    command = [sys.executable, "-m", "pytest", *map(Path(__file__).with_name, FILES), "-p", "no:cacheprovider"]
    try:
        with own_database() as database:
            run = subprocess.run(command, cwd=ROOT, env=os.environ | database, capture_output=True, text=True)
    except MissingServiceError as error:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(str(error))
    assert run.returncode == 0, run.stdout
