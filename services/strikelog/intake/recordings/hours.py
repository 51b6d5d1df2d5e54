"""The `day` input for a recording, whose hours need not be the exchange's."""

from datetime import date
from typing import Any

from strikelog.intake.day import start_day
from strikelog.values.times import MINUTE, eastern
from strikelog_schemas import inputs


def day_around(day: date, first_ns: int, last_ns: int, **settings: Any) -> inputs.Day:
    """The usual session, widened by whole minutes until it holds both times."""
    opens = min(eastern(day, 9, 30), first_ns // MINUTE * MINUTE)
    closes = max(eastern(day, 16), (last_ns // MINUTE + 1) * MINUTE)
    entry = min(eastern(day, 7, 30), opens)
    return start_day(
        entry,
        day,
        entry_time=entry,
        open_time=opens,
        close_time=closes,
        holiday=False,
        opening_auction=False,  # the recording holds the result of any auction
        **settings,
    )
