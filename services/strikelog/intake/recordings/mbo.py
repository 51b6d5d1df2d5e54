"""Databento market-by-order CSV, with readable or raw times and prices, in any column order."""

import re
from collections.abc import Iterator
from datetime import date, datetime
from typing import Final

from strikelog.intake.recordings.cells import dollars, heading, whole
from strikelog.intake.recordings.rows import Action, Layout, LeftOut, Row, clock_zero
from strikelog.intake.recordings.source import MAX_TITLE_ROWS, Source
from strikelog.values.spelling import parse_time
from strikelog.values.times import EASTERN, SECOND
from strikelog_schemas.enums import Side

_NEEDED: Final = ("action", "side", "price", "size", "order_id")
_READ: Final = (*map(heading, _NEEDED), "tsevent", "tsrecv", "symbol")
_ORDER_ACTIONS: Final = {
    "A": Action.ADD,
    "C": Action.REDUCE,
    "M": Action.MODIFY,
    "F": Action.EXECUTE,
}
_SIDES: Final = {"B": Side.BUY, "A": Side.SELL}
_SNAPSHOT_FLAG: Final = 32
_NO_PRICE: Final = 2**63 - 1
# As dollars a whole number this large is out of range, and as billionths it is a tenth of a cent.
_LEAST_FIXED_POINT: Final = 1_000_000
_EARLIEST, _LATEST = 10**17, 4 * 10**18  # nanoseconds, in 1973 and 2096
_CLOCK: Final = re.compile(r":[0-9]{2}:[0-9]{2}(?:[.,][0-9]+)?(?: ?[AP]M)?(.*)", re.IGNORECASE)


def layout(source: Source, day: date | None, ticker: str | None) -> Layout:
    shift = 0
    if day is not None:
        last = max((row.time for row in _rows(source, ticker, 0)), default=clock_zero(day))
        shift = clock_zero(day) - clock_zero(datetime.fromtimestamp(last // SECOND, EASTERN).date())
    return Layout(lambda: _rows(source, ticker, shift), day, only=ticker, ids_per_ticker=True)


def _rows(source: Source, ticker: str | None, shift: int) -> Iterator[Row]:
    table = source.table()
    names = _header(source, table)
    width = 1 + max(at for at, name in enumerate(names) if name in _READ)
    unrepeated: dict[tuple[str, str], int] = {}
    for line, cells in table:
        if "action" in cells:
            continue  # the header again, where files were joined
        if len(cells) < width:
            raise source.error(line, f"the row ends before its {names[len(cells)]} column")
        try:
            row = _row(dict(zip(names, cells, strict=False)), ticker, shift)
        except ValueError as error:
            raise source.error(line, error) from None
        yield _without_repeat(row, unrepeated)


def _header(source: Source, table: Iterator[tuple[int, list[str]]]) -> list[str]:
    for _, (line, cells) in zip(range(MAX_TITLE_ROWS), table, strict=False):
        names = [heading(cell) for cell in cells]
        missing = [name for name in _NEEDED if heading(name) not in names]
        if "tsevent" not in names and "tsrecv" not in names:
            missing.append("ts_event")
        if "bidpx00" in names:
            raise source.error(line, "this is market-by-price data: ask for the mbo schema")
        if not missing:
            return names
        if "action" in names:
            raise source.error(line, f"the header has no {' or '.join(missing)} column")
    raise source.not_a("a Databento MBO file", f"a header with ts_event, {', '.join(_NEEDED)}")


def _without_repeat(row: Row, unrepeated: dict[tuple[str, str], int]) -> Row:
    """A fill is followed by a cancel of the same size, which must not take it off twice."""
    key = (row.ticker, row.id)
    filled = unrepeated.pop(key, 0)
    if row.action is Action.EXECUTE:
        unrepeated[key] = filled + row.qty
    elif row.action is Action.REDUCE and filled:
        if row.qty > filled:
            return row._replace(qty=row.qty - filled)
        if row.qty < filled:
            unrepeated[key] = filled - row.qty
        return Row(row.time, LeftOut.REPEAT)
    return row


def _row(cells: dict[str, str], ticker: str | None, shift: int) -> Row:
    # A snapshot row carries the time at which its order was entered, which may be days earlier.
    snapshot = whole(cells.get("flags") or "0", "flags") & _SNAPSHOT_FLAG
    column = "tsrecv" if "tsevent" not in cells or (snapshot and "tsrecv" in cells) else "tsevent"
    time = _time(cells[column]) + shift
    code, side = cells["action"].upper(), _SIDES.get(cells["side"].upper())
    symbol = (cells.get("symbol") or "").upper()
    if not symbol:
        symbol = ticker or "I" + cells.get("instrumentid", "")
    if code == "R":
        return Row(time, Action.CLEAR, symbol)
    if code == "T":
        return Row(time, LeftOut.HIDDEN if side is None else LeftOut.REPEAT)
    if code == "N":
        return Row(time, LeftOut.OTHER_TYPE)
    if code not in _ORDER_ACTIONS:
        raise ValueError(f"action {code[:40]!r} is not one of A, C, M, R, T, F and N")
    if side is None and code in ("A", "M"):
        raise ValueError(f"side {cells['side'][:40]!r} is neither B nor A")
    order, qty = str(whole(cells["orderid"], "order_id")), whole(cells["size"], "size")
    price = _price(cells["price"])
    return Row(time, _ORDER_ACTIONS[code], symbol, order, qty, price, side or Side.BUY)


def _price(cell: str) -> int | None:
    if not cell:
        return None
    price = dollars(cell, "price")
    if abs(price) < _LEAST_FIXED_POINT * 10_000:
        return price
    billionths = price // 10_000
    if billionths == _NO_PRICE:
        return None
    price, finer = divmod(billionths, 100_000)
    return price | 1 if finer else price


def _time(cell: str) -> int:
    """Nanoseconds since the epoch, or ISO 8601. With no offset it is UTC, as Databento's are."""
    clock = _CLOCK.search(cell)
    if clock:
        time = parse_time(cell if clock[1] else cell + "Z", None)
    elif re.search(r"[:/]", cell):
        raise ValueError(f"time {cell[:60]!r} needs a date and seconds: write ISO 8601")
    else:
        time = whole(cell, "time")
    if not _EARLIEST <= time < _LATEST:
        raise ValueError(f"time {cell[:60]!r} is out of range: a number is nanoseconds since 1970")
    return time
