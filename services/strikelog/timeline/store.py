"""The index's file: a SQLite cache that is brought up to date with the journal, or made anew."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from typing import Final

from isal import isal_zlib
from isal.igzip_lib import IsalError

from strikelog import days
from strikelog.collector import rare_collections
from strikelog.errors import InputError
from strikelog.progress import Progress
from strikelog.timeline.filing import Filing, Stream
from strikelog.timeline.view import View
from strikelog_journal import Journal
from strikelog_journal.dialect import current_schema
from strikelog_schemas import outputs

FILE: Final = "timeline.index"
FLUSH_OUTPUTS = 200_000
_LAYOUT: Final = 1
_BUSY_S: Final = 3600  # another process may be filing a long day
_TABLES: Final = (
    "units (unit INTEGER PRIMARY KEY, position, digest)",
    "chunks (id INTEGER PRIMARY KEY, unit, stream, seq, time, summarized, summary, data)",
    "names (unit, bucket, data)",
    "listed (series PRIMARY KEY, unit, underlying)",
    "minutes (minute, unit, seq, outputs, volume, PRIMARY KEY (minute, unit))",
)


def _path(journal: Journal) -> Path:
    """Beside the journal if that can be written to, and otherwise in the user's cache."""
    if not days.is_kafka(journal.location):
        own = Path(journal.location, FILE)
        if os.access(own.parent, os.W_OK) and (not own.exists() or os.access(own, os.W_OK)):
            return own
    return days.cache_folder(journal) / FILE


@contextmanager
def connected(journal: Journal, progress: Progress | None = None) -> Iterator[sqlite3.Connection]:
    """The index, with every output that the journal has now."""
    path = _path(journal)
    try:
        try:
            db = _open(path, journal, progress)
        except sqlite3.DatabaseError as error:
            if error.sqlite_errorcode not in (sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CORRUPT):
                raise
            path.unlink()
            db = _open(path, journal, progress)
        with closing(db):
            yield db
    except sqlite3.Error as error:
        raise InputError(f"{path}: {error}. It is only a cache, and can be deleted") from None


def _open(path: Path, journal: Journal, progress: Progress | None) -> sqlite3.Connection:
    db = sqlite3.connect(path, timeout=_BUSY_S, isolation_level=None)
    try:
        if not _is_current(db, journal):
            db.execute("BEGIN IMMEDIATE")
            _update(db, journal, progress)
            db.execute("COMMIT")
    except BaseException:
        db.close()
        raise
    return db


def _positions(db: sqlite3.Connection, journal: Journal) -> list[int] | None:
    """How far each unit is filed, or None if this is no index of these outputs."""
    if db.execute("PRAGMA user_version").fetchone()[0] != _LAYOUT:
        return None
    rows = db.execute("SELECT position, digest FROM units ORDER BY unit").fetchall()
    if len(rows) != journal.units:
        return None
    for unit, (position, digest) in enumerate(rows):
        log = journal.log(unit, "outputs")
        if position > log.count or digest != _digest(journal, unit, position):
            return None
    return [position for position, _ in rows]


def _digest(journal: Journal, unit: int, position: int) -> str:
    """With the size of today's schema, by which the chunks are encoded."""
    log = journal.log(unit, "outputs")
    return f"{log.digest_at(position)} {len(current_schema('outputs'))}"


def _is_current(db: sqlite3.Connection, journal: Journal) -> bool:
    counts = [journal.log(unit, "outputs").count for unit in range(journal.units)]
    return _positions(db, journal) == counts


def _reset(db: sqlite3.Connection) -> None:
    for (name,) in db.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall():
        db.execute(f"""DROP TABLE "{name.replace('"', '""')}" """)
    for table in _TABLES:
        db.execute(f"CREATE TABLE {table}")
    db.execute("CREATE INDEX by_stream ON chunks (unit, stream, id, seq, time, summarized)")
    db.execute("CREATE INDEX by_bucket ON names (bucket)")
    db.execute(f"PRAGMA user_version = {_LAYOUT}")


def _update(db: sqlite3.Connection, journal: Journal, progress: Progress | None) -> None:
    positions = _positions(db, journal)
    if positions is None:
        _reset(db)
        positions = [0] * journal.units
    total = sum(journal.log(unit, "outputs").count for unit in range(journal.units))
    done = sum(positions)
    for unit, position in enumerate(positions):
        filing = Filing(partial(_resume, db, unit))
        flushed = position
        with rare_collections():
            for batch in days.read_outputs(journal, unit, position):
                filing.apply(batch)
                position += len(batch)
                done += len(batch)
                if position - flushed >= FLUSH_OUTPUTS:
                    _flush(db, unit, filing)
                    flushed = position
                if progress is not None:
                    progress(done, max(done, total))
        _flush(db, unit, filing)
        row = (unit, position, _digest(journal, unit, position))
        db.execute("INSERT OR REPLACE INTO units VALUES (?, ?, ?)", row)


def _flush(db: sqlite3.Connection, unit: int, filing: Filing) -> None:
    db.executemany(
        "INSERT INTO chunks VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)",
        [
            (unit, stream, seq, time, summary is not None, _packed(summary or b""), _packed(data))
            for stream, seq, time, data, summary in filing.take_chunks()
        ],
    )
    names = [(unit, bucket, _packed(data)) for bucket, data in filing.take_names()]
    db.executemany("INSERT INTO names VALUES (?, ?, ?)", names)
    listed = [(series, unit, underlying) for series, underlying in filing.listed]
    db.executemany("INSERT OR REPLACE INTO listed VALUES (?, ?, ?)", listed)
    db.executemany(
        "INSERT INTO minutes VALUES (?, ?, ?, ?, ?) ON CONFLICT DO UPDATE SET seq = excluded.seq, "
        "outputs = outputs + excluded.outputs, volume = volume + excluded.volume",
        [(minute, unit, *counts) for minute, counts in filing.minutes.items()],
    )
    filing.listed, filing.minutes = [], {}


def _packed(data: bytes) -> bytes:
    return isal_zlib.compress(data, 1) if data else data


def unpacked(data: bytes) -> bytes:
    try:
        return isal_zlib.decompress(data) if data else data
    except IsalError as error:  # type: ignore[misc]  # its stub has an instance, not a class
        raise sqlite3.DataError(f"a chunk is damaged ({error})") from None


def chunks(
    db: sqlite3.Connection, unit: int, stream: str, first: int = 0
) -> Iterator[list[outputs.Output]]:
    """A stream's outputs, from the chunk with that id."""
    find = "SELECT id FROM chunks WHERE unit = ? AND stream = ? AND id >= ? ORDER BY id"
    # No statement stays open between chunks, since it would keep a writer waiting.
    for (chunk,) in db.execute(find, (unit, stream, first)).fetchall():
        (data,) = db.execute("SELECT data FROM chunks WHERE id = ?", (chunk,)).fetchone()
        yield outputs.decode(unpacked(data))


def summarized(
    db: sqlite3.Connection, unit: int, series: str, seq: int, time: int
) -> tuple[View, int]:
    """The last summary from before both that input and that time, and the chunk that follows it."""
    view = View(series)
    (chunk,) = db.execute(
        "SELECT max(id) FROM chunks WHERE unit = ? AND stream = ? AND summarized "
        "AND seq < ? AND time < ?",
        (unit, series, seq, time),
    ).fetchone()
    if chunk is not None:
        (summary,) = db.execute("SELECT summary FROM chunks WHERE id = ?", (chunk,)).fetchone()
        view.apply_all(outputs.decode(unpacked(summary)))
    return view, chunk or 0


def _resume(db: sqlite3.Connection, unit: int, series: str) -> Stream:
    view, first = summarized(db, unit, series, days.NEVER, days.NEVER)
    count = 0
    for batch in chunks(db, unit, series, first):
        view.apply_all(batch)
        count += len(batch)
    return Stream(view, count)
