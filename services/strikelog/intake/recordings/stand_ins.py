"""The option series that stand in for a recording's tickers, and who trades them."""

import re
from datetime import date
from itertools import count
from typing import Final, NamedTuple

from strikelog.errors import InputError
from strikelog.values.osi import Contract, format_symbol
from strikelog.values.prices import DOLLAR
from strikelog_schemas import inputs
from strikelog_schemas.enums import Capacity, OpenClose
from strikelog_schemas.groups import Party

MAKER: Final = "MAKR"  # enters the recorded orders, and a chain's quotes
TAKER: Final = "TAKR"  # enters an IOC for each recorded execution
_PARTIES: Final = {MAKER: ("0101", Capacity.MARKET_MAKER), TAKER: ("0202", Capacity.FIRM)}


class StandIn(NamedTuple):
    root: str
    series: str


def admit(time: int, member: str) -> inputs.Member:
    clearing, capacity = _PARTIES[member]
    party = Party(clearing, capacity, f"{member}-1", member, "import", OpenClose.OPEN)
    return inputs.Member(time, member, party)


def stand_ins(tickers: list[str], day: date) -> dict[str, StandIn]:
    """A $1 call for each ticker, which expires at the end of the following year."""
    if day.year > 2098:
        raise InputError(f"{day} is too late: an OSI symbol's year ends at 2099")
    expiration = f"{max(day.year + 1, 2000)}-12-31"
    # Tickers that are roots already keep their names: BRKB is not displaced by BRK.B.
    roots = {ticker: ticker for ticker in tickers if _as_root(ticker) == ticker}
    taken = set(roots)
    serials = map(str, count(1))
    for ticker in tickers:
        if ticker not in roots:
            stem = root = _as_root(ticker)
            while root in taken:
                serial = next(serials)
                root = stem[: 6 - len(serial)] + serial
            roots[ticker] = root
            taken.add(root)
    return {
        ticker: StandIn(root, format_symbol(Contract(root, expiration, "C", DOLLAR)))
        for ticker, root in roots.items()
    }


def _as_root(ticker: str) -> str:
    return re.sub(r"[^A-Z0-9]", "", ticker)[:6] or "X"
