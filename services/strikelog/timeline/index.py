"""Questions to the index: where a name is, and what a series held at any moment."""

import sqlite3
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

from strikelog import days
from strikelog.days import NEVER
from strikelog.errors import DamageError, InputError
from strikelog.progress import Progress
from strikelog.timeline import store
from strikelog.timeline.filing import REVIEWS, SETUP, VENUE, Mention, bucket_of, mentions_in
from strikelog.timeline.view import View
from strikelog.values.strategies import is_strategy
from strikelog.values.times import MINUTE
from strikelog_journal import Journal
from strikelog_schemas import inputs, outputs
from strikelog_schemas.outputs import Output

Batches = Iterator[list[Output]]


class Minute(NamedTuple):
    time: int
    inputs: int
    outputs: int
    volume: int


class Index:
    def __init__(self, journal: Journal, db: sqlite3.Connection) -> None:
        self.journal = journal
        self._db = db
        self.venue_outputs = cache(lambda unit: self._whole(unit, VENUE))
        # By trade id: its claims, busts, adjustments and give-ups, refused ones included.
        self.reviews = cache(self._reviews)

    def listed(self) -> list[tuple[str, str]]:
        """Every series and strategy, with its underlying."""
        return self._db.execute("SELECT series, underlying FROM listed ORDER BY 2, 1").fetchall()

    def unit_of(self, series: str) -> int:
        row = self._db.execute("SELECT unit FROM listed WHERE series = ?", (series,)).fetchone()
        if row is None:
            what = "strategy" if is_strategy(series) else "series"
            day = days.day_of(self.journal).date
            raise InputError(f"the {what} {series!r} is not listed on {day}")
        return int(row[0])

    def minutes(self) -> list[Minute]:
        """Each minute in which anything happened, over all units."""
        found: dict[int, Minute] = {}
        last: dict[int, int] = {}
        rows = self._db.execute("SELECT * FROM minutes ORDER BY minute").fetchall()
        for minute, unit, seq, count, volume in rows:
            so_far = found.get(minute, Minute(minute * MINUTE, 0, 0, 0))
            new, last[unit] = seq - last.get(unit, 0), seq
            found[minute] = Minute(
                so_far.time, so_far.inputs + new, so_far.outputs + count, so_far.volume + volume
            )
        return list(found.values())

    def order_mentions(self, member: str, name: str) -> list[Mention]:
        return self._mentions(member, name) if member != VENUE else []

    def trade_mentions(self, trade_id: int) -> list[Mention]:
        return self._mentions(VENUE, str(trade_id))

    def _mentions(self, member: str, name: str) -> list[Mention]:
        find = "SELECT unit, data FROM names WHERE bucket = ? ORDER BY rowid"
        rows = self._db.execute(find, (bucket_of(name),)).fetchall()
        return [m for u, data in rows for m in mentions_in(store.unpacked(data), u, member, name)]

    def setup(self, series: str) -> list[Output]:
        """Its listings and changes of state."""
        return self._whole(self.unit_of(series), SETUP + series)

    def _whole(self, unit: int, stream: str) -> list[Output]:
        return list(chain.from_iterable(store.chunks(self._db, unit, stream)))

    def before(self, series: str, *, seq: int = NEVER, time: int = NEVER) -> tuple[View, Batches]:
        """The series just before that input or that time, and its outputs from there on."""
        unit, time = self.unit_of(series), max(-NEVER, min(time, NEVER))
        view, first = store.summarized(self._db, unit, series, min(seq, NEVER), time)
        batches = store.chunks(self._db, unit, series, first)
        for batch in batches:
            cut = min(
                bisect_left(batch, seq, key=lambda e: e.seq),
                bisect_left(batch, time, key=lambda e: e.time),
            )
            view.apply_all(batch[:cut])
            if cut < len(batch):
                return view, chain([batch[cut:]], batches)
        return view, iter(())

    def _reviews(self, unit: int) -> dict[int, list[Output]]:
        found: dict[int, list[Output]] = {}
        for e in self._whole(unit, REVIEWS):
            named: Any = getattr(e, "deal", e)
            found.setdefault(named.trade_id, []).append(e)
        return found

    def self_help(self, unit: int) -> list[outputs.VenueUpdated]:
        return [e for e in self.venue_outputs(unit) if isinstance(e, outputs.VenueUpdated)]

    def input_at(self, unit: int, seq: int) -> inputs.Input:
        return next(self.inputs_from(unit, seq))[0]

    def inputs_from(self, unit: int, seq: int) -> Iterator[list[inputs.Input]]:
        """The batches from an input on. An output has named it, so the journal must hold it."""
        batches = days.read_inputs(self.journal, unit, seq - 1)
        first = next(batches, None)
        if first is None:
            raise DamageError(f"input {seq} is missing from {self.journal.location}: see `verify`")
        return chain([first], batches)

    def seq_at(self, unit: int, time: int) -> int:
        """The last input at or before that time, or 0."""
        return days.seq_at(self.journal, unit, time)

    def outputs_at(self, unit: int, seq: int) -> list[Output]:
        """All that one input caused, in any series."""
        found: list[Output] = []
        start = self.journal.log(unit, "outputs").position_of_seq(seq)
        for batch in days.read_outputs(self.journal, unit, start):
            end = bisect_right(batch, seq, key=lambda e: e.seq)
            found += batch[bisect_left(batch, seq, key=lambda e: e.seq) : end]
            if end < len(batch):
                break
        return found


class Walk:
    """One series, brought forward input by input."""

    def __init__(self, index: Index, series: str, seq: int) -> None:
        self._view, self._batches = index.before(series, seq=seq)
        self._batch: list[Output] = []
        self._at = 0

    def before(self, seq: int) -> View:
        while True:
            end = bisect_left(self._batch, seq, self._at, key=lambda e: e.seq)
            self._view.apply_all(self._batch[self._at : end])
            self._at = end
            if end < len(self._batch):
                return self._view
            self._batch, self._at = next(self._batches, []), 0
            if not self._batch:
                return self._view


@contextmanager
def opened(location: str | Path, progress: Progress | None = None) -> Iterator[Index]:
    journal = days.open_day(location)
    with store.connected(journal, progress) as db:
        yield Index(journal, db)
