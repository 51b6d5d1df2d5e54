"""Order routing, Rule 21.9. A route is an output and its reply an input."""

from mypy_extensions import i64

from strikelog.matcher import actions, protection
from strikelog.matcher.away import AwayQuote, Journey, Route
from strikelog.matcher.book import UNLIMITED, Ladder, Order, Place
from strikelog.matcher.series import Series
from strikelog.matcher.session import Session
from strikelog.values.times import SECOND
from strikelog_schemas import enums, inputs, outputs
from strikelog_schemas.enums import Reason, Tif


def is_routable(order: Order) -> bool:
    """Rule 21.1(d)(8) to (10), (f)(5) and (6) keep some orders here, whatever they ask for."""
    handling = order.handling
    if handling.route is enums.Route.NONE or order.tif is Tif.FOK or order.tif is Tif.OPG:
        return False
    if handling.post_only or handling.partial_post_only:
        return False
    return handling.route is enums.Route.DIRECTED_ISO or not handling.iso


def bypasses_book(order: Order) -> bool:
    """(a)(2)(D): a Directed ISO, until it has been sent."""
    directed = order.handling.route is enums.Route.DIRECTED_ISO
    return directed and order.journey is None and is_routable(order)


def try_route(s: Session, series: Series, order: Order) -> bool:
    """Send an order in hand away, or cancel it if it must go and cannot. False if it stays."""
    venue = order.handling.venue
    option = order.handling.route
    if venue is not None and option in (enums.Route.DESTINATION, enums.Route.DIRECTED_ISO):
        quote = None if series.away is None else series.away.get(venue)
        if order.journey is not None and (quote is None or not _is_worth_trying(order, quote)):
            return False
        routes = [Route(venue, order.leaves, order.cap)]
        if quote is not None and not quote.venue.accessible:
            routes = []
    else:
        facing = _facing(series, order.sign)
        if not facing or not order.reaches(order.cap, facing[0].price_facing(order.sign)):
            return False
        routes = _parallel(order, facing)
        if not routes and any(q.venue.accessible for q in _at_best(facing, order.sign)):
            return False
    if routes:
        _send(s, series, order, routes, Reason.ROUTED)
    else:
        actions.cancel(s, order, Reason.VENUE_INACCESSIBLE)  # (a)(1)(E)
    return True


def _facing(series: Series, sign: i64) -> list[AwayQuote]:
    """The protected quotes on the other side: best first, then in routing table order."""

    def position(quote: AwayQuote) -> tuple[int, int, str]:
        rank = quote.venue.rank
        return (
            sign * quote.price_facing(sign),
            UNLIMITED if rank is None else rank,
            quote.venue.name,
        )

    live = [q for q in protection.quotes(series) if q.is_protected() and q.price_facing(sign)]
    return sorted(live, key=position)


def _at_best(facing: list[AwayQuote], sign: i64) -> list[AwayQuote]:
    return [q for q in facing if q.price_facing(sign) == facing[0].price_facing(sign)]


def _is_worth_trying(order: Order, quote: AwayQuote) -> bool:
    """An order goes to each quote once. The venue's next quote is a new one."""
    price = quote.price_facing(order.sign)
    if price == 0 or not quote.venue.accessible or not order.reaches(order.cap, price):
        return False
    return order.journey is None or order.journey.tried.get(quote.venue.name) != quote.stamp


def _parallel(order: Order, facing: list[AwayQuote]) -> list[Route]:
    """(a)(2)(A) and (B): each venue gets up to its displayed size, at its own price."""
    sign = order.sign
    bound = facing[0].price_facing(sign)
    if order.handling.route is enums.Route.PARALLEL_2D:
        # It sweeps on, but not through a quote that it skips, nor up to one of our own.
        level = order.other_side().best()
        furthest = order.cap if level is None else order.nearer(order.cap, level.price - sign)
        for quote in facing:
            if not _is_worth_trying(order, quote):
                furthest = order.nearer(furthest, quote.price_facing(sign))
        if order.reaches(furthest, bound):
            bound = furthest
    routes = []
    left = order.leaves
    for quote in facing:
        price = quote.price_facing(sign)
        if left and order.reaches(bound, price) and _is_worth_trying(order, quote):
            routes.append(Route(quote.venue.name, min(left, quote.qty_facing(sign)), price))
            left -= routes[-1].qty
    return routes


def reroute(s: Session, series: Series, ladder: Ladder) -> None:
    """(a)(3): send posted orders to the exchanges that have since locked or crossed them."""
    sign = ladder.sign
    away = (series.asks if sign > 0 else series.bids).away
    if away == 0 or not ladder.reroutable:
        return

    def priority(order: Order) -> tuple[int, int]:
        return -sign * order.price, order.stamp

    locked = [o for o in ladder.reroutable.values() if o.reaches(o.display_price, away)]
    facing = [quote for quote in _at_best(_facing(series, sign), sign) if quote.venue.accessible]
    unclaimed = {quote.venue.name: quote.qty_facing(sign) for quote in facing}
    for order in sorted(locked, key=priority):
        routes = []
        left = order.leaves
        for quote in facing:
            qty = min(left, unclaimed[quote.venue.name])
            if qty and quote.stamp > order.stamp and is_routable(order):
                routes.append(Route(quote.venue.name, qty, away))
                unclaimed[quote.venue.name] -= qty
                left -= qty
        if routes:
            actions.unbook(s, order, Reason.REROUTED)
            _send(s, series, order, routes, Reason.REROUTED)


def _send(s: Session, series: Series, order: Order, routes: list[Route], reason: Reason) -> None:
    premium = sum([route.qty * route.price for route in routes]) * series.multiplier
    refusal = _market_access_check(s, order, premium)
    if refusal is not None:
        actions.cancel(s, order, refusal)
        return
    order.member.routed_premium += premium
    order.place = Place.AWAY
    journey = order.journey = order.journey or Journey()
    for route in routes:
        journey.awaited[route.venue] = route
        if series.away is not None and route.venue in series.away:
            journey.tried[route.venue] = series.away[route.venue].stamp
        iso = order.handling.route is enums.Route.DIRECTED_ISO or route.price != routes[0].price
        # fmt: off
        s.emit(outputs.Routed(
            s.seq, s.time_ns, order.order_id, order.client_id, order.member.name, series.symbol,
            order.side, route.venue, route.qty, route.price, iso, reason,
        ))
        # fmt: on


def _market_access_check(s: Session, order: Order, premium: int) -> Reason | None:
    """(f): the credit threshold, and duplicates."""
    member = order.member
    if 0 < member.credit_limit < member.routed_premium + premium:
        return Reason.OVER_CREDIT_LIMIT
    if member.duplicate_limit and order.journey is None:
        terms = f"{order.book.symbol} {order.side} {order.qty} {order.limit}"
        if terms != member.last_routed or s.time_ns >= member.duplicates_since_ns + SECOND:
            member.last_routed, member.duplicates, member.duplicates_since_ns = terms, 0, s.time_ns
        member.duplicates += 1
        if member.duplicates > member.duplicate_limit:
            return Reason.DUPLICATE_ROUTE
    return None


def take_reply(
    s: Session, series: Series, order: Order, event: inputs.RouteReport
) -> Reason | None:
    """Apply one venue's reply. After the last, what is left of the order is in hand."""
    journey = order.journey
    route = None if journey is None else journey.awaited.get(event.venue)
    if journey is None or route is None:
        return Reason.NO_SUCH_ROUTE
    price = route.price if event.price is None or event.filled == 0 else event.price
    if not 0 <= event.filled <= route.qty or price <= 0 or not order.reaches(route.price, price):
        return Reason.IMPOSSIBLE_FILL
    del journey.awaited[event.venue]
    order.leaves -= event.filled
    unused = route.qty * route.price - event.filled * price
    order.member.routed_premium -= unused * series.multiplier
    # fmt: off
    s.emit(outputs.RouteReturned(
        s.seq, s.time_ns, order.order_id, order.client_id, order.member.name, series.symbol,
        order.side, event.venue, event.filled, price if event.filled else None,
        route.qty - event.filled, order.leaves,
    ))
    # fmt: on
    if order.leaves == 0:
        actions.retire(s, order)
    elif not journey.awaited:
        order.place = Place.IN_HAND
        order.stamp = s.next_stamp()  # (b)
        if journey.cancel_reason is not None:
            actions.cancel(s, order, journey.cancel_reason)
    return None
