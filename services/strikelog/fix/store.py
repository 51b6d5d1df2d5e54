"""What FIX sessions must not forget, in one SQLite file. Nothing counts until `commit`."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Final, NamedTuple

from strikelog.errors import InputError

FORMAT: Final = 1
_TABLES: Final = """
    CREATE TABLE IF NOT EXISTS counters (name TEXT PRIMARY KEY, value INTEGER) WITHOUT ROWID;
    CREATE TABLE IF NOT EXISTS sent (session TEXT, seq INTEGER, type TEXT, body BLOB,
        time_ns INTEGER, PRIMARY KEY (session, seq)) WITHOUT ROWID;
    CREATE TABLE IF NOT EXISTS requests (session TEXT, number INTEGER, unit INTEGER, input BLOB,
        client_id TEXT, message BLOB, PRIMARY KEY (session, number, unit)) WITHOUT ROWID;
    CREATE INDEX IF NOT EXISTS requests_by_id ON requests (session, client_id);
    CREATE TABLE IF NOT EXISTS journal (identity TEXT);
"""


class Sent(NamedTuple):
    seq: int
    type: str
    body: bytes
    time_ns: int


class Request(NamedTuple):
    """An input on its way to a unit, and the FIX message that asked for it, if one did."""

    session: str
    number: int
    unit: int
    input: bytes
    client_id: str | None
    message: bytes


class Store:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db
        self._counters: dict[str, int] = dict(db.execute("SELECT name, value FROM counters"))
        self._changed: dict[str, int] = {}

    def counter(self, name: str) -> int:
        return self._counters.get(name, 0)

    def set_counter(self, name: str, value: int) -> None:
        if value != self.counter(name):
            self._counters[name] = self._changed[name] = value

    def add_sent(self, session: str, sent: Sent) -> None:
        self._db.execute("INSERT INTO sent VALUES (?, ?, ?, ?, ?)", (session, *sent))

    def sent(self, session: str, first: int, most: int) -> list[Sent]:
        query = "SELECT seq, type, body, time_ns FROM sent WHERE session = ? AND seq >= ?"
        rows = self._db.execute(f"{query} ORDER BY seq LIMIT ?", (session, first, most))
        return [Sent(*row) for row in rows]

    def forget_sent(self, session: str) -> None:
        self._db.execute("DELETE FROM sent WHERE session = ?", (session,))

    def withdraw_sent(self, session: str, start: bytes) -> None:
        """Those whose body starts so become heartbeats, for which a resend is a gap fill."""
        query = "UPDATE sent SET type = '0', body = x'' WHERE session = ? AND instr(body, ?) = 1"
        self._db.execute(query, (session, start))

    def add_request(self, request: Request) -> None:
        self._db.execute("INSERT INTO requests VALUES (?, ?, ?, ?, ?, ?)", request)

    def message_of(self, session: str, number: int) -> bytes:
        query = "SELECT message FROM requests WHERE session = ? AND number = ?"
        return bytes((self._db.execute(query, (session, number)).fetchone() or [b""])[0])

    def has_request(self, session: str, client_id: str) -> bool:
        return self.last_request(session, client_id) is not None

    def last_request(self, session: str, client_id: str) -> tuple[int, int] | None:
        """The number and unit of the latest with that id."""
        where = "FROM requests WHERE session = ? AND client_id = ?"
        query = f"SELECT number, unit {where} ORDER BY number DESC LIMIT 1"
        found: tuple[int, int] | None = self._db.execute(query, (session, client_id)).fetchone()
        return found

    def requests_after(self, session: str, unit: int, number: int) -> list[Request]:
        query = (
            "SELECT * FROM requests WHERE session = ? AND unit = ? AND number > ? ORDER BY number"
        )
        return [Request(*row) for row in self._db.execute(query, (session, unit, number))]

    def remove_requests(self, session: str, unit: int, numbers: range) -> list[Request]:
        where = "FROM requests WHERE session = ? AND number >= ? AND number < ? AND unit = ?"
        values = session, numbers.start, numbers.stop, unit
        found = [Request(*row) for row in self._db.execute(f"SELECT * {where}", values)]
        if found:
            self._db.execute(f"DELETE {where}", values)
        return found

    def commit(self, *, lazily: bool = False) -> None:
        """`lazily`: counters alone are not worth a write to the disk."""
        if self._db.in_transaction or (self._changed and not lazily):
            self._db.executemany("REPLACE INTO counters VALUES (?, ?)", self._changed.items())
            self._db.commit()
            self._changed.clear()


@contextmanager
def opened(path: Path, journal_identity: str) -> Iterator[Store]:
    """For one process and one day."""
    try:
        path.touch(0o600)
        db = sqlite3.connect(path, timeout=0)
    except (OSError, sqlite3.Error) as error:
        raise InputError(f"cannot open {path}: {getattr(error, 'strerror', error)}") from None
    try:
        for pragma in ("locking_mode = EXCLUSIVE", "journal_mode = WAL", "synchronous = FULL"):
            db.execute(f"PRAGMA {pragma}")
        if db.execute("PRAGMA user_version").fetchone()[0] > FORMAT:
            raise InputError(f"{path} is of a newer strikelog: upgrade it")
        db.executescript(f"{_TABLES} PRAGMA user_version = {FORMAT};")
        db.execute(
            "INSERT INTO journal SELECT ? WHERE NOT EXISTS (SELECT 1 FROM journal)",
            [journal_identity],
        )
        db.commit()
        if db.execute("SELECT identity FROM journal").fetchone()[0] != journal_identity:
            raise InputError(
                f"{path} holds the sessions of another journal: each day needs its own"
            )
        yield Store(db)
    except sqlite3.Error as error:
        if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_BUSY:
            raise InputError(f"{path} is in use by another process") from None
        raise InputError(f"cannot use {path}: {error}") from None
    finally:
        db.close()
