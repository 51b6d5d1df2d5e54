"""Connections, transactions and the wording of database errors."""

import sqlite3
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from sqlalchemy import Connection, Executable, NullPool, create_engine, func, select
from sqlalchemy.exc import DBAPIError

from strikelog.errors import DamageError, InputError, StrikelogError
from strikelog.projectors.address import Address

LOCK_WAIT_S = 120
_CONNECT_WAIT_S = 10
_ROWS_A_FETCH = 2_000
SQLITE_SETTINGS = (
    "page_size = 16384",  # for a new file: rows are wide, and fewer pages commit faster
    "journal_mode = WAL",  # a long report does not hold up a projector
    "synchronous = NORMAL",  # a power cut may lose whole transactions, which are projected again
    "cache_size = -65536",
    "wal_autocheckpoint = 4096",
)


_FROZEN_WRITER = "60s"


class BrokenDatabaseError(DamageError):
    """The file is corrupt, or a table has gone from it."""


@contextmanager
def connect(address: Address) -> Iterator[Connection]:
    """A connection whose failures become errors that name the database and the cause."""
    arguments: dict[str, Any]
    if address.file is None:
        import psycopg

        driver_error: type[Exception] = psycopg.Error
        arguments = {"connect_timeout": address.url.query.get("connect_timeout", _CONNECT_WAIT_S)}
        arguments["client_encoding"] = "utf8"
    else:
        driver_error = sqlite3.Error
        # Transactions are begun by hand. The wait is short, and repeated, so that Ctrl-C works.
        arguments = {"isolation_level": None, "timeout": 1}
    engine = create_engine(address.url, poolclass=NullPool, connect_args=arguments)
    try:
        with engine.connect() as connection:
            if address.file is not None:
                for setting in SQLITE_SETTINGS:
                    _when_unlocked(connection, f"PRAGMA {setting}")
            yield connection
    except DBAPIError as error:
        raise _explain(address, error.orig or error) from None
    except driver_error as error:
        raise _explain(address, error) from None


@contextmanager
def writing(connection: Connection, scope: str) -> Iterator[None]:
    """A transaction that no other writer of the same scope runs beside."""
    connection.rollback()
    with connection.begin():
        if connection.dialect.name == "sqlite":
            _when_unlocked(connection, "BEGIN IMMEDIATE")
        else:
            key = zlib.crc32(f"strikelog {scope}".encode())
            # A writer that freezes here would otherwise keep the lock from its standby for ever.
            limit = func.set_config("idle_in_transaction_session_timeout", _FROZEN_WRITER, True)
            connection.execute(select(limit, func.pg_advisory_xact_lock(key)))
        yield


def stream(address: Address, query: Executable) -> Iterator[Any]:
    """The query's rows, fetched a few at a time."""
    with connect(address) as connection:
        yield from connection.execution_options(yield_per=_ROWS_A_FETCH).execute(query)


def storable(address: Address, text: str) -> str:
    """A filter's text as that database would hold it."""
    text = text.encode(errors="replace").decode()
    return text if address.file is not None else without_nul(text)


def without_nul(text: str) -> str:
    """PostgreSQL's text cannot hold a NUL, so it gets the symbol for one."""
    return text.replace("\0", "\N{SYMBOL FOR NULL}")


def _when_unlocked(connection: Connection, statement: str) -> None:
    deadline = time.monotonic() + LOCK_WAIT_S
    while True:
        try:
            connection.exec_driver_sql(statement).close()
        except DBAPIError as error:
            if _sqlite_code(error.orig) != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.01)
        else:
            return


def _sqlite_code(error: BaseException | None) -> int:
    return int(getattr(error, "sqlite_errorcode", 0)) & 0xFF


def _explain(address: Address, error: BaseException) -> StrikelogError:
    cause = str(error).strip().partition("\n")[0]
    code = _sqlite_code(error)
    broken = code == sqlite3.SQLITE_CORRUPT or cause.startswith(("no such table", "no such column"))
    if address.is_default and (broken or code == sqlite3.SQLITE_NOTADB):
        return BrokenDatabaseError(
            f"{address.name} is damaged ({cause}): `strikelog project --rebuild` makes it again"
        )
    if broken:
        return BrokenDatabaseError(
            f"{address.name} is damaged ({cause}): project its days into a new database"
        )
    if code in (sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_READONLY, sqlite3.SQLITE_PERM):
        return InputError(
            f"cannot write {address.name} ({cause}): name a place that can be written with --db"
        )
    return InputError(f"cannot use the database {address.name}: {cause}")
