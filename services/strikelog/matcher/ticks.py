"""Quoting increments, Rule 21.5(a). `sign` is 1 for a bid and -1 for an offer."""

from typing import Final

from mypy_extensions import i64

from strikelog.values.prices import CENT, DOLLAR
from strikelog_schemas.enums import Ticks

_BREAK: Final = 3 * DOLLAR


def increment(ticks: Ticks, price: int) -> int:
    if ticks is Ticks.STANDARD:
        return 5 * CENT if price < _BREAK else 10 * CENT
    return CENT if ticks is Ticks.ALL_PENNY or price < _BREAK else 5 * CENT


def tick_at(ticks: Ticks, price: int, sign: i64) -> int:
    """The price itself if it is a tick, or else the next less aggressive one."""
    step = increment(ticks, price)
    over = price % step
    if over == 0:
        return price
    return price - over if sign > 0 else price - over + step


def tick_behind(ticks: Ticks, price: int, sign: i64) -> int:
    """The best tick that is less aggressive than the price."""
    return tick_at(ticks, price - sign * CENT, sign)
