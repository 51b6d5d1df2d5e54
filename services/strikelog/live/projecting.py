"""A projector as a service. Its place is in the database, so a restart of either loses nothing."""

import zlib

from strikelog import days
from strikelog.live.matching import outputs_due
from strikelog.live.monitor import Monitor
from strikelog.live.tailing import await_day, follow, started_day
from strikelog.projectors.address import locate
from strikelog.projectors.database import connect
from strikelog.projectors.following import Following
from strikelog.projectors.marks import Marks, checked_marks, read_marks
from strikelog.projectors.migrations.upgrade import upgrade
from strikelog.projectors.registry import PROJECTORS
from strikelog_journal import Journal


def check_database(location: str, db: str) -> None:
    """What can be known before there is a journal, in whose folder a SQLite file may lie."""
    address = locate(location, db)
    if address.file is None:
        with connect(address) as connection:
            connection.exec_driver_sql("SELECT 1")


def check_tables(location: str, db: str | None) -> None:
    journal, address = days.open_day(location), locate(location, db)
    with connect(address) as connection:
        upgrade(connection, address.name, PROJECTORS.values())
        day = started_day(journal)
        if day is not None and not _await_outputs(read_marks(connection, day), journal):
            checked_marks(connection, address.name, journal, day)


def _await_outputs(marks: Marks, journal: Journal) -> bool:
    """Whether the tables are ahead only by outputs that the matcher will write again.

    A projector can read outputs before their fsync, and a power cut may then take them.
    """
    counts = {unit: journal.log(unit, "outputs").count for unit in range(journal.units)}
    ahead: dict[int, int] = {}
    for (unit, _), mark in marks.items():
        if unit in counts and mark.position > counts[unit]:
            ahead[unit] = max(mark.position, ahead.get(unit, 0))
    return bool(ahead) and all(at <= outputs_due(journal, unit) for unit, at in ahead.items())


def run_projector(location: str, name: str, db: str | None, monitor: Monitor) -> None:
    journal, address = days.open_day(location), locate(location, db)
    day = await_day(journal, name, monitor)
    if day is None:
        return
    with connect(address) as connection:
        upgrade(connection, address.name, PROJECTORS.values())
        connection.rollback()  # a standby would hold that transaction open

        def make(unit: int) -> Following:
            return Following(connection, address.name, journal, day, unit, PROJECTORS[name])

        database = str(address.file.resolve() if address.file else address.name)
        follow(journal, name, make, monitor, f"-{zlib.crc32(ascii(database).encode()):08x}")
