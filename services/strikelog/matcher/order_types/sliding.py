"""Where an order may rest: Price Improving, display-price sliding and Price Adjust.

Rules 21.1(d)(6), (h) and (i), and 27.3(a). An order is never displayed at a price that locks or
crosses. A displayed price only ever moves toward the order's cap; a hidden one also backs off.
"""

from typing import final

from strikelog.matcher.book import Ladder, Order, chain
from strikelog.matcher.series import Series
from strikelog.matcher.ticks import tick_at, tick_behind
from strikelog.values.prices import CENT
from strikelog_schemas.enums import Reason, Reprice


@final
class Spot:
    def __init__(self, price: int, display_price: int, reason: Reason, lock: int = 0) -> None:
        self.price = price
        self.display_price = display_price
        self.reason = reason
        self.lock = lock  # the price that it must stay behind, or 0
        self.blocked = False  # by our own book


def adjusts(order: Order) -> bool:
    reprice = order.handling.reprice
    return reprice is Reprice.ADJUST or reprice is Reprice.ADJUST_MULTIPLE


def follows_to_its_limit(order: Order) -> bool:
    reprice = order.handling.reprice
    return reprice is Reprice.SLIDE_MULTIPLE or reprice is Reprice.ADJUST_MULTIPLE


def _never_removes(order: Order) -> bool:
    return order.handling.post_only or order.handling.partial_post_only


def spot_for(series: Series, order: Order, may_lock_away: bool = False) -> Spot:
    """Where an order would be put, given the quotes that face it now."""
    ticks, sign, other_side = series.option_class.ticks, order.sign, order.other_side()
    adjusting = adjusts(order)
    lock = 0 if may_lock_away else other_side.away
    watches_own_book = adjusting and _never_removes(order)
    if watches_own_book:
        level = other_side.best()
        if level is not None:
            lock = order.nearer(lock, level.price) if lock else level.price
    if lock == 0 or not order.reaches(order.cap, lock):
        tick = tick_at(ticks, order.cap, sign)
        if tick == order.cap:
            return Spot(tick, tick, Reason.POSTED)
        if adjusting:
            return Spot(tick, tick, Reason.PRICE_ADJUSTED)
        return Spot(order.cap, tick, Reason.PRICE_IMPROVING)
    tick = tick_behind(ticks, lock, sign)
    if not adjusting:
        return Spot(lock, tick, Reason.SLID, lock)
    spot = Spot(tick, tick, Reason.PRICE_ADJUSTED, lock)
    spot.blocked = watches_own_book
    return spot


def next_spot(series: Series, order: Order) -> Spot | None:
    """Where a resting order should move, if anywhere."""
    spot, sign = spot_for(series, order), order.sign
    if spot.reason is Reason.SLID and spot.display_price == order.display_price:
        level = order.other_side().best()
        first = None if level is None or level.price != spot.price else level.first
        if first is not None and _never_removes(first):
            spot.price -= sign * CENT
            spot.blocked = True
    if sign * spot.display_price < sign * order.display_price:
        spot.display_price = order.display_price
    if sign * spot.price < sign * spot.display_price:
        spot.price = spot.display_price
    if spot.blocked:
        order.own_side().blocked = True
    if spot.price == order.price and spot.display_price == order.display_price:
        return None
    if sign * spot.price < sign * order.price:
        spot.reason = Reason.RERANKED
    elif not adjusts(order):
        spot.reason = Reason.UNSLID
    else:
        spot.reason = Reason.PRICE_ADJUSTED
    return spot


def only_slid_orders_at(other_side: Ladder, own_side: Ladder, price: int) -> bool:
    """Whether all that this price locks on our book has slid there, and so can back off."""
    level = other_side.best()
    if level is None or level.price != price or price != own_side.away:
        return False
    if level.first is not level.first_unseen:
        return False
    return all(order.order_id in other_side.slid for order in chain(level.first))


def to_review(series: Series, away_changed: bool) -> list[Order]:
    """The orders that may have to move: those that must back off, then the rest by priority."""
    orders: list[Order] = []
    bids, asks = series.bids, series.asks
    if away_changed and asks.away and bids.is_within(asks.away):
        orders += _hidden_beyond(bids, asks.away)
    if away_changed and bids.away and asks.is_within(bids.away):
        orders += _hidden_beyond(asks, bids.away)
    for ladder in (bids, asks):
        if ladder.slid and (away_changed or ladder.blocked or _locked(series)):
            ladder.blocked = False
            orders += sorted(ladder.slid.values(), key=_by_priority)
    return orders


def _locked(series: Series) -> bool:
    bid, ask = series.bids.best(), series.asks.best()
    return bid is not None and ask is not None and bid.price >= ask.price


def _hidden_beyond(ladder: Ladder, price: int) -> list[Order]:
    orders: list[Order] = []
    index = len(ladder.levels) - 1
    while index >= 0 and ladder.sign * ladder.levels[index].price > ladder.sign * price:
        orders += chain(ladder.levels[index].first_unseen)
        index -= 1
    return orders


def _by_priority(order: Order) -> tuple[int, bool, int]:
    return -order.sign * order.price, order.price != order.display_price, order.stamp
