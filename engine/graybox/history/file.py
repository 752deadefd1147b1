"""History in a SQLite file, which several processes can share."""

import json
import sqlite3
import threading
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Self

from graybox.errors import GrayboxError
from graybox.history.store import DEFAULT_DAYS, digest
from graybox.x12 import MAX_CONTROL_NUMBER, Interchange, value_at

_APPLICATION_ID = 0x47425848
_FORMAT = 1
_SCHEMA = (
    "CREATE TABLE claim (key TEXT PRIMARY KEY, holder TEXT NOT NULL, expires REAL NOT NULL) WITHOUT ROWID",
    "CREATE TABLE request (holder TEXT PRIMARY KEY, text TEXT NOT NULL, expires REAL NOT NULL)",
    "CREATE TABLE request_key (key TEXT, holder TEXT, expires REAL NOT NULL, PRIMARY KEY (key, holder)) WITHOUT ROWID",
    "CREATE TABLE sequence (partner TEXT PRIMARY KEY, last INTEGER NOT NULL)",
    *(f"CREATE INDEX {table}_expires ON {table} (expires)" for table in ("claim", "request", "request_key")),
    f"PRAGMA application_id = {_APPLICATION_ID}",
    f"PRAGMA user_version = {_FORMAT}",
)
_SECONDS_BETWEEN_PURGES = 60
_SECONDS_TO_WAIT = 30


class History:
    """A file that remembers transactions for so many days. With `dry_run` it is read, but nothing is added to it.

    Threads can share one. Use it in a `with` block, or call `close`.
    """

    def __init__(self, path: Path, days: int = DEFAULT_DAYS, *, dry_run: bool = False) -> None:
        if type(days) is not int or days < 1:
            raise GrayboxError(f"History is kept for a whole number of days, not {days!r}.")
        self._store = FileStore(Path(path), days)
        self._dry_run = dry_run

    def close(self) -> None:
        self._store.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class FileStore:
    def __init__(self, path: Path, days: int) -> None:
        self._path, self._seconds = path, days * 86_400
        self._lock = threading.Lock()
        self._purged_at = 0.0
        try:
            path.touch(mode=0o600)  # it holds customers' account numbers
            self._connection = sqlite3.connect(path, _SECONDS_TO_WAIT, isolation_level=None, check_same_thread=False)
        except (OSError, sqlite3.Error) as error:
            raise GrayboxError(f"The history file {path} cannot be opened: {error}.") from error
        self._prepare()

    def close(self) -> None:
        self._connection.close()

    def claim(self, key: str, holder: str) -> str:
        with self._transaction() as database:
            database.execute("INSERT OR IGNORE INTO claim VALUES (?, ?, ?)", (key, holder, self._expiry()))
            return str(database.execute("SELECT holder FROM claim WHERE key = ?", (key,)).fetchone()[0])

    def holder(self, key: str) -> str | None:
        with self._transaction() as database:
            return next(
                (str(row[0]) for row in database.execute("SELECT holder FROM claim WHERE key = ?", (key,))), None
            )

    def save_request(self, holder: str, keys: Collection[str], text: str) -> None:
        with self._transaction() as database:
            expiry = self._expiry()
            database.execute("INSERT OR IGNORE INTO request VALUES (?, ?, ?)", (holder, text, expiry))
            database.executemany(
                "INSERT OR IGNORE INTO request_key VALUES (?, ?, ?)", [(k, holder, expiry) for k in keys]
            )

    def request_holders(self, key: str, among: Collection[str] | None, most: int) -> list[str]:
        query = "SELECT holder FROM request_key WHERE key = :key"
        query += " AND holder IN (SELECT value FROM json_each(:among))" * (among is not None)
        values = {"key": key, "among": json.dumps([*(among or ())]), "most": most}
        with self._transaction() as database:
            return [holder for (holder,) in database.execute(f"{query} LIMIT :most", values)]

    def request_text(self, holder: str) -> str | None:
        with self._transaction() as database:
            row = database.execute("SELECT text FROM request WHERE holder = ?", (holder,)).fetchone()
        return str(row[0]) if row else None

    def next_number(self, received: Interchange) -> int:
        """The next control number of the sequence for this interchange's sender. Sequences never expire."""
        partner = digest(value_at(received.header, 5), received.sender)
        with self._transaction() as database:
            database.execute(
                "INSERT INTO sequence VALUES (?, 1) ON CONFLICT (partner) DO UPDATE SET last = last + 1", (partner,)
            )
            number = int(database.execute("SELECT last FROM sequence WHERE partner = ?", (partner,)).fetchone()[0])
        with self._lock:
            self._connection.execute("PRAGMA wal_checkpoint(PASSIVE)")  # a number must outlive even a power cut
        return (number - 1) % MAX_CONTROL_NUMBER + 1

    def _prepare(self) -> None:
        self._purged_at = time.time()  # there may be no tables yet
        with self._transaction() as database:
            found = [database.execute(f"PRAGMA {name}").fetchone()[0] for name in ("application_id", "user_version")]
            if not database.execute("SELECT 1 FROM sqlite_master").fetchone():
                for statement in _SCHEMA:
                    database.execute(statement)
            elif found[0] != _APPLICATION_ID:
                raise GrayboxError(f"{self._path} is a database, but not a Graybox history file.")
            elif found[1] > _FORMAT:
                raise GrayboxError(f"{self._path} was written by a later Graybox. Upgrade to use it.")
        self._purged_at = 0
        for setting in ("journal_mode = WAL", "synchronous = NORMAL", "secure_delete = ON"):
            with suppress(sqlite3.OperationalError):  # another process is changing the journal's mode just now
                self._connection.execute(f"PRAGMA {setting}")

    @contextmanager
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        try:
            with self._lock, self._connection as database:
                database.execute("BEGIN IMMEDIATE")
                if (now := time.time()) - self._purged_at > _SECONDS_BETWEEN_PURGES:
                    for table in ("claim", "request", "request_key"):
                        database.execute(f"DELETE FROM {table} WHERE expires < ?", (now,))
                    self._purged_at = now
                yield database
        except sqlite3.Error as error:
            raise GrayboxError(f"The history file {self._path} cannot be used: {error}.") from error

    def _expiry(self) -> float:
        return time.time() + self._seconds
