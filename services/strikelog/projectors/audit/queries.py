"""Audit reports. `order` is a member's id: any that the order has had finds all of its life."""

from pathlib import Path
from typing import Any

from sqlalchemy import ColumnElement, Select, TableClause, and_, or_, select, tuple_

from strikelog.projectors.audit import tables
from strikelog.projectors.database import storable
from strikelog.projectors.reports import matching, report, view
from strikelog.projectors.runner import Projected, refresh
from strikelog.projectors.tabular import Table
from strikelog.values.strategies import is_strategy
from strikelog.values.symbols import names

_ORDER_COLUMNS = """received_at seq order_id client_id member series underlying expiration strike_e4
    put_call side qty price_e4 instructions open_close capacity clearing_member cmta account
    customer entered_by status reason rule unit"""
_EVENT_COLUMNS = """time seq event order_id client_id member series side qty price_e4 leaves
    trade_id reason rule detail unit"""
_ORDERS = view("audit_orders", f"{_ORDER_COLUMNS} day time_ns position")
_EVENTS = view("audit_events", f"{_EVENT_COLUMNS} day time_ns position part")


def orders(
    location: str | Path,
    db: str | None = None,
    *,
    member: str | None = None,
    order: str | None = None,
    series: str | None = None,
) -> Table:
    """Each order as it was received, with the items of Rule 20.7(b)."""
    projected = refresh(location, db, only=["audit"])
    query = _in_time_order(_ORDERS, _ORDER_COLUMNS)
    query = query.where(*matching(_ORDERS, projected, member=member))
    if series is not None:
        query = query.where(_in_series(_ORDERS, projected, series))
    if order is not None:
        query = query.where(_is_order(_ORDERS, projected, member, order))
    return report("Orders received", projected, query)


def history(
    location: str | Path,
    db: str | None = None,
    *,
    member: str | None = None,
    order: str | None = None,
    series: str | None = None,
) -> Table:
    """Each step in the life of orders and quotes, in time order."""
    projected = refresh(location, db, only=["audit"])
    query = _in_time_order(_EVENTS, _EVENT_COLUMNS).order_by(_EVENTS.c.part)
    query = query.where(*matching(_EVENTS, projected, member=member))
    if order is None and series is None:
        return report("Audit trail", projected, query)

    def wanted(events: Any) -> ColumnElement[bool]:
        conditions = matching(events, projected, member=member)
        if series is not None:
            conditions.append(_in_series(events, projected, series))
        if order is not None:
            conditions.append(_is_order(events, projected, member, order))
        return and_(*conditions)

    # A rejected cancel or replace may name its order by nothing but the member's id.
    known = _EVENTS.alias()
    ids = select(known.c.member, known.c.client_id).where(wanted(known))
    asked_of_it = and_(
        _EVENTS.c.series.is_(None), tuple_(_EVENTS.c.member, _EVENTS.c.client_id).in_(ids)
    )
    return report("Audit trail", projected, query.where(or_(wanted(_EVENTS), asked_of_it)))


def _in_time_order(source: TableClause, columns: str) -> Select[Any]:
    c = source.c
    return select(*[c[name] for name in columns.split()]).order_by(c.time_ns, c.unit, c.position)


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
