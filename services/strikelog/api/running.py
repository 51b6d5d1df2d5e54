"""Making a day and running it."""

from __future__ import annotations

import datetime
import os
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Literal, NamedTuple, TextIO

from strikelog.api.arguments import (
    Day,
    Files,
    Location,
    as_date,
    as_names,
    as_paths,
)
from strikelog.api.views import project
from strikelog.errors import InputError, StrikelogError
from strikelog.progress import Progress

if TYPE_CHECKING:
    from strikelog.sequencer import RunResult
    from strikelog_schemas.inputs import Input
    from strikelog_schemas.outputs import Output

RecordingKind = Literal["lobster", "pitch", "mbo", "chain", "fix"]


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

    paths, day = as_paths(files), _journal_day(journal)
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

    recording = import_file(kind, file, day=as_date(date), ticker=ticker)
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

    recording = import_file(kind, file, day=as_date(date), ticker=ticker)
    _write_inputs(_counted(recording.batches(), None, progress), out)
    return recording.report()


def simulate(
    out: TextIO,
    *,
    events: int = 10_000,
    seed: int = 1,
    date: Day | None = None,
    chain: Location | None = None,
    plant: str | Iterable[str] = (),
    progress: Progress | None = None,
) -> None:
    """Write a simulated day of inputs. The same arguments give the same day."""
    from strikelog.intake import simulator

    batches = simulator.simulate(
        events, seed, day=as_date(date), chain=chain, plant=as_names(plant)
    )
    _write_inputs(_counted(batches, events, progress), out)


def roll(journal: Location, out: TextIO, *, progress: Progress | None = None) -> list[str]:
    """Write the next trading day's opening inputs. Returns a report of what they hold and omit."""
    from strikelog.review.roll import roll

    opening, report = roll(journal, progress=progress)
    _write_inputs([opening], out)
    return report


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
