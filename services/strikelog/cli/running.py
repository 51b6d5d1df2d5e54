"""Commands that make and run a day: run, import and simulate."""

import sys
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from strikelog import api
from strikelog.cli.options import Database, JournalDir, NoProject, Units
from strikelog.cli.terminal import count, progress_bar, say, show
from strikelog.errors import InputError

if TYPE_CHECKING:
    from strikelog.sequencer import RunResult


def run(
    files: Annotated[
        list[str],
        Argument(
            metavar="FILE",
            help="Event files in time order: text, JSON Lines or CSV. `-` is standard input.",
        ),
    ],
    journal: Annotated[str, Option(metavar="DIR", help="The day's journal, created if need be.")],
    append: Annotated[
        bool, Option("--append", help="Add these files after what the journal holds.")
    ] = False,
    units: Units = None,
    no_project: NoProject = False,
    db: Database = None,
) -> None:
    """Sequence, match and project event files, and print the day's digest.

    Run again with the same files, it resumes and adds nothing twice. A line that cannot be read
    stops the run, and all before it is kept.
    """
    with progress_bar("Running") as progress:
        result = api.run(
            files,
            journal,
            units=units,
            append=append,
            project=not no_project,
            db=db,
            progress=progress,
        )
    say(summary(result))
    print(result.digest)


def import_(
    kind: Annotated[
        api.RecordingKind,
        Argument(
            case_sensitive=False,
            help="LOBSTER messages, ASCII PITCH, Databento MBO CSV, a Cboe chain or a FIX log.",
        ),
    ],
    file: Annotated[str, Argument(metavar="FILE", help="The recording.")],
    journal: Annotated[
        str | None,
        Option(
            metavar="DIR", help="Run the inputs there, and report agreement with the recording."
        ),
    ] = None,
    date: Annotated[
        str | None,
        Option(metavar="YYYY-MM-DD", help="The trading day, in place of the file's own."),
    ] = None,
    ticker: Annotated[
        str | None,
        Option(
            metavar="SYMBOL",
            help="PITCH, MBO and FIX: keep only this ticker. A chain: name its underlying. "
            "LOBSTER: the ticker, in place of the one in the file's name.",
        ),
    ] = None,
    units: Units = None,
    no_project: NoProject = False,
    db: Database = None,
) -> None:
    """Turn recorded market data into a whole day of inputs, on standard output.

    The day includes its reference data, and keeps the recorded order ids. What was read and left
    out is reported on standard error.
    """
    if journal is None:
        if units is not None or db is not None:
            raise InputError("--units and --db need --journal")
        with progress_bar("Importing", beside_data=True) as progress:
            report = api.convert(
                kind, file, sys.stdout, date=date, ticker=ticker, progress=progress
            )
        sys.stdout.flush()  # so that on a terminal the report comes last
        say("\n".join(report))
        return
    with progress_bar("Importing") as progress:
        result = api.run_recording(
            kind,
            file,
            journal,
            date=date,
            ticker=ticker,
            units=units,
            project=not no_project,
            db=db,
            progress=progress,
        )
    say(summary(result.run))
    show("\n".join(result.report))


def simulate(
    events: Annotated[int, Option(metavar="N", min=1, help="How many inputs to write.")] = 10_000,
    seed: Annotated[int, Option(metavar="S", help="The same seed gives the same day.")] = 1,
    chain: Annotated[
        str | None,
        Option(metavar="FILE", help="Trade the series of a Cboe chain download."),
    ] = None,
    date: Annotated[str | None, Option(metavar="YYYY-MM-DD", help="The trading day.")] = None,
    plant: Annotated[
        list[str] | None,
        Option(metavar="KIND", help="Plant a violation for `surveil`, `all`, or an `incident`."),
    ] = None,
) -> None:
    """Write a simulated day of inputs to standard output.

    Market makers quote around a moving underlying, customers trade with them, and there is a halt.
    """
    with progress_bar("Simulating", beside_data=True) as progress:
        api.simulate(
            sys.stdout,
            events=events,
            seed=seed,
            date=date,
            chain=chain,
            plant=plant or (),
            progress=progress,
        )


def roll(journal: JournalDir) -> None:
    """Write the next trading day's opening inputs to standard output.

    Reference data, previous closes, positions, and GTC orders in priority order.
    """
    with progress_bar("Rolling", beside_data=True) as progress:
        report = api.roll(journal, sys.stdout, progress=progress)
    for line in report:
        say(line)


def summary(result: "RunResult") -> str:
    new = "" if result.added == result.inputs else f" ({result.added:,} new)"
    return (
        f"{count(result.inputs, 'input')}{new}, {count(result.outputs, 'output')}: "
        f"{count(result.trades, 'trade')}, {result.rejected:,} rejected"
    )
