"""Brings projectors up to date with a journal, each output exactly once.

Rows are folded without a lock. They are then written in one transaction with the new positions,
but only if the stored positions are still those that the fold started from. A run that loses that
race throws its rows away and goes on from where the winner got to.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Final

from sqlalchemy import Connection, delete

from strikelog.collector import no_collections
from strikelog.days import day_of, open_day, read_outputs
from strikelog.errors import InputError
from strikelog.progress import Progress
from strikelog.projectors.address import Address, locate
from strikelog.projectors.columns import positions
from strikelog.projectors.database import BrokenDatabaseError, connect, writing
from strikelog.projectors.marks import START, Mark, Marks, checked_marks, read_marks, store
from strikelog.projectors.migrations.upgrade import upgrade
from strikelog.projectors.projector import Projector
from strikelog.projectors.registry import PROJECTORS
from strikelog_schemas.outputs import Output

BATCH_OUTPUTS = 32_768
# A commit rewrites a page for each price level that it touches, so a long backlog takes fewer.
_LONG_BACKLOG: Final = 200_000
_MOST_GROWTH: Final = 8


@dataclass(frozen=True)
class Projected:
    """Where a day's rows are, and how many outputs each projector has just added."""

    address: Address
    day: str
    added: dict[str, int]


def project(
    location: str | Path,
    db: str | None = None,
    *,
    rebuild: bool = False,
    only: Sequence[str] | None = None,
    progress: Progress | None = None,
) -> dict[str, int]:
    """Brings the tables up to date, and returns how many outputs each projector took in."""
    return refresh(location, db, rebuild=rebuild, only=only, progress=progress).added


def refresh(
    location: str | Path,
    db: str | None,
    *,
    rebuild: bool = False,
    only: Sequence[str] | None = None,
    progress: Progress | None = None,
) -> Projected:
    """As `project`, for a query that goes on to read the tables."""
    chosen = _choose(only)
    run = _Run(location, locate(location, db), chosen, progress)
    try:
        run.run(rebuild)
    except BrokenDatabaseError:
        if not (rebuild and run.address.is_default):
            raise
        _remove(run.address)
        run = _Run(location, run.address, chosen, progress)
        run.run(rebuild)
    return Projected(run.address, run.day, run.added)


def project_up_to(
    location: str | Path,
    address: Address,
    only: Sequence[str],
    ends: Sequence[int],
    progress: Progress | None = None,
) -> None:
    """Stores that many of each unit's outputs, and no more."""
    run = _Run(location, address, _choose(only), progress)
    run.ends = list(ends)
    run.run(rebuild=False)


class _Run:
    def __init__(
        self,
        location: str | Path,
        address: Address,
        chosen: list[Projector],
        progress: Progress | None,
    ) -> None:
        self.address = address
        self.chosen = chosen
        self.progress = progress
        self.journal = open_day(location)
        self.day = day_of(self.journal).date
        # Fixed now, so that a run beside a busy writer ends.
        self.ends = [self.journal.log(u, "outputs").count for u in range(self.journal.units)]
        self.added = {projector.name: 0 for projector in chosen}

    def run(self, rebuild: bool) -> None:
        with connect(self.address) as connection, no_collections():
            upgrade(connection, self.address.name, PROJECTORS.values())
            if rebuild:
                self._forget(connection)
            marks = self._checked_marks(connection)
            for unit in range(len(self.ends)):
                while not self._catch_up(connection, unit, self._of_unit(marks, unit)):
                    marks = self._checked_marks(connection)

    def _forget(self, connection: Connection) -> None:
        with writing(connection, self.day):
            for table in (table for projector in self.chosen for table in projector.tables):
                connection.execute(delete(table).where(table.c.day == self.day))
            mine = positions.c.projector.in_(list(self.added))
            connection.execute(delete(positions).where(positions.c.day == self.day, mine))
        if self.address.is_default:
            verdict = connection.exec_driver_sql("PRAGMA quick_check(1)").scalar()
            if verdict != "ok":
                raise BrokenDatabaseError(f"{self.address.name} is damaged ({verdict})")

    def _of_unit(self, marks: Marks, unit: int) -> dict[str, Mark]:
        return {name: marks.get((unit, name), START) for name in self.added}

    def _checked_marks(self, connection: Connection) -> Marks:
        return checked_marks(connection, self.address.name, self.journal, self.day)

    def _catch_up(self, connection: Connection, unit: int, marks: dict[str, Mark]) -> bool:
        """Projects one unit to its end. False if another run moved a position first."""
        end = self.ends[unit]
        behind = [projector for projector in self.chosen if marks[projector.name].position < end]
        if not behind:
            return True
        folds = {p.name: p.resume(connection, self.day, unit) for p in behind}
        for name in (p.name for p in behind if p.replays and marks[p.name].position):
            seen = 0
            for batch in _batches(read_outputs(self.journal, unit, 0), marks[name].position):
                folds[name].apply(batch, seen)
                seen += len(batch)
        start = min(marks[projector.name].position for projector in behind)
        for batch in _batches(read_outputs(self.journal, unit, start), end - start):
            stop = start + len(batch)
            mark = Mark(stop, self.journal.log(unit, "outputs").digest_at(stop))
            due = {name: marks[name].position for name in folds if marks[name].position < stop}
            rows = {name: folds[name].apply(batch[at - start :], at) for name, at in due.items()}
            with writing(connection, self.day):
                if self._of_unit(read_marks(connection, self.day), unit) != marks:
                    return False
                for name, tables in rows.items():
                    store(connection, PROJECTORS[name], tables, self.day, unit, mark)
            for name, at in due.items():
                self.added[name] += stop - at
                marks[name] = mark
            start = stop
            if self.progress is not None:
                self.progress(sum(self.ends[:unit]) + stop, sum(self.ends))
        return True


def _choose(only: Sequence[str] | None) -> list[Projector]:
    for name in only or ():
        if name not in PROJECTORS:
            raise InputError(f"there is no projector {name!r}: choose from {', '.join(PROJECTORS)}")
    return [projector for name, projector in PROJECTORS.items() if only is None or name in only]


def _batches(lists: Iterable[list[Output]], count: int) -> Iterator[list[Output]]:
    """The first `count` outputs, regrouped so that each list is worth a transaction."""
    waiting: list[Output] = []
    growth = min(max(count // _LONG_BACKLOG, 1), _MOST_GROWTH)
    for outputs in lists:
        waiting += outputs
        while len(waiting) >= (size := min(growth * BATCH_OUTPUTS, count)):
            yield waiting[:size]
            del waiting[:size]
            count -= size
            if count == 0:
                return
    if waiting:
        yield waiting


def _remove(address: Address) -> None:
    try:
        for suffix in ("-wal", "-shm", ""):
            Path(f"{address.file}{suffix}").unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"cannot replace {address.name} ({error.strerror}): name another database with --db"
        ) from None
