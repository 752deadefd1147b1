"""The user's count of control numbers, which all of their runs share, even simultaneous ones."""

import logging
import os
import sqlite3
from contextlib import closing
from pathlib import Path

from graybox.x12 import StoredCounter, clock_number, counter_start

logger = logging.getLogger("graybox")

_SECONDS_TO_WAIT = 30


class UserCounter:
    """Where its file cannot be used, as in a container with no home, it warns once and goes by the clock."""

    def __init__(self) -> None:
        self._stored: StoredCounter | None = StoredCounter(_advance)

    def __call__(self) -> int:
        if self._stored:
            try:
                return self._stored()
            except (OSError, sqlite3.Error) as error:
                self._stored = None
                logger.warning(
                    "Control numbers come from the clock, and another run may repeat them, because %s cannot be "
                    "used (%s). Set GRAYBOX_COUNTER_FILE to another file, or give --control-number.",
                    _path(),
                    getattr(error, "strerror", error),
                )
        return clock_number()


def _path() -> Path:
    from platformdirs import user_state_path  # most runs write no reply, and need not wait for this import

    named = os.environ.get("GRAYBOX_COUNTER_FILE")
    return Path(named) if named else user_state_path("graybox", appauthor=False) / "control-numbers.sqlite3"


def _advance(count: int) -> int:
    (path := _path()).parent.mkdir(parents=True, exist_ok=True)
    with closing(sqlite3.connect(path, _SECONDS_TO_WAIT, isolation_level=None)) as database, database:
        database.execute("BEGIN IMMEDIATE")
        database.execute("CREATE TABLE IF NOT EXISTS counter (id INTEGER PRIMARY KEY, taken INTEGER NOT NULL)")
        database.execute("INSERT OR IGNORE INTO counter VALUES (1, ?)", (counter_start(),))
        database.execute("UPDATE counter SET taken = taken + ?", (count,))
        return int(database.execute("SELECT taken FROM counter").fetchone()[0])
