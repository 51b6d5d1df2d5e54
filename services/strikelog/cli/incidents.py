"""Commands for incident review: explain, whatif, diff and extract."""

import sys
from collections import Counter
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Exit, Option

from strikelog import api
from strikelog.cli.options import JournalDir
from strikelog.cli.reports import print_json, print_table
from strikelog.cli.terminal import DIFFERENCE, count, progress_bar, say, show

if TYPE_CHECKING:
    from strikelog.review.comparison import Comparison

MOST_TRADES_SHOWN = 50
Format = Annotated[Literal["text", "json"], Option(case_sensitive=False, help="To read, or JSON.")]
Used = Annotated[
    str | None,
    Option(metavar="TIME", help="If the id was used again: the last use at or before this time."),
]
_MEMBER = Option(metavar="ID", help="The member that sent the order or quote.")
_ORDER = Option(metavar="ID", help="The id that the member gave it.")


def explain(
    journal: JournalDir,
    member: Annotated[str | None, _MEMBER] = None,
    order: Annotated[str | None, _ORDER] = None,
    trade: Annotated[int | None, Option(metavar="ID", help="A trade, instead of an order.")] = None,
    at: Used = None,
    unit: Annotated[int | None, Option(metavar="N", help="Only this unit's trade.")] = None,
    format: Format = "text",
) -> None:
    """Tell an order's or a trade's life: each step with its rule, the book and the NBBO."""
    with progress_bar("Indexing") as progress:
        stories = api.explain(
            journal, member=member, order=order, trade=trade, at=at, unit=unit, progress=progress
        )
    if format == "json":
        print_json(stories)
        return
    if len(stories) > 1:
        pick = "--at" if trade is None else "--unit"
        say(f"That id was used more than once. Here are {len(stories)}; {pick} picks one.")
    show("\n\n\n".join(map(str, stories)))


def whatif(
    journal: JournalDir,
    drop: Annotated[
        list[str] | None,
        Option(metavar="SEQ...", help="Leave out inputs: 120, 120-125, or UNIT:120 among units."),
    ] = None,
    change: Annotated[
        list[str] | None,
        Option(metavar="EDIT", help="Change an input's fields: '120 price=1.25 qty=5'."),
    ] = None,
    add: Annotated[
        list[str] | None, Option(metavar="LINE", help="Add an input, written as in an event file.")
    ] = None,
    add_file: Annotated[
        list[str] | None, Option(metavar="FILE", help="Add an event file's inputs, by their times.")
    ] = None,
    settings: Annotated[
        list[str] | None,
        Option("--set", metavar="NAME=VALUE", help="Hold a venue setting at this value all day."),
    ] = None,
    rules: Annotated[
        Literal["current", "launch"] | None,
        Option(case_sensitive=False, help="Match by the other named rules."),
    ] = None,
    format: Format = "text",
) -> None:
    """Show what would have changed. Exit status 1 if anything. The journal is only read."""
    with progress_bar("Replaying") as progress:
        found = api.whatif(
            journal,
            drop=drop or (),
            change=change or (),
            add=add or (),
            add_files=add_file or (),
            settings=settings or (),
            rules=rules,
            progress=progress,
        )
    _report(found, ("recorded", "what if"), "Nothing would have changed.", format)


def diff(
    first: Annotated[str, Argument(metavar="DIR", help="One journal.")],
    second: Annotated[str, Argument(metavar="OTHER", help="The journal to compare with it.")],
    format: Format = "text",
) -> None:
    """Show where two journals part, and which trades differ. Exit status 1 if they do."""
    with progress_bar("Comparing") as progress:
        found = api.diff(first, second, progress=progress)
    _report(found, ("first", "second"), "The outputs are the same.", format)


def extract(
    journal: JournalDir,
    member: Annotated[str, _MEMBER],
    order: Annotated[str, _ORDER],
    at: Used = None,
    anonymize: Annotated[
        bool, Option("--anonymize", help="Rename members, accounts, customers, users and ids.")
    ] = False,
) -> None:
    """Print the few inputs that give one order the same outcome, as a scenario for `check`."""
    with progress_bar("Indexing", beside_data=True) as progress:
        report = api.extract(
            journal,
            sys.stdout,
            member=member,
            order=order,
            at=at,
            anonymize=anonymize,
            progress=progress,
        )
    say("\n".join(report))


def _report(found: "Comparison", names: tuple[str, str], same: str, format: str) -> None:
    first = found.divergence
    if format == "json":
        print_json(found)
    elif first is None:
        show("\n".join([same, *found.notes]))
    else:
        unit = f" of unit {first.unit}" if first.unit else ""
        show(f"First divergence, at {first.time[11:29]}, seq {first.seq}{unit}:")
        for name, text in zip(names, (first.before, first.after), strict=True):
            show(f"  {name + ':':10}{text or 'nothing'}")
        _show_effects(found)
    if first is not None:
        raise Exit(DIFFERENCE)


def _show_effects(found: "Comparison") -> None:
    from strikelog.projectors.tabular import Table
    from strikelog.review.comparison import MemberEffect, TradeChange

    counts = Counter(trade.change for trade in found.trades)
    title = ", ".join(f"{counts[change]:,} {change}" for change in ("gained", "lost", "repriced"))
    if not found.trades:
        show("\nThe trades are the same.")
    else:
        print()
        rows = [t._replace(time=t.time[11:23]) for t in found.trades[:MOST_TRADES_SHOWN]]
        print_table(Table(f"Trades: {title}", TradeChange._fields, rows))
        if len(found.trades) > len(rows):
            show(f"and {count(len(found.trades) - len(rows), 'other')}: --format json has them all")
    if found.members:
        print()
        title = "Change for each member, in contracts and in dollars of premium received less paid"
        print_table(Table(title, MemberEffect._fields, found.members))
    for note in found.notes:
        show(f"\n{note}")
