"""Books, and the SQL views behind every report."""

from __future__ import annotations

from decimal import Decimal
from typing import NamedTuple

from strikelog.api.arguments import (
    Location,
    Time,
    time_text,
)
from strikelog.progress import Progress


class Level(NamedTuple):
    """The contracts displayed at one price, in dollars."""

    price: Decimal
    qty: int


class Book(NamedTuple):
    """A series' displayed book, best prices first."""

    bids: list[Level]
    asks: list[Level]


def book(journal: Location, series: str, *, at: Time | None = None, db: str | None = None) -> Book:
    """The displayed book after all outputs stamped at or before `at`, or after the last.

    A strategy's legs may be in any spelling. Its book is that of its one form.
    """
    from strikelog.days import open_day
    from strikelog.projectors.queries.book import depth
    from strikelog.review.selection import moment, series_symbol
    from strikelog.values.prices import to_decimal

    found = depth(journal, series_symbol(series), moment(open_day(journal), time_text(at)), db)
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
    """Bring the SQL views up to date. Returns the number of outputs that each projector read.

    So is the index that incident review reads and, on Kafka, the topic of the trade stream.
    """
    from strikelog.days import is_kafka
    from strikelog.projectors import runner
    from strikelog.timeline.index import opened

    added = runner.project(journal, db, rebuild=rebuild, progress=progress)
    with opened(journal, progress):
        pass
    if is_kafka(journal):
        from strikelog.live.trade_topic import publish

        publish(str(journal))
    return added
