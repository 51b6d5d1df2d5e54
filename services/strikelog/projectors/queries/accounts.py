"""Reports by account: net positions, exercise instructions and expiry (Rule 23.1)."""

from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

from sqlalchemy import Select, select

from strikelog.days import open_day, read_outputs
from strikelog.projectors.clearing.tables import prints
from strikelog.projectors.database import stream
from strikelog.projectors.reports import matching, report, view
from strikelog.projectors.runner import Projected, refresh
from strikelog.projectors.tabular import Cell, LazyRows, Table
from strikelog.values.osi import is_expiring, parse_symbol
from strikelog.values.prices import CENT, to_decimal
from strikelog_schemas.outputs import DayStarted, SettingsChanged

_ACCOUNT = "carrying_member member account series"
_NET = f"{_ACCOUNT} opening bought sold exercised assigned closing"
_POSITIONS = view("clearing_positions", f"day {_NET}")
_HOLDINGS = view(
    "clearing_holdings", f"day {_NET} underlying customer capacity to_exercise to_abandon"
)
_INSTRUCTION = f"""{_ACCOUNT} client_id kind qty decided_at recorded_at cutoff late status
    memorandum"""
_EXPIRY = f"""{_ACCOUNT} position strike last in_the_money to_exercise to_abandon exercises
    outcome customer"""


class _Held(NamedTuple):
    customer: str | None
    holds: bool  # apart from its exercises
    qty: int
    wanted: int
    unwanted: int


def position_query(
    projected: Projected, columns: str, carrying: str | None = None, member: str | None = None
) -> Select[Any]:
    c = _POSITIONS.c
    return (
        select(*[c[name] for name in columns.split()])
        .where(*matching(_POSITIONS, projected, carrying_member=carrying, member=member))
        .order_by(*[c[name].nulls_last() for name in _ACCOUNT.split()])
    )


def net_positions(
    location: str | Path,
    db: str | None = None,
    *,
    clearing_member: str | None = None,
    member: str | None = None,
) -> Table:
    projected = refresh(location, db, only=["clearing"])
    query = position_query(projected, _NET, clearing_member, member)
    return report("Net positions", projected, query)


def exercises(
    location: str | Path,
    db: str | None = None,
    *,
    clearing_member: str | None = None,
    member: str | None = None,
) -> Table:
    projected = refresh(location, db, only=["clearing"])
    source = view("clearing_exercises", f"day {_INSTRUCTION} time_ns unit position")
    c = source.c
    query = (
        select(*[c[name] for name in _INSTRUCTION.split()])
        .where(*matching(source, projected, carrying_member=clearing_member, member=member))
        .order_by(c.carrying_member.nulls_last(), c.time_ns, c.unit, c.position)
    )
    return report("Exercise instructions", projected, query)


def expiry(
    location: str | Path,
    db: str | None = None,
    *,
    clearing_member: str | None = None,
    member: str | None = None,
) -> Table:
    """Expiring positions that are in the money, have an advice, or cannot be valued."""
    projected = refresh(location, db, only=["clearing"])
    next_date = _next_date(location)
    printed = select(prints.c.underlying, prints.c.last_e4).where(prints.c.day == projected.day)
    last = dict(map(tuple, stream(projected.address, printed.order_by(prints.c.time_ns))))

    def read() -> Iterator[list[Cell]]:
        for (*account, series, underlying), held in _holdings(projected, clearing_member, member):
            customer, _, qty, wanted, unwanted = held
            contract = parse_symbol(series)
            if not (qty and contract and is_expiring(series, projected.day, next_date)):
                continue
            price, amount = last.get(underlying), None
            if price is not None:
                amount = (price - contract.strike) * (1 if contract.put_call == "C" else -1)
            if amount is None or amount >= CENT or wanted or unwanted:
                dollars = [
                    n if n is None else to_decimal(n) for n in (contract.strike, price, amount)
                ]
                outcome = _outcome(qty, amount, wanted, unwanted)
                yield [*account, series, qty, *dollars, wanted, unwanted, *outcome, customer]

    return Table(f"Positions at expiry, {projected.day}", _EXPIRY.split(), LazyRows(read))


def _holdings(
    projected: Projected, carrying: str | None, member: str | None
) -> Iterator[tuple[tuple[Any, ...], _Held]]:
    """By account, series and holder, so that one customer's short hides no other's long."""
    c = _HOLDINGS.c
    names = [c[name] for name in f"{_ACCOUNT} underlying customer".split()]
    query = (
        select(*names, c.opening, c.bought - c.sold, c.closing, c.to_exercise, c.to_abandon)
        .where(*matching(_HOLDINGS, projected, carrying_member=carrying, member=member))
        .order_by(*[name.nulls_last() for name in (*names, c.capacity)])
    )
    for account, rows in groupby(stream(projected.address, query), lambda row: tuple(row[:5])):
        found = [_Held(row[5], any(row[6:8]), *row[8:]) for row in rows]
        holders = [held for held in found if held.holds]
        if len(holders) == 1:  # an instruction need not name the account's only holder
            own = [held for held in found if held.holds or not held.customer]
            sums = map(sum, zip(*[held[2:] for held in own], strict=True))
            found = [_Held(holders[0].customer, True, *sums), *[h for h in found if h not in own]]
        yield from ((account, held) for held in found)


def _outcome(qty: int, amount: int | None, wanted: int, unwanted: int) -> tuple[int | None, str]:
    """How many contracts are exercised under Rule 23.1(b), and a word for it."""
    if amount is None:
        return None, "no_print"
    if qty < 0:
        return 0, "may_be_assigned" if amount >= CENT else "expires"
    exercised = max(qty - unwanted, 0) if amount >= CENT else min(wanted, qty)
    if exercised:
        return exercised, "exercised" if exercised == qty else "partly_exercised"
    return 0, "abandoned" if amount >= CENT else "expires"


def _next_date(location: str | Path) -> str:
    date = ""
    for batch in read_outputs(open_day(location), 0):
        for e in batch:
            if isinstance(e, DayStarted | SettingsChanged):
                date = e.settings.next_date
    return date
