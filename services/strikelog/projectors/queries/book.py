"""The displayed book of one series or strategy."""

from pathlib import Path
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Select, select

from strikelog.errors import InputError
from strikelog.projectors.book.tables import changes, levels, listed
from strikelog.projectors.columns import positions
from strikelog.projectors.database import connect
from strikelog.projectors.reports import matching
from strikelog.projectors.runner import refresh
from strikelog.values.strategies import is_strategy
from strikelog.values.symbols import listed_name

_LAST_TIME = 2**63 - 1


class Level(NamedTuple):
    price: int  # in 1/10,000 dollar
    qty: int


class Depth(NamedTuple):
    """Each side's levels, best first."""

    bids: list[Level]
    asks: list[Level]


def depth(location: str | Path, series: str, at: int | None = None, db: str | None = None) -> Depth:
    """The displayed book now, or after all outputs stamped at or before `at`."""
    projected = refresh(location, db, only=["book"])
    series = listed_name(series)
    units = select(positions.c.unit).where(*matching(positions, projected, projector="book"))
    find = select(listed).where(
        *matching(listed, projected, series=series), listed.c.unit.in_(units)
    )
    with connect(projected.address) as connection:
        found = connection.execute(find).first()
        if found is None:
            what = "strategy" if is_strategy(series) else "series"
            raise InputError(f"the {what} {series!r} is not listed on {projected.day}")
        rows = connection.execute(sizes(found.day, found.unit, found.series, at)).all()
    return Depth(
        [Level(price, qty) for side, price, qty in reversed(rows) if qty and side == "buy"],
        [Level(price, qty) for side, price, qty in rows if qty and side == "sell"],
    )


def sizes(day: str, unit: int, series: str, at: int | None) -> Select[str, int, Any]:
    """Side, price and size of every level that the series ever showed, lowest price first."""
    qty: ColumnElement[Any] = levels.c.qty
    if at is not None:
        same_level = [changes.c[key.name] == key for key in levels.primary_key]
        qty = (
            select(changes.c.qty)
            .where(*same_level, changes.c.time_ns <= max(-_LAST_TIME, min(at, _LAST_TIME)))
            .order_by(changes.c.time_ns.desc(), changes.c.position.desc())
            .limit(1)
            .scalar_subquery()
        )
    return (
        select(levels.c.side, levels.c.price_e4, qty)
        .where(levels.c.day == day, levels.c.unit == unit, levels.c.series == series)
        .order_by(levels.c.side, levels.c.price_e4)
    )
