"""Reads the cells of a recording exactly, however a spreadsheet has respelled them."""

import re
from decimal import Decimal
from typing import Final

from strikelog.values.spelling import parse_int, shown

_DECIMAL: Final = re.compile(r"([+-]?)([0-9]{0,20})(?:[.,]([0-9]{0,30}))?")
_GROUPED_DECIMAL: Final = re.compile(
    r"([+-]?[1-9][0-9]{0,2}([,.' \xa0\u202f])[0-9]{3}(?:\2[0-9]{3})*)(?!\2)([.,][0-9]+)"
)
_EXPONENT: Final = re.compile(r"[+-]?[0-9]{1,20}(?:[.,]([0-9]{1,30}))?[Ee]([+-]?[0-9]{1,2})")


def heading(cell: str) -> str:
    """A column's name without its letter case, spaces and punctuation."""
    return re.sub(r"[^a-z0-9]", "", cell.lower())


def whole(cell: str, what: str) -> int:
    if cell.isascii() and cell.isdigit() and len(cell) <= 20:  # An order id has 64 unsigned bits.
        return int(cell)
    plain = _without_exponent(cell, what)
    try:
        return parse_int(plain)
    except ValueError as error:
        raise ValueError(f"{what} {error}") from None


def _without_exponent(cell: str, what: str) -> str:
    """1.6113575E+07 is read. 1.61E+07 is not: it no longer tells one order from another."""
    found = _EXPONENT.fullmatch(cell)
    if found is None:
        return cell
    if int(found[2]) > len(found[1] or ""):
        raise ValueError(
            f"{what} {shown(cell)} may have lost digits to a spreadsheet: use the original file"
        )
    return f"{Decimal(cell.replace(',', '.')).normalize():f}"


def scaled(cell: str, places: int, what: str) -> tuple[int, bool]:
    """A decimal times 10**places, cut to an integer, and whether that lost nothing."""
    text = _without_exponent(cell.removeprefix("$"), what)
    grouped = _GROUPED_DECIMAL.fullmatch(text)
    if grouped:
        text = grouped[1].replace(grouped[2], "") + grouped[3]
    found = _DECIMAL.fullmatch(text)
    if found is None or not (found[2] or found[3]):
        raise ValueError(f"{what} {shown(cell)} is not a number")
    fraction = found[3] or ""
    value = int(f"{found[1]}0{found[2]}{fraction[:places].ljust(places, '0')}")
    return value, not fraction[places:].strip("0")


def dollars(cell: str, what: str) -> int:
    """A price in 1/10,000 dollar. A finer one is made odd, so that it is never a whole cent."""
    value, exact = scaled(cell, 4, what)
    return value if exact else value | 1
