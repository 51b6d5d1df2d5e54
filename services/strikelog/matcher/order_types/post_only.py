"""Post Only and Partial Post Only at Limit orders, Rule 21.1(d)(8) and (9)."""

from strikelog.matcher.book import UNLIMITED, Order
from strikelog.matcher.series import Series
from strikelog_schemas.enums import Reprice
from strikelog_schemas.groups import Rulebook


def applies(order: Order) -> bool:
    return order.handling.post_only or order.handling.partial_post_only


def removal_bound(rules: Rulebook, series: Series, order: Order) -> int:
    """The most aggressive price at which it gets enough improvement to remove."""
    if order.handling.partial_post_only:
        return order.limit - order.sign
    reprice = order.handling.reprice
    if not rules.post_only_removes or reprice not in (Reprice.SLIDE, Reprice.SLIDE_MULTIPLE):
        return -order.sign * UNLIMITED
    forgone = max(0, rules.take_fee + rules.make_rebate)
    return order.beyond(order.limit, -forgone // series.multiplier)


def may_clear_its_limit(order: Order) -> bool:
    """(9)(B): all that rests at its limit is within its percentage, and the rest can then post."""
    other_side = order.other_side()
    level = other_side.best()
    if not order.handling.partial_post_only or level is None or level.price != order.limit:
        return False
    locks_away = other_side.away != 0 and order.reaches(order.limit, other_side.away)
    if locks_away and order.handling.reprice is Reprice.CANCEL:
        return False
    room = order.leaves * order.handling.max_remove_pct // 100
    resting = level.first
    while resting is not None and room >= 0:
        room -= resting.leaves
        resting = resting.behind
    return room >= 0
