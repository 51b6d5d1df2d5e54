"""ASCII PITCH: one fixed-width message a line, timed in milliseconds after midnight."""

import re
from collections.abc import Iterator
from datetime import date
from typing import Final

from strikelog.intake.recordings.rows import Action, Layout, LeftOut, Row, clock_zero
from strikelog.intake.recordings.source import MAX_TITLE_ROWS, Source
from strikelog.values.times import MILLISECOND
from strikelog_schemas.enums import Side

DEFAULT_DAY: Final = date(2020, 1, 2)  # The file holds no date.

_START: Final = re.compile(r"S?([0-9]{8})([A-Za-z])")
_ID: Final = r"(?P<id>[0-9A-Za-z]{12})"
_SIZE: Final = r"(?P<qty>[0-9]{6})"
_ADD: Final = _ID + r"(?P<side>[BS])" + _SIZE + r"(?P<ticker>[!-~][ -~]{%d})(?P<price>[0-9]{10})"
_MESSAGES: Final = {
    "A": (Action.ADD, "add order", re.compile(_ADD % 5)),
    "d": (Action.ADD, "long add order", re.compile(_ADD % 7)),
    "X": (Action.REDUCE, "cancel", re.compile(_ID + _SIZE)),
    "E": (Action.EXECUTE, "execution", re.compile(_ID + _SIZE)),
}
_HIDDEN: Final = ("P", "r")


def layout(source: Source, day: date | None, ticker: str | None) -> Layout:
    day = day or DEFAULT_DAY
    zero = clock_zero(day)
    return Layout(lambda: _rows(source, zero), day, only=ticker)


def _rows(source: Source, zero: int) -> Iterator[Row]:
    started, titles = False, 0
    for line, raw in source.lines():
        text = raw.strip(' \t\r\n",;\xa0')  # as a spreadsheet's one column is saved
        if not text:
            continue
        start = _START.match(text)
        if start:
            started = True
            try:
                yield _row(zero, int(start[1]), start[2], text[start.end() :])
            except ValueError as error:
                raise source.error(line, error) from None
        elif started:
            raise source.error(line, f"{text[:40]!r} does not start with a time and a message type")
        elif (titles := titles + 1) > MAX_TITLE_ROWS:
            break
    if not started:
        raise source.not_a("an ASCII PITCH file", "lines of S, 8 digits of time and a message type")


def _row(zero: int, time_ms: int, kind: str, body: str) -> Row:
    if time_ms >= 86_400_000:
        raise ValueError(f"time {time_ms} is not a number of milliseconds after midnight")
    time = zero + time_ms * MILLISECOND
    if kind not in _MESSAGES:
        return Row(time, LeftOut.HIDDEN if kind in _HIDDEN else LeftOut.OTHER_TYPE)
    action, name, pattern = _MESSAGES[kind]
    found = pattern.match(body)
    if found is None:
        raise ValueError(f"the {name} message is cut short, or has a field that cannot be read")
    if action is not Action.ADD:
        return Row(time, action, "", found["id"], int(found["qty"]))
    side = Side.BUY if found["side"] == "B" else Side.SELL
    ticker = found["ticker"].strip().upper()
    return Row(time, action, ticker, found["id"], int(found["qty"]), int(found["price"]), side)
