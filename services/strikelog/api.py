"""The jobs of the commands, as functions. Each imports its services only when it is called."""

from __future__ import annotations

import datetime
import os
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TextIO

from strikelog.errors import InputError, StrikelogError
from strikelog.progress import Progress

if TYPE_CHECKING:
    from strikelog.projectors.tabular import Table
    from strikelog.review.replay import ReplayResult
    from strikelog.review.verify import VerifyResult
    from strikelog.sequencer import RunResult
    from strikelog_schemas.inputs import Input
    from strikelog_schemas.outputs import Output

Location = str | Path
Files = Location | Iterable[Location]
Time = str | datetime.datetime | datetime.time
Day = str | datetime.date
RecordingKind = Literal["lobster", "pitch", "mbo", "chain"]


class Level(NamedTuple):
    """The contracts displayed at one price, in dollars."""

    price: Decimal
    qty: int


class Book(NamedTuple):
    """A series' displayed book, best prices first."""

    bids: list[Level]
    asks: list[Level]


class RecordingResult(NamedTuple):
    """How a recording ran, and how many of its executions the matcher made too."""

    run: RunResult
    executions: int
    agreed: int
    report: list[str]


def run(
    files: Files,
    journal: Location,
    *,
    units: int | None = None,
    append: bool = False,
    project: bool = True,
    db: str | None = None,
    progress: Progress | None = None,
) -> RunResult:
    """Sequence, match and project event files. Run again, it resumes and adds nothing twice."""
    from strikelog.intake.files import read_files

    paths, day = _paths(files), _journal_day(journal)
    earliest = _earliest_append(paths, journal, day) if append and day else 0
    batches = read_files(paths, day=day, not_before=earliest, progress=progress)
    return _run(batches, journal, units, append, project, db, progress)


def run_recording(
    kind: RecordingKind,
    file: Location,
    journal: Location,
    *,
    date: Day | None = None,
    ticker: str | None = None,
    units: int | None = None,
    project: bool = True,
    db: str | None = None,
    progress: Progress | None = None,
) -> RecordingResult:
    """Run a recording of market data, and compare the trades with its executions."""
    from strikelog.intake.recordings import import_file

    recording = import_file(kind, file, day=_date(date), ticker=ticker)
    batches = _counted(recording.batches(), None, progress)
    result = _run(batches, journal, units, False, project, db, progress, recording.observe)
    return RecordingResult(result, recording.executions, recording.agreed, recording.report())


def convert(
    kind: RecordingKind,
    file: Location,
    out: TextIO,
    *,
    date: Day | None = None,
    ticker: str | None = None,
    progress: Progress | None = None,
) -> list[str]:
    """Write a recording as a whole day of inputs. Returns a report of what was left out."""
    from strikelog.intake.recordings import import_file

    recording = import_file(kind, file, day=_date(date), ticker=ticker)
    _write_inputs(_counted(recording.batches(), None, progress), out)
    return recording.report()


def simulate(
    out: TextIO,
    *,
    events: int = 10_000,
    seed: int = 1,
    date: Day | None = None,
    chain: Location | None = None,
    progress: Progress | None = None,
) -> None:
    """Write a simulated day of inputs. The same arguments give the same day."""
    from strikelog.intake import simulator

    batches = simulator.simulate(events, seed, day=_date(date), chain=chain)
    _write_inputs(_counted(batches, events, progress), out)


def replay(journal: Location, *, progress: Progress | None = None) -> ReplayResult:
    """Match the inputs again. The result's `difference` is None if every output is the same."""
    from strikelog.review.replay import replay

    return replay(journal, progress=progress)


def verify(journal: Location, *, progress: Progress | None = None) -> VerifyResult:
    """Check files, sequence and hash chain without matching. Damage raises DamageError."""
    from strikelog.review.verify import verify

    return verify(journal, progress=progress)


def events(
    journal: Location,
    *,
    inputs: bool = False,
    since: Time | None = None,
    until: Time | None = None,
    seq: int | str | None = None,
    types: str | Iterable[str] = (),
    series: str | None = None,
    member: str | None = None,
    order: str | None = None,
) -> Iterator[dict[str, Any]]:
    """The outputs or inputs that pass every filter given, spelled as in JSON Lines."""
    from strikelog.intake.writing import event_dict
    from strikelog.review.selection import Filters, select

    names = [types] if isinstance(types, str) else list(types)
    numbers = None if seq is None else str(seq)
    filters = Filters(_text(since), _text(until), numbers, names, series, member, order)
    found = select(journal, "inputs" if inputs else "outputs", filters)
    return (event_dict(event, unit) for unit, event in found)


def book(journal: Location, series: str, *, at: Time | None = None, db: str | None = None) -> Book:
    """The displayed book after all outputs stamped at or before `at`, or after the last.

    A strategy's legs may be in any spelling. Its book is that of its one form.
    """
    from strikelog.days import open_day
    from strikelog.projectors.book.queries import depth
    from strikelog.review.selection import moment, series_symbol
    from strikelog.values.prices import to_decimal

    found = depth(journal, series_symbol(series), moment(open_day(journal), _text(at)), db)
    bids, asks = (
        [Level(to_decimal(level.price), level.qty) for level in side]
        for side in (found.bids, found.asks)
    )
    return Book(bids, asks)


def project(
    journal: Location,
    *,
    db: str | None = None,
    rebuild: bool = False,
    progress: Progress | None = None,
) -> dict[str, int]:
    """Bring the SQL views up to date. Returns the number of outputs that each projector read."""
    from strikelog.projectors import runner

    return runner.project(journal, db, rebuild=rebuild, progress=progress)


def audit(
    journal: Location,
    *,
    member: str | None = None,
    order: str | None = None,
    series: str | None = None,
    history: bool = False,
    db: str | None = None,
) -> Iterator[dict[str, Any]]:
    """The orders received (Rule 20.7(b)) or, with `history`, each step of their lives."""
    return _rows(audit_table(journal, member, order, series, history, db))


def clearing(
    journal: Location,
    *,
    clearing_member: str | None = None,
    totals: bool = False,
    db: str | None = None,
) -> Iterator[dict[str, Any]]:
    """Each clearing member's matched trades (Rule 21.13) or, with `totals`, their sums."""
    return _rows(clearing_table(journal, clearing_member, totals, db))


def check(files: Files, *, after: Files = ()) -> dict[Path, list[str]]:
    """Run scenario files, or the folders that hold them. Returns each scenario's failures."""
    from strikelog.review.suites import check_all

    return dict(check_all(_paths(files), _paths(after)))


def audit_table(
    journal: Location,
    member: str | None,
    order: str | None,
    series: str | None,
    history: bool,
    db: str | None,
) -> Table:
    from strikelog.projectors.audit import queries

    query = queries.history if history else queries.orders
    return query(journal, db, member=member, order=order, series=series)


def clearing_table(
    journal: Location, clearing_member: str | None, totals: bool, db: str | None
) -> Table:
    from strikelog.projectors.clearing import queries

    query = queries.totals if totals else queries.matched_trades
    return query(journal, db, clearing_member=clearing_member)


def _run(
    batches: Iterable[list[Input]],
    journal: Location,
    units: int | None,
    append: bool,
    projecting: bool,
    db: str | None,
    progress: Progress | None,
    on_outputs: Callable[[int, list[Output]], None] | None = None,
) -> RunResult:
    from strikelog.sequencer import run_inputs

    if db is not None and not projecting:
        raise InputError("a database is named, but projecting is switched off")
    read_some = unreadable = False

    def watched() -> Iterator[list[Input]]:
        nonlocal read_some, unreadable
        try:
            for batch in batches:
                read_some = True
                yield batch
        except InputError:
            unreadable = True
            raise

    try:
        result = run_inputs(watched(), journal, units=units, append=append, on_outputs=on_outputs)
    except InputError as error:
        if projecting and read_some and unreadable:
            try:
                project(journal, db=db, progress=progress)
            except StrikelogError as second:
                raise InputError(f"{error}\nWhat was kept is not projected: {second}") from second
        raise
    if projecting:
        project(journal, db=db, progress=progress)
    return result


def _journal_day(journal: Location) -> datetime.date | None:
    """The date of a journal that has begun. Whatever else is there, the sequencer reports."""
    from strikelog.days import day_of, open_day

    try:
        return datetime.date.fromisoformat(day_of(open_day(journal)).date)
    except InputError:
        return None


def _earliest_append(paths: list[Location], journal: Location, day: datetime.date) -> int:
    """The time before which these files may not start, so that the reader can name the line.

    A pipe cannot be read twice, and is left to the sequencer's own check.
    """
    from strikelog.days import open_day
    from strikelog.intake.files import read_files
    from strikelog.sequencer import resuming

    if not all(str(path) != "-" and os.path.isfile(path) for path in paths):
        return 0
    first, opened = next(read_files(paths, day=day), []), open_day(journal)
    repeats = first and resuming.repeated_run(opened, first[0]) is not None
    return 0 if repeats else resuming.last_time(opened)


def _counted(
    batches: Iterable[list[Input]], total: int | None, progress: Progress | None
) -> Iterator[list[Input]]:
    done = 0
    for batch in batches:
        yield batch
        done += len(batch)
        if progress is not None:
            progress(done, None if total is None else max(total, done))


def _write_inputs(batches: Iterable[list[Input]], out: TextIO) -> None:
    from strikelog.intake.writing import write_events

    write_events(((None, event) for batch in batches for event in batch), out, "text", "inputs")


def _rows(table: Table) -> Iterator[dict[str, Any]]:
    return (dict(zip(table.columns, row, strict=True)) for row in table.rows)


def _paths(files: Files) -> list[Location]:
    return [files] if isinstance(files, str | os.PathLike) else list(files)


def _text(time: Time | None) -> str | None:
    return time.isoformat() if isinstance(time, datetime.datetime | datetime.time) else time


def _date(date: Day | None) -> datetime.date | None:
    from strikelog.values.spelling import parse_date

    if isinstance(date, datetime.datetime):
        return date.date()
    try:
        return parse_date(date) if isinstance(date, str) else date
    except ValueError as error:
        raise InputError(f"bad date: {error}") from error
