"""Compares a day's stored rows with a rebuild from its journal. The database is not changed."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import zip_longest
from pathlib import Path
from tempfile import TemporaryDirectory

from sqlalchemy import Connection, Table, inspect, select

from strikelog.days import day_of, open_day
from strikelog.errors import InputError
from strikelog.progress import Progress
from strikelog.projectors.address import Address, locate
from strikelog.projectors.columns import positions
from strikelog.projectors.database import connect, without_nul
from strikelog.projectors.migrations.upgrade import REVISIONS, revision_of, view_query
from strikelog.projectors.projector import Projector
from strikelog.projectors.registry import PROJECTORS
from strikelog.projectors.rows import Row
from strikelog.projectors.runner import project_up_to

MOST_NAMED = 100
_ROWS_A_FETCH = 2_000


@dataclass
class Verdict:
    """What a comparison found. `named` describes the first of the `differences`."""

    day: str
    rows: int = 0
    differences: int = 0
    named: list[str] = field(default_factory=list)
    # The outputs that each projector has yet to store. It is compared as far as it has got.
    behind: dict[str, int] = field(default_factory=dict)

    def add(self, difference: str) -> None:
        self.differences += 1
        if len(self.named) < MOST_NAMED:
            self.named.append(difference)


def verify_tables(
    location: str | Path,
    db: str | None = None,
    *,
    only: Collection[str] | None = None,
    progress: Progress | None = None,
) -> Verdict:
    """With `only`, the other projectors are neither rebuilt nor compared."""
    chosen = {name: PROJECTORS[name] for name in (PROJECTORS if only is None else only)}
    journal, address = open_day(location), locate(location, db)
    verdict = Verdict(day_of(journal).date)
    nothing = InputError(
        f"{address.name} holds no rows of {verdict.day} to verify: `strikelog project` makes them"
    )
    if address.file is not None and not address.file.exists():
        raise nothing
    with connect(address) as stored, TemporaryDirectory(prefix="strikelog-") as folder:
        # One snapshot, so that a projector running beside this makes no difference.
        if address.file is None:
            stored.execution_options(isolation_level="REPEATABLE READ")
        else:
            stored.exec_driver_sql("BEGIN")
        revision = revision_of(stored, address.name)
        if revision is None:
            raise nothing
        if revision != REVISIONS[-1]:
            raise InputError(f"{address.name} has older tables: `strikelog project` migrates them")
        present = inspect(stored).get_table_names()
        marks = {}
        if positions.name in present:
            marks = {(row[2], row[1]): row[3] for row in _rows(stored, positions, verdict.day)}
        counts = [journal.log(unit, "outputs").count for unit in range(journal.units)]
        groups: dict[tuple[int, ...], list[str]] = {}
        for name in chosen:
            ends = tuple(_within(marks.get((name, u), 0), count) for u, count in enumerate(counts))
            groups.setdefault(ends, []).append(name)
            if sum(ends) < sum(counts):
                verdict.behind[name] = sum(counts) - sum(ends)
        scratch = locate(folder, None)
        for ends, names in groups.items():
            project_up_to(location, scratch, names, ends, progress)
        _compare(stored, scratch, list(chosen.values()), present, verdict)
    if not verdict.rows and not verdict.differences:
        raise nothing
    return verdict


def _within(position: object, count: int) -> int:
    """A position that the journal cannot have is then found as an edit of its own row."""
    return position if isinstance(position, int) and 0 <= position <= count else count


def _compare(
    stored: Connection,
    scratch: Address,
    chosen: list[Projector],
    present: list[str],
    verdict: Verdict,
) -> None:
    others = PROJECTORS.keys() - {p.name for p in chosen}
    with connect(scratch) as rebuilt:
        for table in [positions, *(t for p in chosen for t in p.tables)]:
            if table.name not in present:
                verdict.add(f"{table.name}: the table was dropped")
                continue
            expected = _rows(rebuilt, table, verdict.day)
            if stored.dialect.name != "sqlite":
                expected = (
                    tuple([without_nul(cell) if type(cell) is str else cell for cell in row])
                    for row in expected
                )
            found = _rows(stored, table, verdict.day)
            if table is positions:
                found = (row for row in found if row[2] not in others)
            _compare_rows(table, found, expected, verdict)
    if not verdict.differences:  # a view cannot be planned without its tables
        _compare_views(stored, chosen, verdict)


def _rows(connection: Connection, table: Table, day: str) -> Iterator[Row]:
    query = select(table).where(table.c.day == day).order_by(*table.primary_key)
    return map(tuple, connection.execute(query.execution_options(yield_per=_ROWS_A_FETCH)))


def _compare_rows(
    table: Table, stored: Iterable[Row], expected: Iterable[Row], verdict: Verdict
) -> None:
    """Only rows that are out of step are held. Keys are never ordered here: any may be edited."""
    columns = table.columns.keys()
    places = [columns.index(column.name) for column in table.primary_key]
    found: dict[Row, Row] = {}
    missing: dict[Row, Row] = {}

    def named(row: Row) -> str:
        return f"{table.name} ({', '.join(f'{columns[i]}={row[i]}' for i in places)})"

    for have, want in zip_longest(stored, expected):
        verdict.rows += have is not None
        if have == want:
            continue
        for row, waiting in ((have, found), (want, missing)):
            if row is None:
                continue
            key = tuple([row[i] for i in places])
            if key in waiting:
                verdict.add(f"{named(row)}: added, a second row with this key")
            waiting[key] = row
            if key in found and key in missing:
                pairs = zip(columns, found.pop(key), missing.pop(key), strict=True)
                edits = [f"{c} is {a!r}, the journal gives {b!r}" for c, a, b in pairs if a != b]
                if edits:
                    verdict.add(f"{named(row)}: edited, {'; '.join(edits)}")
    for row in missing.values():
        verdict.add(f"{named(row)}: deleted")
    for row in found.values():
        verdict.add(f"{named(row)}: added")


def _compare_views(stored: Connection, chosen: list[Projector], verdict: Verdict) -> None:
    """A view that was redefined could hide or change rows that are all in order."""
    inspector = inspect(stored)
    present = inspector.get_view_names()
    views = {view: query for p in chosen for view, query in p.views.items()}
    for view in (view for view in views if view not in present):
        verdict.add(f"{view}: the view was dropped")
    for view, template in () if verdict.differences else views.items():
        query = view_query(template, stored.dialect.name)
        if stored.dialect.name == "sqlite":
            same = inspector.get_view_definition(view).split() == (
                f"CREATE VIEW {view} AS {query}".split()
            )
        else:  # PostgreSQL keeps its own spelling of a query, so it is asked to spell this one
            stored.exec_driver_sql(f"CREATE TEMPORARY VIEW expected AS {query}")
            same = stored.exec_driver_sql(
                f"SELECT pg_get_viewdef('{view}'::regclass)"
                " = pg_get_viewdef('pg_temp.expected'::regclass)"
            ).scalar_one()
            stored.exec_driver_sql("DROP VIEW pg_temp.expected")
        if not same:
            verdict.add(f"{view}: the view was redefined")
