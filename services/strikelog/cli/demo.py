"""The main job from end to end, on a simulated day."""

import shlex
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from strikelog import api
from strikelog.cli.reports import book_table, print_table
from strikelog.cli.running import summary
from strikelog.cli.terminal import count, progress_bar, say, show, version
from strikelog.errors import DamageError

if TYPE_CHECKING:
    from strikelog.projectors.tabular import Table

EVENTS = 20_000
SEED = 1
BOOK_TIME = "15:00"
BOOK_LEVELS = 5
STORY_COLUMNS = ("time", "seq", "event", "side", "qty", "price", "leaves", "reason")


def demo(
    journal: Annotated[
        str | None,
        Option(metavar="DIR", help="Keep the day's journal there.", show_default="not kept"),
    ] = None,
) -> None:
    """Simulate a day, run it, replay it, and show a book, an audit trail and clearing totals."""
    say(version())
    with TemporaryDirectory(prefix="strikelog-") as scratch:
        day = journal or str(Path(scratch, "day"))
        name = shlex.quote(journal or "day")
        _run_and_replay(Path(scratch, "day.txt"), day, name)
        _show_views(day, name)
    if journal is None:
        say("\nTo keep the journal and try these commands on it: strikelog demo --journal day")


def _run_and_replay(file: Path, day: str, name: str) -> None:
    show("1. Simulate a day of market makers, customers, a halt and an incident")
    show(f"   $ strikelog simulate --events {EVENTS} --seed {SEED} --plant incident > day.txt")
    with file.open("w", encoding="utf-8") as out, progress_bar("Simulating") as progress:
        api.simulate(out, events=EVENTS, seed=SEED, plant="incident", progress=progress)

    _step("2. Journal it, match it and fill the SQL views", f"run day.txt --journal {name}")
    with progress_bar("Running") as progress:
        result = api.run(file, day, progress=progress)
    show(f"   {summary(result)}\n   digest {result.digest}")

    _step("3. Match the journalled inputs again", f"replay {name}")
    with progress_bar("Replaying") as progress:
        again = api.replay(day, progress=progress)
    if again.difference is not None:
        raise DamageError(str(again.difference))
    show(f"   {count(again.outputs, 'output')}, identical byte for byte\n   digest {again.digest}")


def _show_views(day: str, name: str) -> None:
    trades = list(api.events(day, types="trade"))
    series = Counter(trade["series"] for trade in trades).most_common(1)[0][0]
    _step("4. The busiest series' book at any time", f"book {name} {series} --at {BOOK_TIME}")
    bids, asks = api.book(day, series, at=BOOK_TIME)
    print_table(book_table(api.Book(bids[:BOOK_LEVELS], asks[:BOOK_LEVELS]), series))

    member, order = _eventful_order(day, trades)
    _step("5. One order's audit trail", f"audit {name} --member {member} --order {order} --history")
    print_table(_narrowed(api.audit_table(day, "history", member=member, order=order)))

    _step("6. What each clearing member clears", f"clearing {name} --totals")
    print_table(api.clearing_table(day, "totals"))

    _step("7. Why a customer paid 3.20", f"explain {name} --member BRKQ --order STOP3")
    show(str(api.explain(day, member="BRKQ", order="STOP3")[0]))


def _step(title: str, command: str) -> None:
    show(f"\n{title}\n   $ strikelog {command}")


def _eventful_order(day: str, trades: list[dict[str, Any]]) -> tuple[str, str]:
    """The first order that traded three times, or the nearest to that."""
    fills = Counter((t[f"{side}_member"], t[side]) for t in trades for side in ("buy", "sell"))
    orders = [(event["member"], event["id"]) for event in api.events(day, types="accepted")]
    return min(orders, key=lambda order: abs(fills[order] - 3))


def _narrowed(table: "Table") -> "Table":
    """The columns that tell the story and fit a screen."""
    from strikelog.projectors.tabular import Table

    kept = [i for i, column in enumerate(table.columns) if column in STORY_COLUMNS]
    rows = [tuple(row[i] for i in kept) for row in table.rows]
    return Table(table.title, tuple(table.columns[i] for i in kept), rows)
