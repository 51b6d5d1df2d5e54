"""How far each projector has got, kept in the same transactions as its rows."""

from typing import NamedTuple

from sqlalchemy import Connection, select

from strikelog.errors import InputError
from strikelog.projectors import bulk
from strikelog.projectors.columns import positions
from strikelog.projectors.projector import Projector
from strikelog.projectors.rows import Row
from strikelog_journal import Journal


class Mark(NamedTuple):
    """How many of a unit's outputs a projector has stored, and the journal's digest of them."""

    position: int
    digest: str


START = Mark(0, "")
Marks = dict[tuple[int, str], Mark]  # by unit and projector


def read_marks(connection: Connection, day: str) -> Marks:
    rows = connection.execute(select(positions).where(positions.c.day == day))
    return {(row.unit, row.projector): Mark(row.position, row.digest) for row in rows}


def checked_marks(connection: Connection, database: str, journal: Journal, day: str) -> Marks:
    """The day's marks. All projectors' are checked, so that two journals never mix."""
    marks = read_marks(connection, day)
    for unit, mark in sorted({(unit, mark) for (unit, _), mark in marks.items()}):
        problem = mismatch(journal, day, unit, mark)
        if problem is not None:
            raise InputError(
                f"{database} {problem}: `strikelog project --rebuild` replaces that"
                " day's rows with this journal's"
            )
    return marks


def mismatch(journal: Journal, day: str, unit: int, mark: Mark) -> str | None:
    another = f"holds {day} from another journal"
    if unit >= journal.units:
        return f"{another}, with more units"
    log = journal.log(unit, "outputs")
    if mark.position > log.count:
        return (
            f"is ahead of the journal: it holds {mark.position:,} outputs of {day},"
            f" unit {unit}, and the journal has {log.count:,}"
        )
    return None if log.digest_at(mark.position) == mark.digest else another


def store(
    connection: Connection,
    projector: Projector,
    rows: list[list[Row]],
    day: str,
    unit: int,
    mark: Mark,
) -> None:
    """Within `writing`, once the stored mark is known to be the one that the rows follow."""
    for table, new in zip(projector.tables, rows, strict=True):
        bulk.insert(connection, table, new)
    bulk.insert(connection, positions, [(day, unit, projector.name, *mark)])
