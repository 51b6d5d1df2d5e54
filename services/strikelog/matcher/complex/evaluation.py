"""Continual evaluation, (c)(4)(B) and (c)(5)(B): a strategy's share of the settle step."""

from strikelog.matcher import actions
from strikelog.matcher.book import UNLIMITED, Ladder, Order, Place, by_stamp, chain
from strikelog.matcher.complex import auction, legs, matching, opening, states
from strikelog.matcher.complex.strategy import Strategy
from strikelog.matcher.session import Session
from strikelog_schemas.enums import LuldState, Reason, SeriesState


def step(s: Session, strategy: Strategy) -> bool:
    """Do the first thing that is due. False when there is none."""
    states.refresh(s, strategy)
    if strategy.auctions:
        auction.end_those_that_cannot_go_on(s, strategy)
    if strategy.ready:
        order = next(iter(strategy.ready.values()))
        actions.pick_up(s, order)
        if order.is_market() and strategy.option_class.underlying.luld is not LuldState.NORMAL:
            actions.cancel(s, order, Reason.LULD)
        else:
            matching.process(s, strategy, order)
        return True
    if strategy.state is SeriesState.OPEN:
        bids, asks = strategy.bids, strategy.asks
        if _leg(s, strategy, bids) or _leg(s, strategy, asks):
            return True
        if _reprice(s, strategy, bids) or _reprice(s, strategy, asks) or _uncross(s, strategy):
            return True
    elif not s.closed and (strategy.queue or strategy.indicated is not None):
        opening.indicate_soon(s, strategy)
    legs.watch(strategy, not strategy.is_empty())
    return False


def _at_or_through(ladder: Ladder, price: int) -> list[Order]:
    """The orders booked at this price or better, and the managed ones, in priority."""
    orders: list[Order] = []
    at = len(ladder.levels) - 1
    while at >= 0 and ladder.sign * ladder.levels[at].price >= ladder.sign * price:
        orders += chain(ladder.levels[at].first)
        at -= 1
    if ladder.slid:
        behind = [o for o in ladder.slid.values() if not o.reaches(o.price, price)]
        orders += sorted(behind, key=_priority)
    return orders


def _priority(order: Order) -> tuple[int, int]:
    return -order.sign * order.price, order.stamp


def _leg(s: Session, strategy: Strategy, ladder: Ladder) -> bool:
    price = legs.best_legging_price(strategy, -ladder.sign) if ladder.levels else None
    if price is None or not (ladder.slid or ladder.is_within(price)):
        return False
    for order in _at_or_through(ladder, price):
        if order.reaches(order.cap, price) and matching.may_leg(s, strategy, order):
            if _acts(s, strategy, order):
                return True
            if legs.plan(s, strategy, order, 1) is None:
                break  # the legs hold no whole unit, for this order or the next
    return False


def _acts(s: Session, strategy: Strategy, order: Order) -> bool:
    before = len(s.outputs)
    matching.match(s, strategy, order)
    return len(s.outputs) > before


def _reprice(s: Session, strategy: Strategy, ladder: Ladder) -> bool:
    """Managed orders follow the SBBO, each with a new time stamp, in their old order."""
    boundary = legs.boundary(strategy, -ladder.sign) if ladder.levels else None
    if not ladder.slid and (boundary is None or not ladder.is_within(boundary)):
        return False
    moved = False
    for order in _at_or_through(ladder, ladder.sign * UNLIMITED if boundary is None else boundary):
        if s.touched:  # a leg has changed, and is settled first
            return True
        price = matching.book_price(order, boundary)
        if order.place is not Place.BOOK or abs(price) == UNLIMITED:
            continue
        if price != order.price:
            actions.unbook(s, order, Reason.MANAGED)
            matching.process(s, strategy, order)
            moved = True
        elif matching.is_drilling(order, boundary):
            matching.start_drill_timer(s, order)
    return moved


def _uncross(s: Session, strategy: Strategy) -> bool:
    """Orders rest crossed while their legs cannot be priced. The newer acts as the incoming one."""
    bid, ask = strategy.bids.best(), strategy.asks.best()
    if bid is None or ask is None or bid.price < ask.price:
        return False
    crossed = [level for level in strategy.bids.levels if level.price >= ask.price]
    crossed += [level for level in strategy.asks.levels if level.price <= bid.price]
    firsts = [level.first for level in crossed if level.first is not None]
    return any(_acts(s, strategy, order) for order in sorted(firsts, key=by_stamp, reverse=True))
