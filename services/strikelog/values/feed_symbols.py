"""The six-character symbols that market data and FIX use for a series or a strategy."""

from string import ascii_letters, digits
from typing import Final

_DIGITS: Final = digits + ascii_letters


def feed_symbol(unit: int, index: int) -> str:
    """`index` counts a unit's series and strategies together, from 0, as they are first listed."""
    number = unit * len(_DIGITS) ** 4 + index
    return "".join(
        [_DIGITS[number // len(_DIGITS) ** place % len(_DIGITS)] for place in range(5, -1, -1)]
    )
