"""The opening of a strategy, (c)(2)(A) to (D)."""

from typing import Final, NamedTuple

from strikelog.matcher import actions
from strikelog.matcher.book import UNLIMITED, Order, by_stamp
from strikelog.matcher.complex import legs, matching, protections
from strikelog.matcher.complex.strategy import Strategy
from strikelog.matcher.session import Session
from strikelog.matcher.timers import Alarm
from strikelog.values.prices import CENT, midpoint
from strikelog.values.times import SECOND
from strikelog_schemas import outputs
from strikelog_schemas.enums import Reason, Tif, TradeKind

_INDICATE_EVERY_NS: Final = 5 * SECOND


class Cross(NamedTuple):
    price: int
    qty: int
    imbalance: int


def has_match(strategy: Strategy) -> bool:
    orders = list(strategy.queue.values())
    bids = [order.limit for order in orders if order.sign > 0]
    asks = [order.limit for order in orders if order.sign < 0]
    return len(bids) > 0 and len(asks) > 0 and max(bids) >= min(asks)


def equilibrium(strategy: Strategy) -> Cross | None:
    """(C): the most volume, then the least imbalance, then nearest the SNBBO's midpoint."""
    orders = list(strategy.queue.values())
    limits = [order.limit for order in orders if not order.is_market()]
    if not limits or not has_match(strategy):
        return None
    low, high = _best_prices(orders)
    bid, ask = legs.synthetic(strategy, 1, True), legs.synthetic(strategy, -1, True)
    if bid is not None and ask is not None and bid <= ask:
        target = midpoint(bid, ask)
    else:
        target = midpoint(max(low, min(limits)), min(high, max(limits)))
    price = min(max(target, low), high)
    for sign in [1, -1]:
        if price == legs.synthetic(strategy, sign):
            inside = legs.boundary(strategy, sign)
            price = price if inside is None else inside
    buying = sum([o.leaves for o in orders if o.sign > 0 and o.limit >= price])
    selling = sum([o.leaves for o in orders if o.sign < 0 and o.limit <= price])
    return Cross(price, min(buying, selling), buying - selling) if buying and selling else None


def _best_prices(orders: list[Order]) -> tuple[int, int]:
    """The range of prices with the most volume and, of those, the least imbalance."""
    changes = {-UNLIMITED: [0, 0]}  # in the size bid for and offered, going up to each price
    for order in orders:
        if order.sign > 0:
            changes[-UNLIMITED][0] += order.leaves
            changes.setdefault(order.limit + CENT, [0, 0])[0] -= order.leaves
        else:
            changes.setdefault(order.limit, [0, 0])[1] += order.leaves
    prices = sorted(changes)
    buying = selling = low = high = 0
    best = [-1, 0]
    for at, price in enumerate(prices):
        buying += changes[price][0]
        selling += changes[price][1]
        merit = [min(buying, selling), -abs(buying - selling)]
        if merit > best:
            best, low = merit, price
        if merit == best:
            high = prices[at + 1] - CENT if at + 1 < len(prices) else UNLIMITED
    return low, high


def acceptable_price(s: Session, strategy: Strategy) -> int | None:
    """(D): the equilibrium price, if it is within the SNBBO and the legs can be priced."""
    cross = equilibrium(strategy)
    if cross is None or protections.is_out_of_range(s.rules, strategy, cross.price):
        return None
    for sign in [1, -1]:
        national = legs.synthetic(strategy, sign, national=True)
        if national is not None and sign * national > sign * cross.price:
            return None
    return None if legs.leg_prices(strategy, cross.price) is None else cross.price


def _last_in_priority_first(order: Order) -> tuple[int, int]:
    return order.sign * order.limit, -order.stamp


def match(s: Session, strategy: Strategy, price: int) -> None:
    able = [order for order in strategy.queue.values() if order.reaches(order.limit, price)]
    for order in able:
        reason = protections.check_execution(s.rules, strategy, order, price)
        if reason is not None:
            actions.cancel(s, order, reason)
    able.sort(key=_last_in_priority_first)
    buys, sells = [o for o in able if o.sign > 0], [o for o in able if o.sign < 0]
    while buys and sells:
        if buys[-1].leaves == 0:
            buys.pop()
        elif sells[-1].leaves == 0:
            sells.pop()
        else:
            prices = legs.leg_prices(strategy, price)  # a risk limit may have pulled a leg's quotes
            if prices is None:
                return
            older, newer = sorted([buys[-1], sells[-1]], key=by_stamp)
            matching.meet(
                s, strategy, newer, matching.Contra(older, price, prices), TradeKind.OPENING
            )


def release(s: Session, strategy: Strategy) -> None:
    """What is left enters with no auction: in priority, or in time order if it still crosses."""
    orders = sorted(strategy.queue.values(), key=by_stamp)
    if not has_match(strategy):
        orders.sort(key=_last_in_priority_first, reverse=True)
    for order in orders:
        if order.tif is Tif.OPG:
            actions.cancel(s, order, Reason.OPG_UNFILLED)
        else:
            protections.set_drill_through(s.rules, strategy, order)
            actions.make_ready(s, order)


def indicate_soon(s: Session, strategy: Strategy) -> None:
    if strategy.indicator is None:
        due_ns = (
            s.time_ns + _INDICATE_EVERY_NS - (s.time_ns - s.rules.entry_time) % _INDICATE_EVERY_NS
        )
        strategy.indicator = s.timers.set(due_ns, Alarm.INDICATIVE, strategy)


def indicate(s: Session, strategy: Strategy) -> None:
    strategy.indicator = None
    cross = equilibrium(strategy)
    now: tuple[int | None, int, int] = (None, 0, 0)
    if cross is not None:
        now = (cross.price, cross.qty, cross.imbalance)
    if now != strategy.indicated:
        strategy.indicated = now
        s.emit(outputs.OpeningIndicated(s.seq, s.time_ns, strategy.symbol, now[0], now[1], now[2]))
