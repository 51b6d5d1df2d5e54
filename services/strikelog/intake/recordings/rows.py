"""What every order-level recording is read into."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from enum import Enum, StrEnum, auto
from typing import NamedTuple

from strikelog.values.times import MINUTE, eastern
from strikelog_schemas.enums import Side


class Action(Enum):
    ADD = auto()
    REDUCE = auto()
    DELETE = auto()
    MODIFY = auto()  # to a new price and remaining size
    EXECUTE = auto()
    CLEAR = auto()
    HALT = auto()
    RESUME = auto()


class LeftOut(StrEnum):
    """Why a row gives no input, in the report's words."""

    HIDDEN = "hidden executions"
    CROSS = "auction crosses"
    REPEAT = "rows that repeat a fill"
    OTHER_TYPE = "messages of other types"
    NO_CHANGE = "rows that change nothing"
    NEVER_ADDED = "rows for orders that the file never added"
    ADDED_TWICE = "adds of an order that is already live"
    OTHER_TICKER = "rows for other tickers"
    SUB_CENT = "rows for orders priced in fractions of a cent"
    PRICE = "rows for orders with a price out of range"
    SIZE = "rows for orders with a size out of range"
    HALTED = "executions during a halt (their size is cancelled)"


class Row(NamedTuple):
    time: int
    action: Action | LeftOut
    ticker: str = ""  # empty where the layout names the order alone
    id: str = ""
    qty: int = 0
    price: int | None = None
    side: Side = Side.BUY  # of the resting order


@dataclass(frozen=True)
class Layout:
    """One file's rows, and what its kind of file implies about them."""

    rows: Callable[[], Iterator[Row]]
    day: date | None  # None: the date of the last row
    only: str | None = None  # the one ticker wanted
    ids_per_ticker: bool = False  # two tickers may use one order id
    few_levels: bool = False  # an order may leave unrecorded
    ids_give_entry_time: bool = False


def clock_zero(day: date) -> int:
    """What to add to a time of day. Counted back from noon, for days when the clocks change."""
    return eastern(day, 12) - 12 * 60 * MINUTE
