"""Records in an SQLite file of bounded size. Each is found by any of its keys, and the newest wins."""

import logging
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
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
_AT_ONCE = 500  # keys in a query
log = logging.getLogger(__name__)


class Records:
    """They only save time, so no failure of theirs stops a run. The one used longest ago goes first."""

    def __init__(self, folder: Path, largest: int) -> None:
        self.path, self.largest = folder / "rows.sqlite", largest
        self.connection: sqlite3.Connection | None = None
        self.lock, self.given_up = threading.Lock(), False

    def find(self, keys: list[bytes], use: bool) -> list[tuple[bytes, list[bytes]]]:
        """Each sound record that holds some of these keys, with those keys."""
        found = []
        with self._guarded():
            if self.given_up or not self.path.exists():
                return []
            with self._open() as database:
                for record, held in self._holders(database, keys).items():
                    query = "SELECT checksum, body FROM records WHERE id = ?"
                    checksum, body = database.execute(query, [record]).fetchone() or (None, None)
                    if isinstance(body, bytes) and checksum == xxhash.xxh3_64_digest(body):
                        found.append((body, held))
                        if use:
                            database.execute("REPLACE INTO uses (record) VALUES (?)", [record])
        return found

    def add(self, keys: list[bytes], body: bytes) -> None:
        with self._guarded():
            if self.given_up:
                return
            with self._open() as database:
                insert = "INSERT INTO records (checksum, body) VALUES (?, ?)"
                fits = len(body) < self.largest / 2  # one that does not still outdates its keys
                values = [xxhash.xxh3_64_digest(body), body if fits else None]
                record = database.execute(insert, values).lastrowid
                database.execute("INSERT INTO uses (record) VALUES (?)", [record])
                database.executemany("REPLACE INTO keys VALUES (?, ?)", ((key, record) for key in keys))
                self._make_room(database)

    def close(self) -> None:
        with self.lock:
            self.given_up = True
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
            self.connection = sqlite3.connect(self.path, _PATIENCE, check_same_thread=False)
            self.connection.executescript(_SCHEMA)
        return self.connection

    def _disconnect(self) -> None:
        if self.connection is not None:
            self.connection.close()
        self.connection = None

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        with self.lock:
            try:
                yield
            except (sqlite3.Error, OSError) as error:
                self._disconnect()
                if type(error) is sqlite3.DatabaseError:  # damaged; its subclasses are for the other causes
                    log.warning(f"The kept rows in {self.path.parent} are damaged, so they are dropped.")
                    with suppress(OSError):
                        self.path.unlink()
                        return
                self.given_up = True
                log.warning(f"Rows cannot be kept for reuse in {self.path.parent}: {error}")
