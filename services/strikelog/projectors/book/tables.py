"""The book's tables and views."""

from sqlalchemy import Connection, select

from strikelog.projectors.book.fold import BookFold
from strikelog.projectors.columns import daily_table
from strikelog.projectors.projector import Projector

listed = daily_table("book_series", "series underlying", key="series", replaces=True)
# An emptied level stays, with size 0: a look-up of the past starts from these rows.
levels = daily_table(
    "book_levels", "series side price_e4# qty#", key="series side price_e4", replaces=True
)
changes = daily_table(
    "book_changes",
    "series side price_e4# time_ns# position# seq# qty#",
    key="series side price_e4 time_ns position",
)


def _best(column: str, side: str) -> str:
    return f"""(
        SELECT {column} FROM book_levels l
        WHERE l.day = s.day AND l.unit = s.unit AND l.series = s.series
            AND l.side = '{side}' AND l.qty > 0
        ORDER BY l.price_e4 {"DESC" if side == "buy" else "ASC"} LIMIT 1)"""


_VIEWS = {
    "book_depth": """
        SELECT day, unit, series, side, {dollars(price_e4)} AS price, qty, price_e4
        FROM book_levels WHERE qty > 0""",
    "book_top": f"""
        SELECT day, unit, series, underlying,
            {{dollars(bid_e4)}} AS bid, bid_qty, {{dollars(ask_e4)}} AS ask, ask_qty, bid_e4, ask_e4
        FROM (
            SELECT day, unit, series, underlying,
                {_best("price_e4", "buy")} AS bid_e4, {_best("qty", "buy")} AS bid_qty,
                {_best("price_e4", "sell")} AS ask_e4, {_best("qty", "sell")} AS ask_qty
            FROM book_series s) best""",
}


def _resume(connection: Connection, day: str, unit: int) -> BookFold:
    c = levels.c
    shown = select(c.series, c.side, c.price_e4, c.qty).where(
        c.day == day, c.unit == unit, c.qty != 0
    )
    return BookFold(day, unit, [(r[0], r[1], r[2], r[3]) for r in connection.execute(shown)])


BOOK = Projector("book", (listed, levels, changes), _VIEWS, _resume)
