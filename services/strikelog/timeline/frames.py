"""One series at one of its events, and the ways to the events on either side."""

import sqlite3
from bisect import bisect_left
from functools import lru_cache
from typing import NamedTuple

from strikelog.days import NEVER
from strikelog.timeline import store
from strikelog.timeline.index import Index
from strikelog.timeline.view import View
from strikelog_schemas.outputs import Output


class Frame(NamedTuple):
    """The series after the first `applied` of one input's outputs in it. Seq 0 is before any."""

    seq: int
    outputs: list[Output]
    applied: int
    view: View
    previous: int | None
    following: int | None


class Frames:
    def __init__(self, index: Index, db: sqlite3.Connection, series: str) -> None:
        self._db = db
        self._series = series
        self._unit = index.unit_of(series)
        # A frame and both its neighbours are mostly in one chunk, which can be long.
        unit = self._unit
        self._chunk = lru_cache(2)(lambda chunk: next(store.chunks(db, unit, series, chunk)))

    def at(self, *, seq: int = NEVER, time: int = NEVER, output: int = NEVER) -> Frame:
        """The last input to touch the series by that seq and time, as far as that output."""
        found = self._last_seq(seq, time)
        view, own, following = self._around(found)
        # One input may fire timers that fell due at several times.
        applied = min(output, sum(e.time <= time for e in own))
        view.apply_all(own[:applied])
        previous = self._last_seq(found - 1, NEVER) if found else None
        return Frame(found, own, applied, view, previous, following)

    def _around(self, seq: int) -> tuple[View, list[Output], int | None]:
        """The series before that input, the input's outputs, and the next input to have any."""
        view, first = store.summarized(self._db, self._unit, self._series, seq, NEVER)
        find = "SELECT id FROM chunks WHERE unit = ? AND stream = ? AND id >= ? ORDER BY id"
        own: list[Output] = []
        for (chunk,) in self._db.execute(find, (self._unit, self._series, first)).fetchall():
            batch = self._chunk(chunk)
            start, end = (bisect_left(batch, n, key=lambda e: e.seq) for n in (seq, seq + 1))
            view.apply_all(batch[:start])
            own += batch[start:end]
            if end < len(batch):
                return view, own, batch[end].seq
        return view, own, None

    def _last_seq(self, seq: int, time: int) -> int:
        (chunk,) = self._db.execute(
            "SELECT max(id) FROM chunks WHERE unit = ? AND stream = ? AND seq <= ? AND time <= ?",
            (self._unit, self._series, seq, time),
        ).fetchone()
        if chunk is None:
            return 0
        batch = self._chunk(chunk)
        end = bisect_left(batch, True, key=lambda e: e.seq > seq or e.time > time)
        return batch[end - 1].seq
