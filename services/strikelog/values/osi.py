"""OSI option symbols, in the one unpadded form that journals hold: XYZ270319C00050000."""

import re
from datetime import date
from typing import Final, NamedTuple

ROOT: Final = re.compile(r"[A-Z0-9]{1,6}")
# The last 15 characters have a fixed width, so a root may end in a digit.
_SYMBOL: Final = re.compile(r"([A-Z0-9]{1,6})([0-9]{2})([0-9]{2})([0-9]{2})([CP])([0-9]{8})")


class Contract(NamedTuple):
    root: str
    expiration: str  # YYYY-MM-DD
    put_call: str  # C or P
    strike: int  # in 1/10,000 dollar


def parse_symbol(symbol: str) -> Contract | None:
    """The contract that a symbol in the journal's form names, or None if it names none."""
    found = _SYMBOL.fullmatch(symbol)
    if found is None:
        return None
    root, year, month, day, put_call, thousandths = found.groups()
    try:
        expiration = date(2000 + int(year), int(month), int(day))
    except ValueError:
        return None
    return Contract(root, expiration.isoformat(), put_call, int(thousandths) * 10)


def format_symbol(contract: Contract) -> str:
    expiration = contract.expiration[2:].replace("-", "")
    return f"{contract.root}{expiration}{contract.put_call}{str(contract.strike // 10).zfill(8)}"


def is_expiring(symbol: str, today: str, next_trading_day: str) -> bool:
    """Whether this is a valid symbol's last trading day. Some expire on a Saturday."""
    expiration = f"20{symbol[-15:-13]}-{symbol[-13:-11]}-{symbol[-11:-9]}"
    return expiration == today or today < expiration < next_trading_day
