"""The `day` input: a named set of settings and the session times, written out in full."""

from datetime import date, timedelta
from functools import cache
from typing import Any, Final

from strikelog.errors import InputError
from strikelog.values.spelling import LAST_YEAR
from strikelog.values.times import eastern
from strikelog_schemas import inputs
from strikelog_schemas.enums import RuleSet
from strikelog_schemas.groups import Rulebook

_LAUNCH: Final = {
    "opening_auction": False,
    "halt_cancels_orders": False,
    "post_only_removes": False,
    "min_qty_needs_ioc": True,
    **{name: False for name in Rulebook.ATTRIBUTES if name.startswith("allow_")},
}


def start_day(
    time_ns: int, day: date, rules: RuleSet = RuleSet.CURRENT, **overrides: Any
) -> inputs.Day:
    """The input that starts `day`. `overrides` are Rulebook fields in wire units, and they win."""
    if not 1970 <= day.year <= LAST_YEAR:
        raise InputError(f"{day} is outside the years 1970 to {LAST_YEAR}")
    launch = rules is RuleSet.LAUNCH
    following = next_trading_day(day)
    settings: dict[str, Any] = {
        "entry_time": eastern(day, 9 if launch else 7, 30),
        "open_time": eastern(day, 9, 30),
        "close_time": eastern(day, 13 if day in _calendar(day.year, "half_day") else 16),
        "holiday": not is_trading_day(day),
        "next_date": following.isoformat(),
        "claim_deadline": eastern(following, 8, 30),
        "expiry_claim_deadline": eastern(day, 17),
        "premium_deadline": eastern(following, 10),
        "late_premium_deadline": eastern(next_trading_day(following), 10),
        **(_LAUNCH if launch else {}),
        **overrides,
    }
    return inputs.Day(time_ns, day.isoformat(), Rulebook(**settings), rules)


def is_trading_day(day: date) -> bool:
    return day.weekday() < 5 and day not in _calendar(day.year, "public")


def next_trading_day(day: date) -> date:
    day += timedelta(days=1)
    while not is_trading_day(day):
        day += timedelta(days=1)
    return day


@cache
def _calendar(year: int, category: str) -> frozenset[date]:
    # Imported here because it takes longer than most commands do.
    from holidays.financial.ny_stock_exchange import NewYorkStockExchange

    calendar: Any = NewYorkStockExchange
    return frozenset(calendar(years=year, categories=(category,)))
