"""What happens to an order in hand: hold, trade, route, then rest or cancel.

This is where the instructions on one order meet. Each decision is asked of its own module.
"""

from strikelog.matcher import actions, price_time, protection, routing
from strikelog.matcher.book import NO_HANDLING, UNLIMITED, Order, Place
from strikelog.matcher.complex import auction
from strikelog.matcher.order_types import discretion, market, post_only, sliding
from strikelog.matcher.order_types.sliding import Spot
from strikelog.matcher.series import Series
from strikelog.matcher.session import Session
from strikelog.matcher.sweep import Sweep
from strikelog.matcher.ticks import increment
from strikelog.matcher.timers import Alarm
from strikelog.values.times import MILLISECOND
from strikelog_schemas.enums import AfterRoute, LuldState, Reason, Reprice, SeriesState, Tif


def arrive(s: Session, series: Series, order: Order) -> None:
    """Take in a new order, or one that a replace has made new."""
    order.entered = order.stamp = s.next_stamp()
    if order.handling is not NO_HANDLING:
        series.special = True
    if order.tif is Tif.WAIT:
        due_ns = s.time_ns + s.rules.wait_ms * MILLISECOND
        order.timer = s.timers.set(due_ns, Alarm.WAIT, order)
        actions.hold(s, order, Place.WAITING, Reason.WAITING)
    elif order.handling.stop is not None and not order.elected:
        actions.hold(s, order, Place.STOPS, Reason.AWAITING_STOP)
    else:
        process(s, series, order)


def end_wait(s: Session, series: Series, order: Order) -> None:
    actions.release(s, order, Reason.WAIT_OVER)
    order.tif = Tif.DAY
    arrive(s, series, order)


def process(s: Session, series: Series, order: Order, may_route: bool = True) -> None:
    if series.state is not SeriesState.OPEN:
        _while_not_open(s, series, order, may_route)
        return
    if s.auctioning and series.strategies:
        auction.end_for_simple_order(s, series, order)
        if order.leaves == 0:  # those auctions' trades tripped its member's risk limit
            return
    if not series.special and not order.is_market() and order.tif is not Tif.FOK:
        if order.limit % increment(series.option_class.ticks, order.limit) == 0:
            price_time.enter(s, series, order)
            return
        series.special = True
    if not _set_collar(s, series, order):
        return
    may_route = may_route and routing.is_routable(order)
    if not (may_route and routing.bypasses_book(order)):
        # An ISO's sender swept the quotes of that moment, so the exception ends with its arrival.
        iso = order.handling.iso and order.journey is None
        _trade(s, series, order, order.cap, discretion.reach(order), iso)
    if order.leaves and not (may_route and routing.try_route(s, series, order)):
        _rest_or_cancel(s, series, order)


def come_back(s: Session, series: Series, order: Order) -> None:
    """Rule 21.9(a)(1)(A) to (D): the balance of a routed order."""
    after = order.handling.after_route
    if after is AfterRoute.CANCEL:
        actions.cancel(s, order, Reason.ROUTE_UNFILLED)
    elif after is AfterRoute.POST and order.tif is Tif.IOC:
        actions.cancel(s, order, Reason.IOC_UNFILLED)
    else:
        process(s, series, order, may_route=after is not AfterRoute.POST)


def repost(s: Session, series: Series, order: Order, reason: Reason) -> None:
    """Lift a resting order, let it trade through its whole range, and post the rest anew."""
    actions.unbook(s, order, reason)
    _trade(s, series, order, order.cap, discretion.reach(order))
    if order.leaves:
        _rest(s, order, sliding.spot_for(series, order), reason)


def move(s: Session, series: Series, order: Order, spot: Spot) -> None:
    """Reprice a resting order. It trades if its new price reaches the other side."""
    actions.unbook(s, order, spot.reason)
    if not order.handling.post_only:  # Rule 21.1(h)(4)
        _trade(s, series, order, spot.price, spot.price)
    if order.leaves and not _cancelled_for_locking_here(s, order, spot):
        _post(s, order, spot, spot.reason)


def _while_not_open(s: Session, series: Series, order: Order, may_route: bool) -> None:
    state = series.state
    routes = state is SeriesState.SUSPENDED and may_route and routing.is_routable(order)
    if routes and (not _set_collar(s, series, order) or routing.try_route(s, series, order)):
        return  # Rule 19.5
    if state is SeriesState.SUSPENDED:
        reason = Reason.NO_MARKET_MAKER
    elif state is SeriesState.HALTED or state is SeriesState.REGULATORY_HALT:
        reason = Reason.HALT
    else:
        reason = Reason.MARKET_CLOSED if state is SeriesState.CLOSED else Reason.BEFORE_OPEN
    never_rests = order.is_market() and state is SeriesState.SUSPENDED
    if never_rests or order.tif is Tif.IOC or order.tif is Tif.FOK:
        actions.cancel(s, order, reason)
    else:
        actions.hold(s, order, Place.QUEUE, reason)


def _set_collar(s: Session, series: Series, order: Order) -> bool:
    """Cap a market order on arrival. If it cannot trade at all, cancel it and return False."""
    if order.cap == order.sign * UNLIMITED:
        if series.option_class.underlying.luld is not LuldState.NORMAL:
            actions.cancel(s, order, Reason.LULD)
            return False
        collar = market.collar(s.rules, order)
        if collar is None:
            actions.cancel(s, order, Reason.MARKET_UNFILLED)
            return False
        order.cap = collar
    return True


def _trade(
    s: Session, series: Series, order: Order, cap: int, reach: int, iso: bool = False
) -> None:
    """Take what the order may of our book, up to `cap` and then, by discretion, to `reach`."""
    other_side = order.other_side()
    best = other_side.best()
    least = _least_to_trade(order)
    out_of_reach = best is None or not order.reaches(reach, best.price)
    if out_of_reach and least == 0 and not other_side.discretionary:
        return
    protected = protection.bound(s, series, order, iso)
    price = order.nearer(cap, protected)
    sweep = Sweep(s, series, order, iso)
    if post_only.applies(order):
        sweep.take_levels(order.nearer(price, post_only.removal_bound(s.rules, series, order)))
        sweep.run()
        if order.leaves == 0 or price != order.limit or not post_only.may_clear_its_limit(order):
            return
        sweep = Sweep(s, series, order, iso)
        sweep.take_levels(price)
    else:
        sweep.take_levels(price)
        away = order.own_side().away
        if sweep.left and (away == 0 or order.reaches(price, away)):
            sweep.meet_discretion(price)
        sweep.take_levels(order.nearer(reach, protected))
    if sweep.traded >= least:
        sweep.run()
    else:
        fok = order.tif is Tif.FOK
        actions.cancel(s, order, Reason.FOK_UNFILLED if fok else Reason.MIN_QTY_UNFILLED)


def _least_to_trade(order: Order) -> int:
    """Rule 21.1(f)(5) and (d)(3)."""
    if order.tif is Tif.FOK:
        return order.leaves
    if order.tif is Tif.IOC and not routing.is_routable(order):
        return order.handling.min_qty or 0
    return 0


def _rest_or_cancel(s: Session, series: Series, order: Order) -> None:
    if order.is_market():
        actions.cancel(s, order, market.why_unfilled(order))
    elif order.tif is Tif.IOC:
        actions.cancel(s, order, Reason.IOC_UNFILLED)
    elif order.journey is not None and order.handling.after_route is AfterRoute.REPEAT:
        actions.cancel(s, order, Reason.ROUTE_UNFILLED)
    else:
        swept = order.handling.iso and s.rules.iso_posts_at_limit  # Rule 27.3(b)(3)
        spot = sliding.spot_for(series, order, swept)
        _rest(s, order, spot, spot.reason)


def _rest(s: Session, order: Order, spot: Spot, reason: Reason) -> None:
    if _cancelled_for_locking_here(s, order, spot):
        return
    if spot.lock and order.handling.reprice is Reprice.CANCEL:
        actions.cancel(s, order, Reason.WOULD_LOCK_AWAY)
    elif spot.price <= 0:
        actions.cancel(s, order, Reason.NO_PRICE_TO_DISPLAY)
    else:
        if spot.lock and not sliding.follows_to_its_limit(order):
            order.cap = spot.lock
        _post(s, order, spot, spot.reason if spot.lock else reason)


def _cancelled_for_locking_here(s: Session, order: Order, spot: Spot) -> bool:
    """Only an order that declined to remove can still reach our own book."""
    other_side = order.other_side()
    level = other_side.best()
    if level is None or not order.reaches(spot.price, level.price):
        return False
    if sliding.only_slid_orders_at(other_side, order.own_side(), spot.price):
        return False
    partial = order.handling.partial_post_only
    actions.cancel(s, order, Reason.OVER_REMOVE_LIMIT if partial else Reason.WOULD_REMOVE)
    return True


def _post(s: Session, order: Order, spot: Spot, reason: Reason) -> None:
    order.dark = spot.display_price <= 0
    actions.post(s, order, spot.price, spot.display_price, reason)
    if spot.lock:
        ladder = order.own_side()
        ladder.slid[order.order_id] = order
        ladder.blocked = ladder.blocked or spot.blocked
