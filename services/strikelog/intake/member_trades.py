"""Reads a member's own list of its trades, as a back office or a spreadsheet saves it."""

import re
from collections.abc import Callable
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from typing import Any

from strikelog.errors import InputError
from strikelog.intake.decoding import file_name, table_rows
from strikelog.values.cells import from_text
from strikelog.values.osi import parse_symbol
from strikelog.values.prices import format_price
from strikelog.values.spelling import normal_symbol, parse_date, parse_int, parse_price, shown

# Headings, in lower case without spaces or punctuation. The first that a file has is used.
_HEADINGS = {
    "day": "day tradedate date",
    "unit": "unit",
    "trade_id": "tradeid tradeno tradenumber execid executionid trade",
    "series": "series osi osisymbol optionsymbol symbol contract instrument option",
    "side": "side buysell bs action direction",
    "qty": "qty quantity contracts size lastqty volume",
    "price": "price tradeprice execprice fillprice lastpx px",
    "premium": "premium",
    "member": "member mpid",
    "client_id": "clientid clordid clientorderid",
    "account": "account acct accountid",
    "clearing_member": "clearingmember clearing clearingnumber clearingfirm giveup",
    "cmta": "cmta",
    "open_close": "openclose oc",
    "root": "root underlying",
    "expiration": "expiration expiry expirationdate expirydate",
    "strike": "strike strikeprice",
    "put_call": "putcall callput pc cp right",
}
_PARTS = ("root", "expiration", "strike", "put_call")
_SIDES = {"buy": "buy b bought bot 1 bto btc", "sell": "sell s sold sld 2 sto stc"}
_EFFECTS = {"open": "open o opening", "close": "close c closing"}
_RIGHTS = {"C": "c call", "P": "p put"}
_MOST_TITLE_ROWS = 50
_SERIAL_ZERO = date(1899, 12, 30)
_TOTAL = re.compile(r"(?:grand |sub-?)?totals?\b|sum\b", re.IGNORECASE)


def read_member_trades(path: str | Path, day: str) -> list[dict[str, Any]]:
    """Each row's `line` and the fields that it fills, named as in the clearing report."""
    name = file_name(path)
    rows = table_rows(path)
    for count, (_, header) in enumerate(rows):
        columns = _columns(header)
        if {"qty", "price"} <= columns.keys() or count == _MOST_TITLE_ROWS:
            break
    else:
        columns = {}
    if not {"qty", "price"} <= columns.keys():
        raise InputError(
            f"{name}: no header row names qty and price."
            " It needs those, side, and series or trade_id"
        )
    if not {"series", "trade_id", "root"} & columns.keys():
        raise InputError(f"{name}: the header has no series or trade_id column")
    readers = _readers(day)
    trades = []
    for line, cells in rows:
        texts = {f: _unguarded(cells[i]) for f, i in columns.items() if i < len(cells) and cells[i]}
        is_total = _TOTAL.match(next(filter(None, cells))) and not {"side", "price"} <= texts.keys()
        if cells == header or is_total:
            continue
        try:
            if any(cells[len(header) :]):
                raise ValueError("it has more cells than the header: quote a number with a comma")
            trades.append({"line": line, **_trade(texts, readers, "side" in columns)})
        except ValueError as error:
            raise InputError(f"{name}:{line}: {error}") from None
    if trades and "side" not in columns and all(trade["side"] == "buy" for trade in trades):
        raise InputError(f"{name}: there is no side column, and no negative qty to mark a sale")
    return trades


def _columns(header: list[str]) -> dict[str, int]:
    names = [re.sub(r"\(.*?\)|[^a-z0-9]", "", cell.lower()) for cell in header]
    found = {
        field: [names.index(heading) for heading in headings.split() if heading in names]
        for field, headings in _HEADINGS.items()
    }
    return {field: places[0] for field, places in found.items() if places}


def _unguarded(cell: str) -> str:
    """Without the marks that keep a cell text in a spreadsheet."""
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else from_text(cell)


def _readers(day: str) -> dict[str, Callable[[str], Any]]:
    return {
        "day": partial(_day, date.fromisoformat(day)),
        "unit": parse_int,
        "trade_id": parse_int,
        "side": partial(_word, _SIDES),
        "qty": lambda text: parse_int(_signed(text)),
        "price": parse_price,
        "premium": lambda text: abs(parse_price(_signed(text))),
        "open_close": partial(_word, _EFFECTS),
    }


def _trade(
    texts: dict[str, str], readers: dict[str, Callable[[str], Any]], has_side: bool
) -> dict[str, Any]:
    trade: dict[str, Any] = {}
    for field, text in texts.items():
        try:
            if field not in _PARTS:
                trade[field] = readers.get(field, str)(text)
        except ValueError as error:
            raise ValueError(f"{field}: {error}") from None
    for field in ("qty", "price", "side") if has_side else ("qty", "price"):
        if field not in trade:
            raise ValueError(f"{field} is empty")
    if trade["qty"] < 0 and trade.get("side") == "buy":
        raise ValueError("a purchase has a negative qty")
    trade.setdefault("side", "sell" if trade["qty"] < 0 else "buy")
    trade["qty"] = abs(trade["qty"])
    if series := _series(texts):
        trade["series"] = series
    elif "trade_id" not in trade:
        raise ValueError("there is neither a series nor a trade_id")
    return trade


def _series(texts: dict[str, str]) -> str | None:
    typed = texts.get("series")
    if typed is not None and parse_symbol(symbol := normal_symbol(typed)):
        return symbol
    root = typed or texts.get("root")
    if root and all(part in texts for part in _PARTS[1:]):
        strike = format_price(parse_price(texts["strike"]))
        right = _word(_RIGHTS, texts["put_call"])
        typed = f"{root} {parse_date(texts['expiration'])} {strike} {right}"
    if typed is not None and not parse_symbol(typed := normal_symbol(typed)):
        raise ValueError(f"series: {shown(typed)} is not an option symbol")
    return typed


def _signed(text: str) -> str:
    return f"-{text[1:-1]}" if text.startswith("(") and text.endswith(")") else text


def _word(spellings: dict[str, str], text: str) -> str:
    for meaning, words in spellings.items():
        if text.lower().split(" to ")[0] in words.split():
            return meaning
    raise ValueError(f"{shown(text)} is not {' or '.join(spellings)}")


def _day(today: date, text: str) -> str:
    """A date with two readings is taken for the journal's day if that is one of them."""
    parts = re.fullmatch(r"([0-9]{1,2})[-/.]([0-9]{1,2})[-/.](?:20)?([0-9]{2})", text)
    if parts:
        *either, year = map(int, parts.groups())
        if sorted(either) == sorted([today.month, today.day]) and year == today.year % 100:
            return today.isoformat()
    if re.fullmatch(r"[0-9]{5}", text):  # a spreadsheet's date that has lost its format
        return (_SERIAL_ZERO + timedelta(int(text))).isoformat()
    return parse_date(text).isoformat()
