"""Audit reports. `order` is a member's id: any that the order has had finds all of its life."""

from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any, TypedDict, Unpack

from sqlalchemy import ColumnElement, Select, TableClause, and_, func, or_, select, tuple_, union

from strikelog.errors import InputError
from strikelog.projectors.audit import tables
from strikelog.projectors.database import storable
from strikelog.projectors.reports import matching, report, view
from strikelog.projectors.runner import Projected, refresh
from strikelog.projectors.tabular import Cell, LazyRows, Table
from strikelog.values.osi import parse_symbol
from strikelog.values.strategies import is_strategy
from strikelog.values.symbols import names, typed_legs

_ORDER_COLUMNS = """received_at seq order_id client_id member series underlying expiration strike_e4
    put_call side qty price_e4 instructions open_close capacity clearing_member cmta account
    customer entered_by status reason rule unit"""
_EVENT_COLUMNS = """time seq event order_id client_id member series side qty price_e4 leaves
    trade_id reason rule detail unit"""
_REVIEW_COLUMNS = """time seq trade_id event reason rule member claim_id series qty price_e4
    old_price_e4 theoretical_e4 new_price_e4 deadline fee_e4 buy_member sell_member detail unit"""
_TRADE_COLUMNS = """day traded_at trade_id member clearing_member cmta contra_member
    contra_clearing_member series underlying expiration strike_e4 put_call side open_close qty
    price_e4 account customer capacity market_center status order_id client_id unit"""
_HALT_COLUMNS = "halted_at ended_at length_ns status scope root series regulatory cause"
_ORDERS = view("audit_orders", f"{_ORDER_COLUMNS} day time_ns position")
_EVENTS = view("audit_events", f"{_EVENT_COLUMNS} day time_ns position part")
_REVIEWS = view("audit_reviews", f"{_REVIEW_COLUMNS} day time_ns position")
_TRADES = view("audit_trade_data", f"{_TRADE_COLUMNS} time_ns position")
_HALTS = view("audit_halts", f"{_HALT_COLUMNS} day time_ns position")

Conditions = list[ColumnElement[bool]]


class Filters(TypedDict, total=False):
    """A row must meet all that are not None. Both ends of the period are included."""

    member: str | None
    account: str | None
    customer: str | None
    order: str | None
    series: str | None
    since: int | None
    until: int | None


def orders(location: str | Path, db: str | None = None, **filters: Unpack[Filters]) -> Table:
    """Each order as it was received, with the items of Rule 20.7(b)."""
    projected = refresh(location, db, only=["audit"])
    query = _in_time_order(_ORDERS, _ORDER_COLUMNS, filters)
    return report("Orders received", projected, query.where(*_whose(_ORDERS, projected, filters)))


def trade_data(location: str | Path, db: str | None = None, **filters: Unpack[Filters]) -> Table:
    """Each side of each execution as it now stands, with the items of Rule 24.4(b)."""
    projected = refresh(location, db, only=["audit"])
    query = _in_time_order(_TRADES, _TRADE_COLUMNS, filters).order_by(_TRADES.c.side)
    return report("Trade data", projected, query.where(*_whose(_TRADES, projected, filters)))


def history(location: str | Path, db: str | None = None, **filters: Unpack[Filters]) -> Table:
    """Each step in the life of orders and quotes, in time order."""
    projected = refresh(location, db, only=["audit"])
    query = _in_time_order(_EVENTS, _EVENT_COLUMNS, filters).order_by(_EVENTS.c.part)
    query = query.where(*matching(_EVENTS, projected, member=filters.get("member")))
    if not _given(filters, "order", "series", "account", "customer"):
        return report("Audit trail", projected, query)
    # A rejected cancel or replace may name its order by nothing but the member's id.
    known = _EVENTS.alias()
    ids = select(known.c.member, known.c.client_id).where(*_steps(known, projected, filters))
    asked_of_it = and_(
        _EVENTS.c.series.is_(None), tuple_(_EVENTS.c.member, _EVENTS.c.client_id).in_(ids)
    )
    wanted = and_(*_steps(_EVENTS, projected, filters))
    return report("Audit trail", projected, query.where(or_(wanted, asked_of_it)))


def reviews(location: str | Path, db: str | None = None, **filters: Unpack[Filters]) -> Table:
    """Each step after a trade. Filters find the whole review of a trade that either side meets."""
    projected = refresh(location, db, only=["audit"])
    c = _REVIEWS.c
    query = _in_time_order(_REVIEWS, _REVIEW_COLUMNS, filters).where(c.day == projected.day)
    narrower = _given(filters, "order", "series", "account", "customer")
    if narrower or _given(filters, "member"):
        steps = _EVENTS.alias()
        trades = select(steps.c.unit, steps.c.trade_id).where(*_steps(steps, projected, filters))
        wanted = and_(c.series.is_not(None), tuple_(c.unit, c.trade_id).in_(trades))
        if not narrower:  # a member may have asked about a trade that is not its own
            wanted = or_(wanted, and_(*matching(_REVIEWS, projected, member=filters["member"])))
        query = query.where(wanted)
    return report("Trade reviews", projected, query)


def halts(location: str | Path, db: str | None = None, **filters: Unpack[Filters]) -> Table:
    """Each halt that was in force at some time in the period, Rule 20.3(b)."""
    for name in _given(filters, "member", "account", "customer", "order"):
        raise InputError(f"a halt has no {name}: halts are filtered by series and time")
    projected = refresh(location, db, only=["audit"])
    c = _HALTS.c
    query = select(*[c[name] for name in _HALT_COLUMNS.split()]).where(c.day == projected.day)
    if (since := filters.get("since")) is not None:
        query = query.where(func.coalesce(c.time_ns + c.length_ns, since) >= since)
    if (until := filters.get("until")) is not None:
        query = query.where(c.time_ns <= until)
    if (series := filters.get("series")) is not None:
        legs = [leg.series for leg in typed_legs(series)] if is_strategy(series) else names(series)
        roots = [contract.root for leg in legs if (contract := parse_symbol(leg)) is not None]
        of_class = and_(c.series.is_(None), c.root.in_(roots))
        symbols = [storable(projected.address, leg) for leg in legs]
        query = query.where(or_(c.root.is_(None), of_class, c.series.in_(symbols)))
    found = report("Halts", projected, query.order_by(c.time_ns, c.position, c.root))

    def read() -> Iterator[list[Cell]]:
        for began, ended, length_ns, *rest in found.rows:
            yield [began, ended, _seconds(length_ns) if isinstance(length_ns, int) else None, *rest]

    return Table(found.title, _HALT_COLUMNS.replace("length_ns", "seconds").split(), LazyRows(read))


def _seconds(length_ns: int) -> Decimal:
    return Decimal(length_ns) / 10**9


def _given(filters: Filters, *wanted: str) -> list[str]:
    return [name for name in wanted if filters.get(name) is not None]


def _in_time_order(source: TableClause, columns: str, filters: Filters) -> Select[Any]:
    c = source.c
    query = select(*[c[name] for name in columns.split()]).order_by(c.time_ns, c.unit, c.position)
    if (since := filters.get("since")) is not None:
        query = query.where(c.time_ns >= since)
    if (until := filters.get("until")) is not None:
        query = query.where(c.time_ns <= until)
    return query


def _holder(filters: Filters, prefix: str = "") -> dict[str, str | None]:
    return {
        f"{prefix}account": filters.get("account"),
        f"{prefix}customer": filters.get("customer"),
    }


def _whose(source: Any, projected: Projected, filters: Filters) -> Conditions:
    """For rows that name their own account and customer."""
    return _which(source, projected, filters) + matching(source, projected, **_holder(filters))


def _which(source: Any, projected: Projected, filters: Filters) -> Conditions:
    conditions = matching(source, projected, member=filters.get("member"))
    if (series := filters.get("series")) is not None:
        conditions.append(_in_series(source, projected, series))
    if (order := filters.get("order")) is not None:
        conditions.append(_is_order(source, projected, filters.get("member"), order))
    return conditions


def _steps(events: Any, projected: Projected, filters: Filters) -> Conditions:
    """A step is an account's if its order is, or if its trade was given up to that account."""
    conditions = _which(events, projected, filters)
    if not _given(filters, "account", "customer"):
        return conditions

    def of(table: Any, *columns: str, prefix: str = "") -> Select[Any]:
        mine = matching(table, projected, **_holder(filters, prefix))
        return select(*[table.c[name] for name in columns]).where(*mine).correlate(None)

    c, quotes = events.c, tables.quotes
    ids = union(
        of(tables.orders, "order_id"), of(quotes, "bid_order_id"), of(quotes, "ask_order_id")
    )
    sides = [of(tables.trades, f"{p}order_id", "trade_id", prefix=p) for p in ("buy_", "sell_")]
    # A comparison of pairs that holds a null is slow to fail, so those are ruled out first.
    traded = and_(c.trade_id.is_not(None), tuple_(c.order_id, c.trade_id).in_(union(*sides)))
    refused = and_(
        c.event == "quote_rejected", tuple_(c.unit, c.position).in_(of(quotes, "unit", "position"))
    )
    return [*conditions, or_(c.order_id.in_(ids), traded, refused)]


def _in_series(source: Any, projected: Projected, series: str) -> ColumnElement[bool]:
    """True of its own rows, and of all rows of complex orders with that leg or in that strategy."""
    spellings = [storable(projected.address, name) for name in names(series)]
    known = (tables.orders if is_strategy(series) else tables.legs).alias()
    ids = select(known.c.order_id).where(*matching(known, projected), known.c.series.in_(spellings))
    return or_(source.c.series.in_(spellings), source.c.order_id.in_(ids))


def _is_order(
    source: Any, projected: Projected, member: str | None, order: str
) -> ColumnElement[bool]:
    """True of the rows that bear that id, and of all others of the same orders."""
    named = _EVENTS.alias()
    ids = select(named.c.order_id).where(
        *matching(named, projected, member=member, client_id=order)
    )
    return or_(and_(*matching(source, projected, client_id=order)), source.c.order_id.in_(ids))
