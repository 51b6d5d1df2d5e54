"""Invents a trading day: the same inputs for the same seed, on any machine.

`schedule` fixes what must happen and when. In between, `session` lets one actor at a time send one
input. Actors see the `market`, which follows a private matcher's outputs, so they act on orders
that are really live. A new kind of flow is a new actor, with a line in the session's cast.
What must follow at once, such as the reply to a route, takes the next moment ahead of any actor.
Prices and times are integers throughout.
"""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from pathlib import Path
from typing import Final

from strikelog.errors import InputError
from strikelog.intake.day import next_trading_day, start_day
from strikelog.intake.recordings.chain import read_chain
from strikelog.intake.simulator.dice import Dice
from strikelog.intake.simulator.listings import built_in, from_chain
from strikelog.intake.simulator.market import Market
from strikelog.intake.simulator.plants import planted
from strikelog.intake.simulator.session import run_session
from strikelog.values.times import eastern
from strikelog_schemas.inputs import Day, Input

__all__ = ["simulate"]

DEFAULT_DAY: Final = date(2026, 3, 16)
MIN_EVENTS: Final = 30
MAX_EVENTS: Final = 1_000_000_000


def simulate(
    events: int,
    seed: int,
    *,
    day: date | None = None,
    chain: str | Path | None = None,
    plant: Sequence[str] = (),
) -> Iterator[list[Input]]:
    """Exactly `events` inputs, reference data included, in batches."""
    if not MIN_EVENTS <= events <= MAX_EVENTS:
        raise InputError(
            f"cannot simulate {events:,} events: a day with its reference data takes from "
            f"{MIN_EVENTS} to {MAX_EVENTS:,}"
        )
    if chain is None:
        day = day or DEFAULT_DAY
        opening = _trading_day(day)
        stocks = built_in(day, events)
    else:
        imported = read_chain(chain, day=day)
        # A chain may have been downloaded at a weekend.
        day = day or next_trading_day(imported.day - timedelta(days=1))
        opening = _trading_day(day)
        stocks = [from_chain(imported, day, events)]
    plants = planted(opening, plant, events)
    return run_session(opening, Market(Dice(seed), stocks, events), events, plants)


def _trading_day(day: date) -> Day:
    if not 2000 <= day.year <= 2098:
        raise InputError(f"cannot simulate {day}: the year must be from 2000 to 2098")
    opening = start_day(eastern(day, 7), day)
    if opening.settings.holiday:
        raise InputError(f"cannot simulate {day}: the exchange is closed that day")
    return opening
