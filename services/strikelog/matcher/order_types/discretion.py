"""Discretionary orders, Rule 21.1(d)(4). Their ranges are used in the order of entry."""

from strikelog.matcher.book import UNLIMITED, Ladder, Order, by_entry
from strikelog.matcher.series import Print, Series


def reach(order: Order) -> int:
    """The far end of the order's range, or its cap if it has none."""
    discretion = order.handling.discretion
    return order.limit + order.sign * discretion if discretion else order.cap


def willing_at(ladder: Ladder, price: int) -> list[Order]:
    """The resting orders that would trade at this price, but only by discretion."""
    sign = ladder.sign
    if sign * price > ladder.reach:
        return []
    ladder.reach = -UNLIMITED
    willing = []
    for order in ladder.discretionary.values():
        ladder.reach = max(ladder.reach, sign * reach(order))
        if sign * order.price < sign * price <= sign * reach(order):
            willing.append(order)
    return sorted(willing, key=by_entry)


def able_to_take(ladder: Ladder, other_side: Ladder) -> Order | None:
    """The first order whose range covers the best on the other side, with no trade-through."""
    level = other_side.best() if ladder.discretionary else None
    if level is None or ladder.sign * level.price > ladder.reach:
        return None
    if other_side.away and ladder.sign * level.price > ladder.sign * other_side.away:
        return None
    willing = willing_at(ladder, level.price)
    return willing[0] if willing else None


def triggered_by(series: Series, prints: list[Print]) -> list[Order]:
    """The orders that were resting when an execution took place within their range."""
    if not series.bids.discretionary and not series.asks.discretionary:
        return []
    triggered: dict[int, Order] = {}
    for ladder in [series.bids, series.asks]:
        for sale in prints:
            if sale.here and ladder.discretionary:
                for order in willing_at(ladder, sale.price):
                    if order.stamp <= sale.stamp:
                        triggered[order.order_id] = order
    return sorted(triggered.values(), key=by_entry)
