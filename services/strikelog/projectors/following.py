"""One projector on one unit of a live day. Its fold is kept from one batch to the next."""

from sqlalchemy import Connection

from strikelog.projectors.database import writing
from strikelog.projectors.marks import START, Mark, checked_marks, mismatch, read_marks, store
from strikelog.projectors.projector import Projector
from strikelog_journal import Journal
from strikelog_schemas.outputs import Output


class Following:
    """Give `take` the outputs from `position` on. After an error, or a False, make another.

    A report projects too, and may get ahead. The fold then passes over what that has stored.
    """

    def __init__(
        self,
        connection: Connection,
        database: str,
        journal: Journal,
        day: str,
        unit: int,
        projector: Projector,
    ) -> None:
        self._connection = connection
        self._journal = journal
        self._day = day
        self._unit = unit
        self._projector = projector
        marks = checked_marks(connection, database, journal, day)
        self._mark = marks.get((unit, projector.name), START)
        with writing(connection, day):  # so that the rows read are those of the mark
            self._fold = projector.resume(connection, day, unit)
            self._is_stale = self._stored() != self._mark
        self.position = 0 if projector.replays else self._mark.position

    def _stored(self) -> Mark:
        marks = read_marks(self._connection, self._day)
        return marks.get((self._unit, self._projector.name), START)

    def take(self, outputs: list[Output]) -> bool:
        """False if the tables have changed in a way that the fold cannot follow."""
        start, stop = self.position, self.position + len(outputs)
        self.position = stop
        if self._is_stale or (stop > self._mark.position and not self._look_again(start)):
            return False
        first = min(max(self._mark.position, start), stop)
        if first > start:
            self._fold.apply(outputs[: first - start], start)
        if first == stop:
            return True
        rows = self._fold.apply(outputs[first - start :], first)
        mark = Mark(stop, self._journal.log(self._unit, "outputs").digest_at(stop))
        with writing(self._connection, self._day):
            stored = self._stored()
            if stored != self._mark:
                return stored.position >= stop
            store(self._connection, self._projector, rows, self._day, self._unit, mark)
        self._mark = mark
        return True

    def _look_again(self, start: int) -> bool:
        stored = self._stored()
        self._connection.rollback()
        if stored.position < start:  # the day is being rebuilt
            return False
        if stored not in (self._mark, START) and mismatch(
            self._journal, self._day, self._unit, stored
        ):
            return False
        self._mark = stored
        return True
