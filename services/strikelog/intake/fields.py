"""One field's value from its text, the same in every spelling. Faults are ValueErrors."""

import re
from collections.abc import Iterable
from datetime import date
from difflib import get_close_matches
from typing import Any, Final

from strikelog.values.spelling import (
    LAST_YEAR,
    normal_symbol,
    parse_date,
    parse_int,
    parse_price,
    parse_time,
    shown,
)
from strikelog_schemas.catalog import Field
from strikelog_schemas.groups import Leg

MAX_FIELD: Final = 1024  # characters
_TICKERS: Final = frozenset({"root", "class", "symbol", "underlying"})
_FLAGS: Final = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_UNSTORABLE: Final = re.compile("[\0\ud800-\udfff]")


class Quoted(str):
    """Text that was in quotation marks, so that `none` is a word and not the lack of a value."""


def read_value(field: Field, text: str, day: date | None) -> Any:
    """The value in wire units. `day` dates a clock time."""
    try:
        if len(text) > MAX_FIELD:
            raise ValueError(f"the value is longer than {MAX_FIELD:,} characters")
        if field.kind in ("text", "series"):
            return _text(field, text)
        text = text.strip()
        if field.nullable and text.lower() == "none":
            return None
        return _typed(field, text, day)
    except ValueError as error:
        raise ValueError(f"{field.name}: {error}") from None


def _text(field: Field, text: str) -> str | None:
    if field.nullable and not isinstance(text, Quoted) and text.lower() == "none":
        return None
    if found := _UNSTORABLE.search(text):
        what = "a NUL character" if found[0] == "\0" else "a lone surrogate"
        raise ValueError(f"{shown(text)} holds {what}")
    if field.kind == "series":
        return normal_symbol(str(text))
    return text.upper() if field.name in _TICKERS else str(text)


def _typed(field: Field, text: str, day: date | None) -> Any:
    if field.enum is not None:
        symbols = [symbol.value for symbol in field.enum]
        if plain_name(text) not in symbols:
            choices = ", ".join(symbols) if len(symbols) < 12 else "the known values"
            raise ValueError(f"{shown(text)} is not one of {choices}{suggestion(text, symbols)}")
        return field.enum(plain_name(text))
    match field.kind:
        case "int":
            return parse_int(text)
        case "price":
            return parse_price(text)
        case "time":
            return parse_time(text, day)
        case "date":
            if not 1970 <= (found := parse_date(text)).year <= LAST_YEAR:
                raise ValueError(f"{shown(text)} is outside the years 1970 to {LAST_YEAR}")
            return found.isoformat()
        case "legs":
            return [_leg(field, leg) for leg in text.split(",")] if text else []
    if text.lower() not in _FLAGS:
        raise ValueError(f"{shown(text)} is neither true nor false")
    return _FLAGS[text.lower()]


def _leg(field: Field, text: str) -> Leg:
    ratio, colon, symbol = text.partition(":")
    if not colon or _UNSTORABLE.search(symbol):
        raise ValueError(f"{shown(text)} is not a leg: write {field.name}=+1:SYMBOL,-2:SYMBOL")
    return Leg(parse_int(ratio), normal_symbol(symbol.strip()))


def plain_name(text: str) -> str:
    """A type's, field's or symbol's name as the schemas spell it."""
    return text.strip().lower().replace("-", "_").replace(" ", "_")


def suggestion(name: str, known: Iterable[str]) -> str:
    near = get_close_matches(plain_name(name[:40]), list(known), n=1)
    return f" (did you mean {near[0]}?)" if near else ""
