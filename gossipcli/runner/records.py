"""Records in an SQLite file of bounded size. Each is found by any of its keys, and the newest wins."""

import logging
import os
import sqlite3
import threading
import time
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path

import xxhash

_SCHEMA = """
PRAGMA auto_vacuum = FULL;
PRAGMA synchronous = OFF;
CREATE TABLE IF NOT EXISTS records (id INTEGER PRIMARY KEY AUTOINCREMENT, checksum BLOB, body BLOB);
CREATE TABLE IF NOT EXISTS uses (turn INTEGER PRIMARY KEY AUTOINCREMENT, record INTEGER UNIQUE);
CREATE TABLE IF NOT EXISTS keys (key BLOB PRIMARY KEY, record INTEGER) WITHOUT ROWID;
CREATE INDEX IF NOT EXISTS keys_by_record ON keys (record);
"""
_PATIENCE = 30  # seconds to wait for another run
_PAUSE = 0.2  # seconds of that at a time, since Ctrl-C cannot interrupt SQLite's own wait
# Errors of the surroundings. Any other, such as a missing column, means that the file is damaged.
_NO_DAMAGE = ("BUSY", "LOCKED", "READONLY", "PERM", "CANTOPEN", "IOERR", "FULL", "NOLFS", "PROTOCOL")
_AT_ONCE = 500  # keys in a query
log = logging.getLogger(__name__)


class Records:
    """The cache's storage. None of its failures stops a run. The least recently used record goes first."""

    def __init__(self, folder: Path, largest: int) -> None:
        self.path, self.largest = folder / "rows.sqlite", largest
        self.connection: sqlite3.Connection | None = None
        self.lock, self.given_up = threading.Lock(), False

    def find(self, keys: list[bytes], use: bool) -> list[tuple[bytes, list[bytes]]]:
        """Each sound record that holds some of these keys, with those keys. Only `use` writes to the file."""
        found: list[tuple[bytes, list[bytes]]] = []

        def look_up(database: sqlite3.Connection) -> None:
            found.clear()  # of an attempt that met a lock
            for record, held in self._holders(database, keys).items():
                query = "SELECT checksum, body FROM records WHERE id = ?"
                checksum, body = database.execute(query, [record]).fetchone() or (None, None)
                if isinstance(body, bytes) and checksum == xxhash.xxh3_64_digest(body):
                    found.append((body, held))
                    if use:
                        database.execute("REPLACE INTO uses (record) VALUES (?)", [record])

        if os.path.exists(self.path):  # noqa: PTH110, since Path.exists raises in a forbidden folder
            self._attempt(look_up, writes=use)
        return found

    def add(self, keys: list[bytes], body: bytes) -> None:
        def insert(database: sqlite3.Connection) -> None:
            statement = "INSERT INTO records (checksum, body) VALUES (?, ?)"
            fits = len(body) < self.largest / 2  # one that does not still outdates its keys
            values = [xxhash.xxh3_64_digest(body), body if fits else None]
            record = database.execute(statement, values).lastrowid
            database.execute("INSERT INTO uses (record) VALUES (?)", [record])
            database.executemany("REPLACE INTO keys VALUES (?, ?)", ((key, record) for key in keys))
            self._make_room(database)

        self._attempt(insert, writes=True)

    def close(self) -> None:
        self.given_up = True  # first, so that a thread that waits for another run lets go of the lock
        with self.lock:
            self._disconnect()

    def _holders(self, database: sqlite3.Connection, keys: list[bytes]) -> dict[int, list[bytes]]:
        holders: dict[int, list[bytes]] = {}
        for first in range(0, len(keys), _AT_ONCE):
            some = keys[first : first + _AT_ONCE]
            query = f"SELECT record, key FROM keys WHERE key IN ({', '.join('?' * len(some))})"
            for record, key in database.execute(query, some):
                holders.setdefault(record, []).append(key)
        return holders

    def _make_room(self, database: sqlite3.Connection) -> None:
        def pragma(name: str) -> int:
            return int(database.execute(f"PRAGMA {name}").fetchone()[0])

        while (pragma("page_count") - pragma("freelist_count")) * pragma("page_size") > self.largest:
            oldest = database.execute("SELECT record FROM uses ORDER BY turn LIMIT 1").fetchone()
            if oldest is None:
                return
            database.execute("DELETE FROM keys WHERE record = ?", oldest)
            database.execute("DELETE FROM uses WHERE record = ?", oldest)
            database.execute("DELETE FROM records WHERE id = ?", oldest)

    def _open(self) -> sqlite3.Connection:
        if self.connection is None:
            if not self.path.exists():
                self.path.parent.mkdir(exist_ok=True)
                (self.path.parent / ".gitignore").write_text("*\n")
            self.connection = sqlite3.connect(self.path, _PAUSE, check_same_thread=False)
            self.connection.executescript(_SCHEMA)
        return self.connection

    def _disconnect(self) -> None:
        if self.connection is not None:
            self.connection.close()
        self.connection = None

    def _attempt(self, work: Callable[[sqlite3.Connection], None], writes: bool) -> None:
        """Do the work in one transaction, waiting while another run has locked the file."""
        with self.lock:
            deadline = time.monotonic() + _PATIENCE
            while not self.given_up:
                try:
                    self._transact(work, writes)
                    return
                # SQLite's message can quote damaged bytes, and a damaged length can ask for any memory.
                except (sqlite3.Error, OSError, UnicodeDecodeError, MemoryError) as error:
                    self._disconnect()
                    if _cause(error) != "BUSY" or time.monotonic() > deadline:
                        self._report(error, writes)
                        return
                time.sleep(_PAUSE / 10)

    def _transact(self, work: Callable[[sqlite3.Connection], None], writes: bool) -> None:
        if writes:
            with self._open() as database:
                work(database)
            return
        with closing(sqlite3.connect(self.path, _PAUSE)) as database:
            database.execute("PRAGMA query_only = ON")
            work(database)

    def _report(self, error: Exception, writes: bool) -> None:
        """A damaged file is removed, so that the cache starts afresh. Otherwise this run does without it."""
        if isinstance(error, OSError) or _cause(error) in _NO_DAMAGE:
            log.warning(f"The cache in {self.path.parent} cannot be used: {error}")
        else:
            log.warning(f"The cache in {self.path.parent} is damaged, so its rows are computed again.")
            if writes:
                with suppress(OSError):
                    self.path.unlink()
                    return
        self.given_up = True


def _cause(error: Exception) -> str:
    """SQLite's name for the kind of error: BUSY for SQLITE_BUSY_TIMEOUT. Empty if it is not SQLite's."""
    return str(getattr(error, "sqlite_errorname", "")).removeprefix("SQLITE_").partition("_")[0]
