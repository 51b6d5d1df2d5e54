"""The report of each clearing member's matched trades, Rule 21.13(b), and its totals.

Premium is worked out here, in Python's integers, which neither round nor overflow.
"""

from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

from sqlalchemy import func, select

from strikelog.projectors.database import stream
from strikelog.projectors.reports import matching, view
from strikelog.projectors.runner import refresh
from strikelog.projectors.tabular import Cell, LazyRows, Table
from strikelog.values.prices import to_decimal

_BEFORE = "clearing_member day unit trade_id traded_at series side"
_AFTER = "member client_id account capacity open_close cmta contra_clearing_member"
_PACKAGE = "package strategy"
_STORED = f"{_BEFORE} qty price_e4 multiplier {_AFTER} {_PACKAGE} net_price_e4"
_SIDES = view("clearing_sides", f"{_STORED} time_ns")
_BY_MEMBER = _SIDES.c.clearing_member.nulls_last()
_TOTALS = "clearing_member sides bought sold premium_paid premium_received net_premium"


def matched_trades(
    location: str | Path, db: str | None = None, *, clearing_member: str | None = None
) -> Table:
    """One row for each side of each trade, by clearing member and then by time."""
    projected = refresh(location, db, only=["clearing"])
    c = _SIDES.c
    query = (
        select(*[c[name] for name in _STORED.split()])
        .where(*matching(_SIDES, projected, clearing_member=clearing_member))
        .order_by(_BY_MEMBER, c.time_ns, c.unit, c.trade_id, c.side)
    )
    split = len(_BEFORE.split())

    def read() -> Iterator[list[Cell]]:
        for row in stream(projected.address, query):
            qty, price, multiplier, *after, net = row[split:]
            premium = to_decimal(price * qty * multiplier)
            after.append(None if net is None else to_decimal(net))
            yield [*row[:split], qty, to_decimal(price), multiplier, premium, *after]

    columns = f"{_BEFORE} qty price multiplier premium {_AFTER} {_PACKAGE} net_price".split()
    return Table(f"Matched trades, {projected.day}", columns, LazyRows(read))


def totals(
    location: str | Path, db: str | None = None, *, clearing_member: str | None = None
) -> Table:
    """One row for each clearing member. Its net premium is what it receives less what it pays."""
    projected = refresh(location, db, only=["clearing"])
    c = _SIDES.c
    alike = (c.clearing_member, c.side, c.price_e4, c.multiplier)
    query = (
        select(*alike, func.count(), func.sum(c.qty))
        .where(*matching(_SIDES, projected, clearing_member=clearing_member))
        .group_by(*alike)
        .order_by(_BY_MEMBER)
    )

    def read() -> Iterator[list[Cell]]:
        for member, groups in groupby(stream(projected.address, query), lambda row: row[0]):
            sides = 0
            contracts = {"buy": 0, "sell": 0}
            premium = {"buy": 0, "sell": 0}
            for _, side, price, multiplier, count, qty in groups:
                sides += count
                contracts[side] += int(qty)
                premium[side] += price * int(qty) * multiplier
            amounts = premium["buy"], premium["sell"], premium["sell"] - premium["buy"]
            yield [member, sides, contracts["buy"], contracts["sell"], *map(to_decimal, amounts)]

    return Table(f"Clearing totals, {projected.day}", _TOTALS.split(), LazyRows(read))
