"""Commands that look into a day: replay, verify, events and check."""

import sys
from datetime import date
from typing import Annotated, Literal

from typer import Argument, Exit, Option

from strikelog import api
from strikelog.cli.options import JournalDir, Member, Order, Series
from strikelog.cli.replaying import show_replay
from strikelog.cli.terminal import DIFFERENCE, count, progress_bar, say, show


def replay(
    journal: JournalDir,
    since: Annotated[
        str | None,
        Option("--from", metavar="TIME|SEQ", help="Only from here, starting at a snapshot."),
    ] = None,
    until: Annotated[str | None, Option(metavar="TIME|SEQ", help="Only up to and at this.")] = None,
    unit: Annotated[int | None, Option(metavar="N", help="Only this unit.")] = None,
    step: Annotated[
        bool,
        Option("--step", help="Print each input with its outputs. A terminal waits for Enter."),
    ] = False,
) -> None:
    """Match the inputs again and compare with the recorded outputs, byte for byte.

    Prints the day's digest, or the first difference with exit status 1.
    """
    if step:
        _step_through(journal, since, until, unit)
    else:
        show_replay(journal, since, until, unit)


def _step_through(location: str, since: str | None, until: str | None, unit: int | None) -> None:
    from strikelog import days
    from strikelog.intake.writing import format_event
    from strikelog.review.stepping import one_by_one, spans

    journal = days.open_day(location)
    day = date.fromisoformat(days.day_of(journal).date)
    waits = sys.stdin is not None and sys.stdin.isatty() and sys.stdout.isatty()
    for each in one_by_one(journal, spans(journal, since, until, unit)):
        show(format_event(each.inputs[0], day=day))
        for output in each.outputs:
            show(f"  {format_event(output, each.unit if journal.units > 1 else None, day=day)}")
        if waits:
            print(
                "Enter for the next, c to go on, q to stop: ", end="", file=sys.stderr, flush=True
            )
            answer = (sys.stdin.readline() or "q").strip().lower()
            if answer == "q":
                return
            waits = answer != "c"


def verify(journal: JournalDir) -> None:
    """Check the files, the sequence and the hash chain, without matching.

    Prints the day's digest, or names the damaged place with exit status 1.
    """
    with progress_bar("Verifying") as progress:
        result = api.verify(journal, progress=progress)
    say(f"Verified {count(result.inputs, 'input')} and {count(result.outputs, 'output')}: intact")
    print(result.digest)


def events(
    journal: JournalDir,
    inputs: Annotated[
        bool, Option("--inputs", help="Print the inputs, in a form that can be run again.")
    ] = False,
    format: Annotated[
        Literal["text", "jsonl", "csv"], Option(case_sensitive=False, help="The spelling.")
    ] = "text",
    since: Annotated[
        str | None,
        Option("--from", metavar="TIME", help="From this time: Eastern (09:30:02.5) or ISO 8601."),
    ] = None,
    until: Annotated[str | None, Option(metavar="TIME", help="Up to and at this time.")] = None,
    seq: Annotated[
        str | None,
        Option(metavar="RANGE", help="Only these sequence numbers: 120, 120-150 or 120-."),
    ] = None,
    types: Annotated[
        list[str] | None,
        Option("--type", metavar="TYPE", help="Only these types. Repeat it, or use commas."),
    ] = None,
    series: Series = None,
    member: Member = None,
    order: Order = None,
) -> None:
    """Print a day's outputs or inputs. An event must pass every filter given."""
    from strikelog.intake.writing import write_events
    from strikelog.review.selection import Filters, select

    log: Literal["inputs", "outputs"] = "inputs" if inputs else "outputs"
    filters = Filters(since, until, seq, types or (), series, member, order)
    write_events(select(journal, log, filters), sys.stdout, format, log)


def check(
    files: Annotated[
        list[str], Argument(metavar="FILE", help="Scenario files, or folders that hold them.")
    ],
    after: Annotated[
        list[str] | None,
        Option(
            metavar="FILE",
            help="Reference data to run before each scenario that has no `day` line.",
            show_default="the nearest venue.scenario",
        ),
    ] = None,
) -> None:
    """Run scenario files in memory and check their `=>` lines. Exit status 1 if any fails."""
    results = api.check(files, after=after or ())
    failed = [failures for failures in results.values() if failures]
    for failures in failed:
        show("\n".join(failures))
    print(f"{len(results) - len(failed)} passed, {len(failed)} failed")
    if failed:
        raise Exit(DIFFERENCE)
