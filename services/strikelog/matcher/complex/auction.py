"""The complex order auction, paragraph (d) and Interpretation .02."""

from strikelog.matcher import actions, protection, routing
from strikelog.matcher.book import UNLIMITED, Order, Place
from strikelog.matcher.complex import legs, matching
from strikelog.matcher.complex.strategy import Auction, Strategy, terms_of
from strikelog.matcher.order_types import sliding
from strikelog.matcher.series import Series
from strikelog.matcher.session import Session
from strikelog.matcher.sweep import Sweep
from strikelog.matcher.timers import Alarm
from strikelog.values.times import MILLISECOND
from strikelog_schemas import outputs
from strikelog_schemas.enums import Capacity, LuldState, Reason, Reprice, Tif


def is_eligible(strategy: Strategy, order: Order) -> bool:
    """It asks, is at or inside its own side of the SBBO, and improves the complex book."""
    floor, best = legs.boundary(strategy, order.sign), order.own_side().best()
    if not terms_of(order).coa or (floor is not None and not order.reaches(order.limit, floor)):
        return False
    return best is None or order.sign * order.limit > order.sign * best.price


def start(s: Session, strategy: Strategy, order: Order) -> None:
    price = order.limit
    if order.is_market():
        price = matching.book_price(order, legs.synthetic(strategy, -order.sign))
    s.auction_id += 1
    auction = Auction(s.auction_id, order, None if abs(price) == UNLIMITED else price)
    ends_ns = s.time_ns + s.rules.coa_ms * MILLISECOND
    auction.timer = order.timer = s.timers.set(ends_ns, Alarm.AUCTION, auction)
    order.place = Place.AUCTION
    strategy.auctions[auction.number] = auction
    s.auctioning[auction.number] = strategy
    # fmt: off
    s.emit(outputs.AuctionStarted(
        s.seq, s.time_ns, order.order_id, order.client_id, order.member.name, strategy.symbol,
        order.side, auction.number, order.leaves, auction.price,
        order.party.capacity or Capacity.FIRM, ends_ns,
    ))
    # fmt: on


def respond(s: Session, auction: Auction, response: Order) -> None:
    response.stamp = s.next_stamp()
    if auction.price is None or response.reaches(response.limit, auction.price):
        response.place = Place.RESPONSE
        auction.responses[response.order_id] = response
    else:
        actions.cancel(s, response, Reason.RESPONSE_NOT_EXECUTABLE)


def end(s: Session, auction: Auction, reason: Reason, trades: bool = True) -> Order | None:
    """Without `trades`, returns the auctioned order in hand, if it was still there."""
    order, strategy = auction.order, auction.order.book
    assert isinstance(strategy, Strategy)
    del strategy.auctions[auction.number], s.auctioning[auction.number]
    s.emit(outputs.AuctionEnded(s.seq, s.time_ns, strategy.symbol, auction.number, reason))
    there = not auction.is_withdrawn()
    if there:
        actions.pick_up(s, order)
        if trades:
            matching.process(s, strategy, order, auction)
    for response in auction.responses.values():
        if response.leaves:
            actions.cancel(s, response, Reason.RESPONSE_EXPIRED)
    s.touch(strategy)
    return order if there and not trades else None


def end_those_that_cannot_go_on(s: Session, strategy: Strategy) -> None:
    banded = strategy.option_class.underlying.luld is not LuldState.NORMAL
    for auction in list(strategy.auctions.values()):
        if auction.is_withdrawn():
            end(s, auction, Reason.AUCTION_WITHDRAWN, trades=False)
        elif banded and auction.order.is_market():  # (d)(8)
            end(s, auction, Reason.LULD, trades=False)
            actions.cancel(s, auction.order, Reason.LULD)


def end_for_complex_order(s: Session, strategy: Strategy, order: Order) -> None:
    """(d)(5)(C)(i): this order starts no auction, and may be better than some on its side."""
    for auction in list(strategy.auctions.values()):
        price = auction.price
        same_side = auction.order.sign == order.sign
        if same_side and price is not None and order.sign * order.limit > order.sign * price:
            end(s, auction, Reason.ENDED_BY_COMPLEX_ORDER)


def end_for_simple_order(s: Session, series: Series, order: Order) -> None:
    """(d)(5)(C)(ii) and (iii), before an order in a leg acts. They end in the order they began."""
    watching = series.strategies
    books = [] if watching is None else list(watching.values())
    running = {n: a for b in books if isinstance(b, Strategy) for n, a in b.auctions.items()}
    shown_at = _would_be_displayed_at(s, series, order) if running else 0
    for number in sorted(running) if shown_at > 0 else []:
        auction = running[number]
        sign, strategy = auction.order.sign, auction.order.book
        assert isinstance(strategy, Strategy)
        net = legs.synthetic_with(strategy, sign, order, shown_at)
        if net is not None and auction.price is not None:
            if order.is_customer() and sign * net >= sign * auction.price:
                end(s, auction, Reason.ENDED_BY_CUSTOMER)
            elif sign * net > sign * auction.price:
                end(s, auction, Reason.ENDED_BY_SIMPLE_ORDER)


def _would_be_displayed_at(s: Session, series: Series, order: Order) -> int:
    """0 if none of it would rest."""
    if order.is_market() or order.tif is Tif.IOC or order.tif is Tif.FOK:
        return 0
    spot = sliding.spot_for(series, order)
    if spot.lock and (routing.is_routable(order) or order.handling.reprice is Reprice.CANCEL):
        return 0
    if order.handling.post_only:
        return 0 if order.other_side().is_within(spot.price) else spot.display_price
    sweep = Sweep(s, series, order)
    bound = protection.bound(s, series, order, order.handling.iso)
    sweep.take_levels(order.nearer(order.cap, bound))
    return spot.display_price if sweep.left else 0
