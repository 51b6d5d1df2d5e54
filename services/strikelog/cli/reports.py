"""Commands over the SQL views: project and book."""

import json
import sys
from itertools import zip_longest
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Argument, Option

from strikelog import api
from strikelog.cli.options import Database, JournalDir
from strikelog.cli.terminal import count, progress_bar, say

if TYPE_CHECKING:
    from strikelog.projectors.tabular import Table


def project(
    journal: JournalDir,
    db: Database = None,
    rebuild: Annotated[
        bool, Option("--rebuild", help="Empty the day's views and fill them from the journal.")
    ] = False,
) -> None:
    """Bring the SQL views up to date: books, audit trail, clearing and surveillance."""
    with progress_bar("Projecting") as progress:
        read = api.project(journal, db=db, rebuild=rebuild, progress=progress)
    for name, outputs in read.items():
        say(f"{name}: {count(outputs, 'new output')}")


def book(
    journal: JournalDir,
    series: Annotated[
        str,
        Argument(
            metavar="SERIES",
            help="An OSI symbol, such as XYZ270319C00050000, or legs: +1:SYMBOL,-1:SYMBOL.",
        ),
    ],
    at: Annotated[
        str | None,
        Option(
            metavar="TIME",
            help="After all outputs stamped at or before this time: Eastern (10:15) or ISO 8601.",
            show_default="the end of the journal",
        ),
    ] = None,
    format: Annotated[
        Literal["table", "json"], Option(case_sensitive=False, help="A table to read, or JSON.")
    ] = "table",
    db: Database = None,
    orders: Annotated[
        bool, Option("--orders", help="Every order in priority, with hidden sizes and prices.")
    ] = False,
) -> None:
    """Show the displayed book of a series or a complex strategy, best prices first."""
    if orders:
        _show_orders(journal, series, at, format)
        return
    found = api.book(journal, series, at=at, db=db)
    if ":" in series:
        series = _in_one_form(series)
    if format == "json":
        print_json(found)
    else:
        print_table(book_table(found, series if at is None else f"{series} at {at}"))


def _show_orders(journal: str, series: str, at: str | None, format: str) -> None:
    from strikelog.projectors.tabular import Table
    from strikelog.review.queues import QueuedOrder

    with progress_bar("Indexing") as progress:
        found = api.book_orders(journal, series, at=at, progress=progress)
    title = _in_one_form(series) if ":" in series else series
    if format == "json":
        on_book = [order for order in found if order.place == "book"]
        sides = {
            "bids": [order for order in on_book if order.side == "buy"],
            "asks": [order for order in on_book if order.side == "sell"],
            "waiting": found[len(on_book) :],
        }
        print_json(sides)
    else:
        rows = [order._replace(since=order.since[11:23]) for order in found]
        print_table(Table(title if at is None else f"{title} at {at}", QueuedOrder._fields, rows))


def _in_one_form(typed: str) -> str:
    from strikelog.values.strategies import format_legs, one_form
    from strikelog.values.symbols import typed_legs

    written = typed_legs(typed)
    legs, scale = one_form(written)
    if legs != written:
        notes = [f"Shown in the strategy's one form, {format_legs(legs)}."]
        if scale < 0:
            notes.append("Buying the legs as typed is selling this, at the opposite sign of price.")
        if abs(scale) > 1:
            notes.append(f"One unit as typed is {abs(scale)} of these.")
        say(" ".join(notes))
    return format_legs(legs)


def book_table(found: api.Book, title: str) -> "Table":
    from strikelog.projectors.tabular import Table

    rows = [
        (*(bid[::-1] if bid else (None, None)), *(ask or (None, None)))
        for bid, ask in zip_longest(found.bids, found.asks)
    ]
    return Table(title, ("bid_qty", "bid", "ask", "ask_qty"), rows)


def print_table(table: "Table", format: Literal["table", "csv"] = "table") -> None:
    from strikelog.projectors.tabular import write_table

    write_table(table, sys.stdout, format)


def print_json(value: Any) -> None:
    """Named tuples become objects, and prices text."""

    def plain(item: Any) -> Any:
        item = item._asdict() if hasattr(item, "_asdict") else item
        if isinstance(item, dict):
            return {name: plain(part) for name, part in item.items()}
        return [plain(part) for part in item] if isinstance(item, list) else item

    print(json.dumps(plain(value), default=str))
