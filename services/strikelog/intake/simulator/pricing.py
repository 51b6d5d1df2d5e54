"""A plausible option value, and the prices at which it may be quoted."""

from math import isqrt
from typing import Final

from strikelog.values.prices import CENT, DOLLAR
from strikelog_schemas.enums import Ticks

# Time value in the normal (Bachelier) model, in 1/10,000 of the underlying's standard deviation
# until expiry, at every quarter of a deviation from the strike.
_TIME_VALUE: Final = (3989, 2863, 1978, 1312, 833, 506, 293, 162, 85, 42, 20, 9, 4, 2, 1, 0)


def deviation(price: int, volatility_pct: int, days: int) -> int:
    """How far the underlying may move in that many days. The day of expiry counts as half."""
    return max(CENT, isqrt((price * volatility_pct) ** 2 * (2 * days + 1) // 730) // 100)


def deviation_at_the_money(time_value: int) -> int:
    return max(CENT, time_value * 10_000 // _TIME_VALUE[0])


def option_value(in_the_money: int, spread: int) -> int:
    """The value of an option that far in the money, given the underlying's deviation."""
    step, part = divmod(abs(in_the_money) * 4, spread)
    value = max(in_the_money, 0)
    if step + 1 < len(_TIME_VALUE):
        value += (_TIME_VALUE[step] * (spread - part) + _TIME_VALUE[step + 1] * part) // 10_000
    return value


def increment(ticks: Ticks, price: int) -> int:
    """Rule 21.5(a)."""
    if ticks is Ticks.ALL_PENNY:
        return CENT
    if ticks is Ticks.PENNY:
        return CENT if price < 3 * DOLLAR else 5 * CENT
    return 5 * CENT if price < 3 * DOLLAR else 10 * CENT


def tick_below(ticks: Ticks, price: int) -> int:
    """The highest quoting price under `price`, or 0 if there is none."""
    price -= 1
    return max(0, price - price % increment(ticks, price))


def tick_above(ticks: Ticks, price: int) -> int:
    step = increment(ticks, price)
    return price - price % step + step
