"""Where the tables are: a SQLite file or a PostgreSQL database, as `--db` spells it."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from strikelog.days import cache_folder, is_kafka, open_day
from strikelog.errors import InputError

DEFAULT_FILE = "views.sqlite"
_FORMS = "--db takes a file's path, sqlite:///PATH or postgresql://USER:PASSWORD@HOST:PORT/NAME"
# A mistyped URL or a libpq keyword string must not become a file named after its password.
_NOT_A_PATH = re.compile(r"(?i)^(postgres|sqlite)[\w+]*:|\b(password|dbname)\s*=|:.*@")


@dataclass(frozen=True)
class Address:
    url: URL = field(repr=False)
    name: str  # for messages: it never holds a password
    file: Path | None = None
    is_default: bool = False


def locate(location: str | Path, db: str | None) -> Address:
    """The database that `db` names, or the journal's own."""
    if db is None:
        return _file(_folder(location) / DEFAULT_FILE, is_default=True)
    if "://" in db:
        return _from_url(db)
    if db in ("", ":memory:") or _NOT_A_PATH.search(db):
        raise InputError(_FORMS)
    return _file(Path(db).expanduser())


def _folder(location: str | Path) -> Path:
    """A journal on Kafka has no folder, so its own tables are in the user's cache."""
    return cache_folder(open_day(location)) if is_kafka(location) else Path(location)


def _file(path: Path, is_default: bool = False) -> Address:
    return Address(URL.create("sqlite", database=str(path.absolute())), str(path), path, is_default)


def _from_url(text: str) -> Address:
    try:
        url = make_url(text)
    except (ArgumentError, ValueError):
        raise InputError(f"the database URL cannot be read: {_FORMS}") from None
    backend = url.get_backend_name().lower()
    if backend == "sqlite":
        if url.host or url.database in (None, "", ":memory:"):
            raise InputError(f"the SQLite URL names no file: {_FORMS}")
        return _file(Path(str(url.database)))
    if backend not in ("postgresql", "postgres"):
        raise InputError(f"{backend} databases are not supported: {_FORMS}")
    if text.count("@") > 1:  # part of the password would be taken for the host, and printed
        raise InputError("the database URL has more than one @: in a name or password write %40")
    plain = URL.create("postgresql", url.username, None, url.host, url.port, url.database)
    return Address(url.set(drivername="postgresql+psycopg"), plain.render_as_string())
