"""The report of each clearing member's matched trades, Rule 21.13(b), its totals and its changes.

Premium is worked out here, in Python's integers, which neither round nor overflow.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from sqlalchemy import func, or_, select, tuple_

from strikelog.projectors.database import storable, stream
from strikelog.projectors.reports import matching, report, view
from strikelog.projectors.runner import refresh
from strikelog.projectors.tabular import Cell, LazyRows, Table
from strikelog.values.prices import to_decimal

_BEFORE = "day unit trade_id traded_at series side"
_AFTER = "member client_id account capacity open_close cmta contra_clearing_member"
_PACKAGE = "package strategy"
_STORED = f"{_BEFORE} qty price_e4 multiplier {_AFTER} {_PACKAGE} net_price_e4"
SIDES = view(
    "clearing_sides", f"clearing_member carrying_member {_STORED} time_ns order_id customer"
)
_TOTALS = "sides bought sold premium_paid premium_received net_premium"
_VERSION = """day unit trade_id seq recorded_at change reason side series qty price_e4 buy_member
    buy_clearing_member buy_cmta buy_account sell_member sell_clearing_member sell_cmta
    sell_account"""
_FEE = "clearing_member member day unit trade_id series recorded_at step fee_e4"


@dataclass
class Sums:
    """Control totals. Premium is in 1/10,000 dollar."""

    sides: int = 0
    bought: int = 0
    sold: int = 0
    paid: int = 0
    received: int = 0

    def add(self, side: str, qty: int, price: int, multiplier: int, sides: int = 1) -> None:
        self.sides += sides
        if side == "buy":
            self.bought += qty
            self.paid += qty * price * multiplier
        else:
            self.sold += qty
            self.received += qty * price * multiplier

    def cells(self) -> list[Cell]:
        amounts = self.paid, self.received, self.received - self.paid
        return [self.sides, self.bought, self.sold, *map(to_decimal, amounts)]


def matched_trades(
    location: str | Path,
    db: str | None = None,
    *,
    clearing_member: str | None = None,
    member: str | None = None,
    carrying: bool = False,
) -> Table:
    """One row for each side of each trade as it now stands, by clearing member and then by time."""
    projected = refresh(location, db, only=["clearing"])
    c, by = SIDES.c, _grouping(carrying)
    query = (
        select(c[by], *[c[name] for name in _STORED.split()])
        .where(*matching(SIDES, projected, member=member, **{by: clearing_member}))
        .order_by(c[by].nulls_last(), c.time_ns, c.unit, c.trade_id, c.side)
    )
    split = 1 + len(_BEFORE.split())

    def read() -> Iterator[list[Cell]]:
        for row in stream(projected.address, query):
            qty, price, multiplier, *after, net = row[split:]
            premium = to_decimal(price * qty * multiplier)
            after.append(None if net is None else to_decimal(net))
            yield [*row[:split], qty, to_decimal(price), multiplier, premium, *after]

    columns = f"{by} {_BEFORE} qty price multiplier premium {_AFTER} {_PACKAGE} net_price".split()
    return Table(f"Matched trades, {projected.day}", columns, LazyRows(read))


def totals(
    location: str | Path,
    db: str | None = None,
    *,
    clearing_member: str | None = None,
    member: str | None = None,
    carrying: bool = False,
) -> Table:
    """One row for each clearing member. Its net premium is what it receives less what it pays."""
    projected = refresh(location, db, only=["clearing"])
    c, by = SIDES.c, _grouping(carrying)
    alike = (c[by], c.side, c.price_e4, c.multiplier)
    query = (
        select(*alike, func.count(), func.sum(c.qty))
        .where(*matching(SIDES, projected, member=member, **{by: clearing_member}))
        .group_by(*alike)
        .order_by(c[by].nulls_last())
    )

    def read() -> Iterator[list[Cell]]:
        for name, groups in groupby(stream(projected.address, query), lambda row: row[0]):
            sums = Sums()
            for _, side, price, multiplier, count, qty in groups:
                sums.add(side, int(qty), price, multiplier, count)
            yield [name, *sums.cells()]

    return Table(f"Clearing totals, {projected.day}", [by, *_TOTALS.split()], LazyRows(read))


def changes(
    location: str | Path,
    db: str | None = None,
    *,
    clearing_member: str | None = None,
    member: str | None = None,
) -> Table:
    """Every version of each changed trade. A filter keeps a trade that any version fits."""
    projected = refresh(location, db, only=["clearing"])
    versions = view("clearing_versions", f"{_VERSION} position")
    c = versions.c
    query = select(*[c[name] for name in _VERSION.split()]).where(*matching(versions, projected))
    other = versions.alias()
    conditions = [other.c.change != "trade"]
    for wanted, names in ((clearing_member, ("clearing_member", "cmta")), (member, ("member",))):
        if wanted is not None:
            text = storable(projected.address, wanted)
            columns = [other.c[f"{side}_{name}"] for side in ("buy", "sell") for name in names]
            conditions.append(or_(*[column == text for column in columns]))
    for condition in conditions:
        trades = select(other.c.unit, other.c.trade_id).where(
            *matching(other, projected), condition
        )
        query = query.where(tuple_(c.unit, c.trade_id).in_(trades))
    return report("Changed trades", projected, query.order_by(c.unit, c.trade_id, c.position))


def fees(
    location: str | Path,
    db: str | None = None,
    *,
    clearing_member: str | None = None,
    member: str | None = None,
) -> Table:
    """The fee for each appeal that failed, Rule 20.6(g)."""
    projected = refresh(location, db, only=["clearing"])
    reviews = view("clearing_reviews", f"{_FEE} time_ns position")
    c = reviews.c
    query = (
        select(*[c[name] for name in _FEE.split()])
        .where(*matching(reviews, projected, clearing_member=clearing_member, member=member))
        .where(c.fee_e4.is_not(None))
        .order_by(c.clearing_member.nulls_last(), c.time_ns, c.unit, c.position)
    )
    return report("Appeal fees", projected, query)


def _grouping(carrying: bool) -> str:
    return "carrying_member" if carrying else "clearing_member"
