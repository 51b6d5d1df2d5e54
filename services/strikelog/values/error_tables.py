"""The tables of Rule 20.6, which the matcher applies and surveillance watches by."""

from typing import Final

from strikelog.values.prices import CENT, DOLLAR, midpoint
from strikelog_schemas.enums import ErrorKind

_ANY: Final = 2**62 - 1
# For a theoretical price up to and including the first figure, the amounts in cents.
_OBVIOUS: Final = [
    (2 * DOLLAR - 1, 25),
    (5 * DOLLAR, 40),
    (10 * DOLLAR, 50),
    (20 * DOLLAR, 80),
    (_ANY, 100),
]
_OBVIOUS_ADJUSTMENT: Final = [(3 * DOLLAR - 1, 15), (_ANY, 30)]
_BANDS: Final = [2 * DOLLAR - 1, 5 * DOLLAR, 10 * DOLLAR, 50 * DOLLAR, 100 * DOLLAR, _ANY]
_CATASTROPHIC: Final = list(zip(_BANDS, [100, 200, 500, 1000, 2000, 3000], strict=True))
_CATASTROPHIC_ADJUSTMENT: Final = list(zip(_BANDS, [100, 200, 300, 500, 700, 1000], strict=True))


def _amount(table: list[tuple[int, int]], theoretical: int) -> int:
    return next(cents for top, cents in table if theoretical <= top) * CENT


def theoretical_price(nbb: int | None, nbo: int | None) -> int | None:
    """(c)(1): the NBBO's exact midpoint. No bid counts as 0, and with no offer there is none."""
    return None if nbo is None else ((nbb or 0) + nbo) // 2


def is_error(kind: ErrorKind, price: int, theoretical: int) -> bool:
    table = _OBVIOUS if kind is ErrorKind.OBVIOUS else _CATASTROPHIC
    return abs(price - theoretical) >= _amount(table, theoretical)


def adjusted_price(kind: ErrorKind, price: int, theoretical: int) -> int:
    """(e)(1) and (f)(3). A half cent rounds up."""
    table = _OBVIOUS_ADJUSTMENT if kind is ErrorKind.OBVIOUS else _CATASTROPHIC_ADJUSTMENT
    exact = theoretical + _amount(table, theoretical) * (1 if price > theoretical else -1)
    return midpoint(exact, exact)
