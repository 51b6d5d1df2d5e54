"""One complex order against the complex book, responses and the legs; then where it rests.

At one net price: legging while a customer is there, then complex interest in time order, then the
rest of the legs, (c)(3) and (d)(7).
"""

from typing import final

from strikelog.matcher import actions, risk
from strikelog.matcher.book import UNLIMITED, Order, Place, chain
from strikelog.matcher.complex import legs, protections
from strikelog.matcher.complex.legs import Package
from strikelog.matcher.complex.strategy import Auction, Strategy, terms_of
from strikelog.matcher.order_types import prevention
from strikelog.matcher.session import Session
from strikelog.matcher.timers import Alarm
from strikelog.values.times import MILLISECOND
from strikelog_schemas import outputs
from strikelog_schemas.enums import Reason, Side, Tif, TradeKind
from strikelog_schemas.groups import Fill


@final
class Contra:
    def __init__(self, order: Order, price: int, prices: list[int]) -> None:
        self.order = order
        self.price = price
        self.prices = prices  # of the legs


def may_leg(s: Session, strategy: Strategy, order: Order) -> bool:
    """(b)(1) and (c)(2)(F)."""
    terms, parts = terms_of(order), strategy.parts
    most = strategy.option_class.max_legging_legs
    if terms.complex_only or len(parts) > (s.rules.max_legging_legs if most is None else most):
        return False
    for part in parts:
        if part.sign < 0:
            return True
    if len(parts) > 2:
        return False
    return parts[0].series.is_call != parts[1].series.is_call or (terms.coa and order.is_customer())


def match(s: Session, strategy: Strategy, order: Order, auction: Auction | None = None) -> None:
    """Trade an order, in hand or resting, as far as its cap."""
    lineup = None if auction is None else _lineup(order, auction)
    legs_in = may_leg(s, strategy, order)
    while order.leaves:
        package = _package(s, strategy, order) if legs_in else None
        bound = order.cap if package is None else package.net
        if package is not None and package.for_customers and _waits_at(order, lineup, bound):
            bound -= order.sign
            package = legs.plan(s, strategy, order, package.for_customers)
        if lineup is None:
            contra = _on_the_book(strategy, order, bound)
        else:
            contra = _in_the_auction(s, strategy, order, lineup, bound)
        if contra is not None:
            if not _stopped(s, strategy, order, contra.price):
                meet(s, strategy, order, contra, TradeKind.REGULAR, auction)
        elif package is None:
            return
        elif not _stopped(s, strategy, order, package.net):
            _leg(s, strategy, order, package)


def _package(s: Session, strategy: Strategy, order: Order) -> Package | None:
    best = legs.best_legging_price(strategy, -order.sign)
    if best is None or not order.reaches(order.cap, best):
        return None
    package = legs.plan(s, strategy, order, order.leaves)
    return package if package is not None and order.reaches(order.cap, package.net) else None


def _waits_at(order: Order, lineup: list[Order] | None, price: int) -> bool:
    """Whether complex interest at this price would come between the customers and the rest."""
    if lineup is None:
        return order.other_side().is_within(price)
    return any(other.leaves and order.reaches(price, other.cap) for other in lineup)


def _on_the_book(strategy: Strategy, order: Order, bound: int) -> Contra | None:
    """The first order at the best price for which the legs can be priced."""
    levels = order.other_side().levels
    at = len(levels) - 1
    while at >= 0 and order.reaches(bound, levels[at].price):
        level = levels[at]
        prices = None if level.first is None else legs.leg_prices(strategy, level.price)
        if prices is not None and level.first is not None:
            return Contra(level.first, level.price, prices)
        at -= 1
    return None


def _last_in_priority_first(order: Order) -> tuple[int, int]:
    return order.sign * order.limit, -order.stamp


def _lineup(order: Order, auction: Auction) -> list[Order]:
    """(d)(7): responses and resting orders by their own limits, then in time order."""
    others = list(auction.responses.values())
    for level in reversed(order.other_side().levels):
        if not order.reaches(order.cap, level.price):
            break
        others += chain(level.first)
    return sorted(others, key=_last_in_priority_first)


def _in_the_auction(
    s: Session, strategy: Strategy, order: Order, lineup: list[Order], bound: int
) -> Contra | None:
    """Each trades at its own price, held within the SBBO."""
    while lineup and lineup[-1].leaves == 0:
        lineup.pop()
    floor = legs.boundary(strategy, order.sign)
    for other in reversed(lineup):
        price = other.price if other.place is Place.BOOK else other.limit
        if floor is not None:
            price = other.nearer(price, floor)
        if other.leaves and order.reaches(bound, price):
            prices = legs.leg_prices(strategy, price)
            if prices is not None and not protections.is_out_of_range(s.rules, strategy, price):
                return Contra(other, price, prices)
    return None


def _stopped(s: Session, strategy: Strategy, order: Order, price: int) -> bool:
    reason = protections.check_execution(s.rules, strategy, order, price)
    if reason is not None:
        actions.cancel(s, order, reason)
    return reason is not None


def _fill(s: Session, order: Order, qty: int, price: int) -> Fill:
    if order.sign * price < 0:
        terms_of(order).traded_at_a_credit = True
    return actions.fill(s, order, qty)


def meet(
    s: Session,
    strategy: Strategy,
    order: Order,
    contra: Contra,
    kind: TradeKind,
    auction: Auction | None = None,
) -> None:
    """Trade two complex orders, unless match trade prevention parts them."""
    other, price = contra.order, contra.price
    if prevention.prevents(order, other):
        prevention.apply(s, order, other)
        return
    qty = min(order.leaves, other.leaves)
    buy, sell = (order, other) if order.sign > 0 else (other, order)
    remover: Side | None = None if kind is TradeKind.OPENING else order.side
    # fmt: off
    s.emit(outputs.ComplexTrade(
        s.seq, s.time_ns, s.next_trade_id(), strategy.symbol, price, qty,
        buy.client_id, sell.client_id, buy.member.name, sell.member.name,
        _fill(s, buy, qty, price), _fill(s, sell, qty, price),
        strategy.option_class.underlying.symbol, kind if auction is None else TradeKind.AUCTION,
        remover, None if auction is None else auction.number,
    ))
    # fmt: on
    risk.enforce(s, legs.trade_legs(s, strategy, buy, sell, qty, contra.prices))


def _leg(s: Session, strategy: Strategy, order: Order, package: Package) -> None:
    if any(prevention.prevents(order, step.resting) for leg in package.steps for step in leg):
        actions.cancel(s, order, Reason.MTP_LEGGING)
        return
    fill = _fill(s, order, package.units, package.net)
    # fmt: off
    s.emit(outputs.Legged(
        s.seq, s.time_ns, order.order_id, order.client_id, order.member.name, strategy.symbol,
        order.side, package.units, package.net, order.leaves, fill.display_price, fill.display_qty,
        s.trade_id + 1,
    ))
    # fmt: on
    risk.enforce(s, legs.trade_package(s, strategy, order, package))


def book_price(order: Order, boundary: int | None) -> int:
    """(c)(4): its cap, or the SBBO that faces it if that is nearer."""
    return order.cap if boundary is None else order.nearer(order.cap, boundary)


def rest_or_cancel(s: Session, strategy: Strategy, order: Order) -> None:
    boundary = legs.boundary(strategy, -order.sign)
    price = book_price(order, boundary)
    if order.tif is Tif.IOC:
        actions.cancel(s, order, Reason.IOC_UNFILLED)
    elif price == order.sign * UNLIMITED:
        actions.cancel(s, order, Reason.MARKET_UNFILLED)
    elif not _stopped(s, strategy, order, price):
        reason = Reason.POSTED if price == order.limit else Reason.MANAGED
        if is_drilling(order, boundary):
            reason = Reason.DRILL_THROUGH
            start_drill_timer(s, order)
        actions.post(s, order, price, price, reason)
        if price != order.limit:
            order.own_side().slid[order.order_id] = order


def is_drilling(order: Order, boundary: int | None) -> bool:
    """Whether only its drill-through price keeps it from a more aggressive one."""
    return order.cap != order.limit and (boundary is None or not order.reaches(order.cap, boundary))


def start_drill_timer(s: Session, order: Order) -> None:
    terms, due_ns = terms_of(order), s.time_ns + s.rules.drill_through_ms * MILLISECOND
    if not terms.drilled and (order.expiry is None or due_ns < order.expiry.due_ns):
        s.timers.clear(order.expiry)
        order.expiry = s.timers.set(due_ns, Alarm.DRILL_THROUGH, order)
    terms.drilled = True


def process(s: Session, strategy: Strategy, order: Order, auction: Auction | None = None) -> None:
    """Trade an order in hand, and rest or cancel what is left."""
    match(s, strategy, order, auction)
    if order.leaves:
        rest_or_cancel(s, strategy, order)
