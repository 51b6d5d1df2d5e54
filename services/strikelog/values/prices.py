"""Prices and amounts of money: integers in 1/10,000 dollar."""

from decimal import Decimal
from typing import Final

CENT: Final = 100
DOLLAR: Final = 10_000


def format_price(price: int) -> str:
    """Exact dollars, with two decimals or as many more as it takes."""
    dollars, fraction = divmod(abs(price), DOLLAR)
    digits = str(DOLLAR + fraction)[1:]
    return f"{'-' if price < 0 else ''}{dollars}.{digits[:2]}{digits[2:].rstrip('0')}"


def to_decimal(price: int) -> Decimal:
    return Decimal(format_price(price))


def midpoint(low: int, high: int) -> int:
    """The whole cent halfway between two prices. A half cent rounds up."""
    return (low + high + CENT) // (2 * CENT) * CENT
