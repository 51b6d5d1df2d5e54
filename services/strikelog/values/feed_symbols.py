"""How market data and FIX name a series, a strategy or an auction, across units."""

from string import ascii_letters, digits
from typing import Final

IDS_PER_UNIT: Final = 10**12  # an auction's id is its unit's number times this, plus its own
_DIGITS: Final = digits + ascii_letters


def feed_symbol(unit: int, index: int) -> str:
    """`index` counts a unit's series and strategies together, from 0, as they are first listed."""
    number = unit * len(_DIGITS) ** 4 + index
    return "".join(
        [_DIGITS[number // len(_DIGITS) ** place % len(_DIGITS)] for place in range(5, -1, -1)]
    )
