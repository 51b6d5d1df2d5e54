"""LOBSTER message files: seconds after midnight, type, order id, size, price, direction."""

import re
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import Final

from strikelog.errors import InputError
from strikelog.intake.recordings.cells import heading, scaled, whole
from strikelog.intake.recordings.rows import Action, Layout, LeftOut, Row, clock_zero
from strikelog.intake.recordings.source import MAX_TITLE_ROWS, Source
from strikelog.values.times import SECOND
from strikelog_schemas.enums import Side

_NAME: Final = re.compile(r"([A-Za-z][A-Za-z0-9.]*)_([0-9]{4}-[0-9]{2}-[0-9]{2})(?![0-9])")
_HEADINGS: Final = (
    ("time", "timesec", "timestamp", "seconds", "secondsaftermidnight"),
    ("type", "eventtype", "event", "messagetype", "msgtype"),
    ("orderid", "id", "order", "orderref"),
    ("size", "qty", "quantity", "shares", "volume"),
    ("price",),
    ("direction", "side", "dir", "tradedirection"),
)
_ORDER_TYPES: Final = {1: Action.ADD, 2: Action.REDUCE, 3: Action.DELETE, 4: Action.EXECUTE}
_OTHER_TYPES: Final = {5: LeftOut.HIDDEN, 6: LeftOut.CROSS}
# A type 7 row holds the state in its price. 0 is the quoting period, when trading is still halted.
_STATES: Final[dict[int, Action | LeftOut]] = {-1: Action.HALT, 0: Action.HALT, 1: Action.RESUME}
_SIDES: Final = {1: Side.BUY, -1: Side.SELL}


def layout(source: Source, day: date | None, ticker: str | None) -> Layout:
    next(_messages(source))  # A file of another kind is told so before its name is questioned.
    named = _NAME.search(Path(source.name).name)
    if named:
        ticker = ticker or named[1].upper()
        try:
            day = day or date.fromisoformat(named[2])
        except ValueError:
            day = None
    if ticker is None or day is None:
        missing = [what for what, value in (("ticker", ticker), ("date", day)) if value is None]
        raise InputError(
            f"{source.name}: a LOBSTER file's name gives its {' and '.join(missing)}, as in "
            "AAPL_2012-06-21_34200000_37800000_message_10.csv: restore the name, or give "
            + " and ".join(f"--{what}" for what in missing)
        )
    zero, symbol = clock_zero(day), ticker
    return Layout(
        lambda: _rows(source, zero, symbol), day, few_levels=True, ids_give_entry_time=True
    )


def _messages(source: Source) -> Iterator[tuple[int, list[str]]]:
    """Each message's cells in the standard order, after any title and header rows."""
    columns = list(range(len(_HEADINGS)))
    started = False
    for count, (line, cells) in enumerate(source.table()):
        if not started:
            started = len(cells) > max(columns) and _is_message([cells[at] for at in columns])
        if started:
            if len(cells) <= max(columns):
                raise source.error(line, f"a message has 6 columns, and this has {len(cells)}")
            yield line, [cells[at] for at in columns]
        elif count == MAX_TITLE_ROWS:
            break
        else:
            columns = _named_columns(cells) or columns
    if not started:
        raise source.not_a(
            "a LOBSTER message file", "rows of time, type, order id, size, price and direction"
        )


def _is_message(cells: list[str]) -> bool:
    """Loose, so that a damaged first message is reported and not taken for a title."""
    signs = (
        re.fullmatch(r"[0-9][0-9,. Ee+]*", cells[0]),
        re.fullmatch(r"[1-7]([.,]0*)?", cells[1]),
        re.fullmatch(r"[+-]?1([.,]0*)?", cells[5]),
    )
    return sum(map(bool, signs)) >= 2


def _named_columns(cells: list[str]) -> list[int] | None:
    names = [heading(cell) for cell in cells]
    found = [[at for at, name in enumerate(names) if name in known] for known in _HEADINGS]
    return [places[0] for places in found] if all(found) else None


def _rows(source: Source, zero: int, ticker: str) -> Iterator[Row]:
    for line, cells in _messages(source):
        try:
            yield _row(cells, zero, ticker)
        except ValueError as error:
            raise source.error(line, error) from None


def _row(cells: list[str], zero: int, ticker: str) -> Row:
    since_midnight, _ = scaled(cells[0], 9, "time")
    if not 0 <= since_midnight < 86_400 * SECOND:
        raise ValueError(f"time {cells[0]!r} is not a number of seconds after midnight")
    time, kind, price = zero + since_midnight, whole(cells[1], "type"), whole(cells[4], "price")
    if kind in _ORDER_TYPES:
        side = _SIDES.get(whole(cells[5], "direction"))
        if side is None:
            raise ValueError(f"direction {cells[5]!r} is neither 1 nor -1")
        order = str(whole(cells[2], "order id"))
        return Row(time, _ORDER_TYPES[kind], ticker, order, whole(cells[3], "size"), price, side)
    if kind in _OTHER_TYPES:
        return Row(time, _OTHER_TYPES[kind])
    if kind != 7:
        raise ValueError(f"type {kind} is not a LOBSTER message type (1 to 7)")
    if price not in _STATES:
        raise ValueError(f"a halt's price is -1, 0 or 1, not {price}")
    return Row(time, _STATES[price], ticker)
