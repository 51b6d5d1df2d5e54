"""Market orders, Rule 21.1(d)(5)."""

from strikelog.matcher.book import Order
from strikelog.values.prices import CENT
from strikelog_schemas.enums import Reason
from strikelog_schemas.groups import Rulebook


def collar(rules: Rulebook, order: Order) -> int | None:
    """The worst price that an arriving market order may take, or None with nothing facing it."""
    other_side = order.other_side()
    best = other_side.national_best()
    if best is None:
        level = other_side.best()
        if level is None:
            return None
        best = level.price
    distance = max(rules.collar, best * rules.collar_pct // 100) // CENT * CENT
    return max(CENT, order.beyond(best, distance))


def why_unfilled(order: Order) -> Reason:
    level = order.other_side().best()
    collared = level is not None and not order.reaches(order.cap, level.price)
    return Reason.MARKET_COLLAR if collared else Reason.MARKET_UNFILLED
