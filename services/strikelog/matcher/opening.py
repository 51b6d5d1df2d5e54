"""The opening process, Rule 21.7: one price, one match, and what becomes of the rest."""

from typing import Final, final

from strikelog.matcher import actions, protection, routing
from strikelog.matcher.book import UNLIMITED, Order, by_stamp
from strikelog.matcher.execution import execute
from strikelog.matcher.order_types import prevention
from strikelog.matcher.series import Series
from strikelog.matcher.session import Session
from strikelog.values.prices import CENT, DOLLAR, midpoint
from strikelog_schemas.enums import Reason, Tif, TradeKind

# (a)(2)(C): the Minimum Amount, for an NBB up to and including each price.
_MINIMUM_AMOUNTS: Final = [
    (2 * DOLLAR - 1, 25 * CENT),
    (5 * DOLLAR, 40 * CENT),
    (10 * DOLLAR, 50 * CENT),
    (20 * DOLLAR, 80 * CENT),
    (50 * DOLLAR, 100 * CENT),
    (100 * DOLLAR, 150 * CENT),
    (UNLIMITED, 200 * CENT),
]


def _price_of(order: Order) -> int:
    return order.limit if order.is_market() else order.cap


def _best(orders: list[Order], sign: int) -> int | None:
    prices = [sign * _price_of(order) for order in orders if order.sign == sign]
    return sign * max(prices) if prices else None


def _entrants(series: Series) -> list[Order]:
    return [order for order in series.queue.values() if not routing.bypasses_book(order)]


def has_match(series: Series) -> bool:
    orders = _entrants(series)
    bid, ask = _best(orders, 1), _best(orders, -1)
    return bid is not None and ask is not None and bid >= ask


def opening_price(series: Series) -> int | None:
    """(a)(1): the first of the NBBO midpoint, the last print and the previous close to be valid."""
    bid, ask = series.bids.away, series.asks.away
    middle = midpoint(bid, ask) if bid and ask else 0
    for price in [middle, series.last_sale, series.previous_close or 0]:
        if price and _is_valid(price, bid, ask):
            return price
    return None


def _is_valid(price: int, bid: int, ask: int) -> bool:
    """(a)(2). A missing side is 0."""
    if price < bid or 0 < ask < price:
        return False
    if bid == 0 or ask == 0:
        return True
    amount = min([amount for top, amount in _MINIMUM_AMOUNTS if bid <= top])
    return min(price - bid, ask - price) < amount


@final
class _Interest:
    """An order's displayed size, or its reserve, in the opening queue."""

    def __init__(self, order: Order, size: int, is_reserve: bool) -> None:
        self.order = order
        self.size = size
        self.is_reserve = is_reserve

    def left(self) -> int:
        return min(self.size, self.order.leaves)


def _last_in_priority_first(interest: _Interest) -> tuple[int, int, int]:
    order = interest.order
    stamp = order.entered if interest.is_reserve else order.stamp  # Rule 21.1(d)(1)
    return order.sign * _price_of(order), -int(interest.is_reserve), -stamp


def _eligible(series: Series, sign: int, price: int) -> list[_Interest]:
    interests = []
    for order in _entrants(series):
        if order.sign == sign and order.reaches(_price_of(order), price):
            shown = min(order.handling.display or order.leaves, order.leaves)
            interests.append(_Interest(order, shown, False))
            interests.append(_Interest(order, order.leaves - shown, True))
    return sorted(interests, key=_last_in_priority_first)


def match(s: Session, series: Series, price: int) -> None:
    """(a)(3): everything at or through the price trades there, in price/time priority."""
    buys, sells = _eligible(series, 1, price), _eligible(series, -1, price)
    exemption = protection.exemption(series, price, False, False)
    while buys and sells:
        buy, sell = buys[-1], sells[-1]
        if buy.left() == 0:
            buys.pop()
        elif sell.left() == 0:
            sells.pop()
        else:
            older, newer = sorted([buy.order, sell.order], key=by_stamp)
            if prevention.prevents(newer, older):
                prevention.apply(s, newer, older)
                continue
            qty = min(buy.left(), sell.left())
            buy.size -= qty
            sell.size -= qty
            execute(s, series, newer, older, qty, price, TradeKind.OPENING, exemption)


def cancel_unexecuted(s: Session, series: Series, price: int | None) -> None:
    """(a)(4): market orders, and limit orders at or through the price or, with none, the cross."""
    orders = _entrants(series)
    reason = Reason.OPENING_UNFILLED
    if price is None:
        limits = [order for order in orders if not order.is_market()]
        bid, ask = _best(limits, 1), _best(limits, -1)
        if bid is not None and ask is not None and bid >= ask:
            price, reason = midpoint(ask, bid), Reason.NO_OPENING_PRICE
    for order in orders:
        if order.is_market():
            actions.cancel(s, order, Reason.MARKET_UNFILLED)
        elif price is not None and order.reaches(order.cap, price):
            actions.cancel(s, order, reason)


def release(s: Session, series: Series) -> None:
    """What is still queued enters the book in time order, Rules 21.7(a)(4) and 21.8(c)."""
    for order in sorted(series.queue.values(), key=by_stamp):
        if order.tif is Tif.OPG:
            actions.cancel(s, order, Reason.OPG_UNFILLED)
        else:
            actions.make_ready(s, order)
