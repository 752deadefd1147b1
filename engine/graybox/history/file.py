"""History in a SQLite file, which several processes can share."""

import json
import sqlite3
import threading
import time
from collections.abc import Collection, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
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
_SECONDS_TO_HOLD = 1
_SECONDS_TO_GIVE_WAY = 0.11
"""A process that waits for SQLite's lock looks at it ten times a second."""
_NOTHING = nullcontext()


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
        self._batch_thread: int | None = None
        self._begun_at = self._purged_at = 0.0
        try:
            path.touch(mode=0o600)  # it holds customers' account numbers
            self._connection = sqlite3.connect(path, _SECONDS_TO_WAIT, isolation_level=None, check_same_thread=False)
        except (OSError, sqlite3.Error) as error:
            raise GrayboxError(f"The history file {path} cannot be opened: {error}.") from error
        self._prepare()

    def close(self) -> None:
        self._connection.close()

    def batch(self) -> AbstractContextManager[object]:
        """The file is locked from the first statement on."""
        return _NOTHING if self._batch_thread == threading.get_ident() else self._outermost_batch()

    def claim(self, key: str, holder: str) -> str:
        with self.batch():
            database = self._database()
            if database.execute("INSERT OR IGNORE INTO claim VALUES (?, ?, ?)", (key, holder, self._expiry)).rowcount:
                return holder
            return str(database.execute("SELECT holder FROM claim WHERE key = ?", (key,)).fetchone()[0])

    def holder(self, key: str) -> str | None:
        return next(iter(self._column("SELECT holder FROM claim WHERE key = :key", key=key)), None)

    def save_request(self, holder: str, keys: Collection[str], text: str) -> None:
        with self.batch():
            database = self._database()
            database.execute("INSERT OR IGNORE INTO request VALUES (?, ?, ?)", (holder, text, self._expiry))
            labels = [(key, holder, self._expiry) for key in keys]
            database.executemany("INSERT OR IGNORE INTO request_key VALUES (?, ?, ?)", labels)

    def request_holders(self, key: str, among: Collection[str] | None, most: int) -> list[str]:
        query = "SELECT holder FROM request_key WHERE key = :key"
        query += " AND holder IN (SELECT value FROM json_each(:among))" * (among is not None)
        return self._column(f"{query} LIMIT :most", key=key, among=json.dumps([*(among or ())]), most=most)

    def request_text(self, holder: str) -> str | None:
        return next(iter(self._column("SELECT text FROM request WHERE holder = :holder", holder=holder)), None)

    def next_number(self, received: Interchange) -> int:
        """The next control number of the sequence for this interchange's sender. Sequences never expire."""
        partner = digest(value_at(received.header, 5), received.sender)
        with self.batch():
            database = self._database()
            database.execute(
                "INSERT INTO sequence VALUES (?, 1) ON CONFLICT (partner) DO UPDATE SET last = last + 1", (partner,)
            )
            number = int(database.execute("SELECT last FROM sequence WHERE partner = ?", (partner,)).fetchone()[0])
        with self._lock:
            self._connection.execute("PRAGMA wal_checkpoint(PASSIVE)")  # a number must outlive even a power cut
        return (number - 1) % MAX_CONTROL_NUMBER + 1

    def _prepare(self) -> None:
        self._purged_at = time.time()  # there may be no tables yet
        with self.batch():
            database = self._database()
            found = [database.execute(f"PRAGMA {name}").fetchone()[0] for name in ("application_id", "user_version")]
            if not database.execute("SELECT 1 FROM sqlite_master").fetchone():
                for statement in _SCHEMA:
                    database.execute(statement)
            elif found[0] != _APPLICATION_ID:
                raise GrayboxError(f"{self._path} is a database, but not a Graybox history file.")
            elif found[1] > _FORMAT:
                raise GrayboxError(f"{self._path} was written by a later Graybox. Upgrade to use it.")
        self._purged_at = 0
        for setting in ("journal_mode = WAL", "synchronous = NORMAL", "secure_delete = ON", "cache_size = -16000"):
            with suppress(sqlite3.OperationalError):  # another process is changing the journal's mode just now
                self._connection.execute(f"PRAGMA {setting}")

    def _column(self, query: str, **values: object) -> list[str]:
        with self.batch():
            return [str(value) for (value,) in self._database().execute(query, values)]

    @contextmanager
    def _outermost_batch(self) -> Iterator[None]:
        with self._lock:
            self._batch_thread = threading.get_ident()
            try:
                with self._connection:
                    yield
            except sqlite3.Error as error:
                raise GrayboxError(f"The history file {self._path} cannot be used: {error}.") from error
            finally:
                self._batch_thread = None

    def _database(self) -> sqlite3.Connection:
        """In the batch's transaction. A slow batch gets several, so that other processes can take a turn."""
        database, now = self._connection, time.time()
        if database.in_transaction:
            if now - self._begun_at < _SECONDS_TO_HOLD:
                return database
            database.commit()
            time.sleep(_SECONDS_TO_GIVE_WAY)
        database.execute("BEGIN IMMEDIATE")
        self._begun_at = time.time()
        if now - self._purged_at > _SECONDS_BETWEEN_PURGES:
            for table in ("claim", "request", "request_key"):
                database.execute(f"DELETE FROM {table} WHERE expires < ?", (now,))
            self._purged_at = now
        return database

    @property
    def _expiry(self) -> float:
        return self._begun_at + self._seconds
