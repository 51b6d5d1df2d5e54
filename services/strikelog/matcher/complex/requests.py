"""Members' requests: a strategy, a complex order, a response, and a replace of either."""

from typing import Final

from strikelog.matcher import actions, amendments, validation
from strikelog.matcher.book import NO_HANDLING, Member, Order, Place
from strikelog.matcher.complex import auction, legs, listing, matching, protections, states
from strikelog.matcher.complex.strategy import Strategy, terms_of
from strikelog.matcher.directory import Directory
from strikelog.matcher.session import Session
from strikelog.matcher.terms import Terms
from strikelog.matcher.timers import Alarm
from strikelog.values.prices import CENT
from strikelog_schemas import inputs, outputs
from strikelog_schemas.enums import Capacity, Mtp, Reason, SeriesState, Side, Tif
from strikelog_schemas.groups import Handling, Party

_OPPOSITE: Final = {Side.BUY: Side.SELL, Side.SELL: Side.BUY}


def create(s: Session, directory: Directory, event: inputs.Strategy) -> Reason | None:
    if event.member is not None and event.member not in directory.members:
        return Reason.UNKNOWN_MEMBER
    reason = listing.check_legs(s, directory, event.legs)
    if reason is None:
        listing.announce(s, directory, listing.find(directory, event.legs)[0])
    return reason


def enter(s: Session, directory: Directory, member: Member, event: inputs.Complex) -> Reason | None:
    reason = validation.check_new_id(member, event.id) or listing.check_legs(
        s, directory, event.legs
    )
    if reason is not None:
        return reason
    strategy, scale = listing.find(directory, event.legs)
    party = validation.party_of(member.party, event.party)
    side, qty = event.side if scale > 0 else _OPPOSITE[event.side], event.qty * abs(scale)
    reason = (
        _check_access(s, member, strategy, party)
        or _check_instructions(directory, member, party, event)
        or _check_time_in_force(s, strategy, event)
        or protections.check_units(s.rules, strategy, member, qty)
        or _check_price(s, strategy, member, side, event.price, scale)
    )
    if reason is not None:
        return reason
    if strategy.symbol not in directory.strategies:
        listing.announce(s, directory, strategy)
    price = None if event.price is None else event.price // scale
    handling = NO_HANDLING if event.handling is None else event.handling
    order = Order(
        s.next_order_id(), event.id, member, strategy, side, qty, price, event.tif, party, handling
    )
    coa = event.tif is not Tif.IOC if event.coa is None else event.coa
    order.terms = Terms(scale, coa, event.complex_only, event.drill_through)
    states.refresh(s, strategy)
    _accept(s, strategy, order)
    _arrive(s, strategy, order)
    return None


def _check_access(s: Session, member: Member, strategy: Strategy, party: Party) -> Reason | None:
    reason = validation.check_member(s, member, strategy.root)
    for part in strategy.parts:
        reason = reason or validation.check_listing(part.series, party)
    return reason


def _check_instructions(
    directory: Directory, member: Member, party: Party, event: inputs.Complex
) -> Reason | None:
    """Paragraph (b)."""
    given = NO_HANDLING if event.handling is None else event.handling
    allowed = Handling(
        expires=given.expires,
        mtp=None if given.mtp is Mtp.DECREMENT else given.mtp,
        mtp_level=given.mtp_level,
        attributable=given.attributable,
        keep_on_halt=given.keep_on_halt,
    )
    if given != allowed or event.tif is Tif.FOK or event.tif is Tif.WAIT:
        return Reason.NOT_FOR_COMPLEX
    if event.complex_only:
        maker = party.capacity is Capacity.MARKET_MAKER and directory.is_maker(member)
        if not maker or (event.tif is not Tif.DAY and event.tif is not Tif.IOC):
            return Reason.BAD_COMPLEX_ONLY
    return validation.check_price(event.drill_through) if event.drill_through else None


def _check_time_in_force(s: Session, strategy: Strategy, event: inputs.Complex) -> Reason | None:
    state = strategy.state if strategy.watching else states.due(strategy)
    if states.why_queued(state) is Reason.HALT:
        state = SeriesState.SUSPENDED  # .05(a): an IOC is taken, and cancelled
    expires = None if event.handling is None else event.handling.expires
    return validation.check_tif(s, state, event.tif, expires)


def _check_price(
    s: Session, strategy: Strategy, member: Member, side: Side, written: int | None, scale: int
) -> Reason | None:
    if written is None:
        return validation.check_market_order(strategy.parts[0].series)
    if written % (scale * CENT):
        return Reason.FRACTION_OF_CENT
    sign = 1 if side is Side.BUY else -1
    return protections.check_limit(s.rules, strategy, member, sign, written // scale)


def _accept(s: Session, strategy: Strategy, order: Order) -> None:
    terms = terms_of(order)
    order.member.orders[order.client_id] = order
    # fmt: off
    s.emit(outputs.ComplexAccepted(
        s.seq, s.time_ns, order.order_id, order.client_id, order.member.name, strategy.symbol,
        order.side, strategy.option_class.underlying.symbol, strategy.legs, order.qty,
        None if order.is_market() else order.limit, order.tif, order.party,
        None if order.handling is NO_HANDLING else order.handling, terms.coa, terms.complex_only,
        terms.drill_through, terms.scale, terms.auction or None,
    ))
    # fmt: on


def _arrive(s: Session, strategy: Strategy, order: Order) -> None:
    """(c)(5)(A): a new order, or one that a replace has made new."""
    order.entered = order.stamp = s.next_stamp()
    terms_of(order).drilled = False
    s.timers.clear(order.expiry)
    expires = order.handling.expires
    order.expiry = None if expires is None else s.timers.set(expires, Alarm.EXPIRY, order)
    legs.watch(strategy, True)
    s.touch(strategy)
    if strategy.state is not SeriesState.OPEN:
        if order.tif is Tif.IOC:
            actions.cancel(s, order, states.why_queued(strategy.state))
        else:
            actions.hold(s, order, Place.QUEUE, states.why_queued(strategy.state))
        return
    protections.set_drill_through(s.rules, strategy, order)
    if auction.is_eligible(strategy, order):
        auction.start(s, strategy, order)
        return
    auction.end_for_complex_order(s, strategy, order)
    if order.leaves:  # those auctions' trades can trip its member's risk limit
        matching.process(s, strategy, order)


def respond(s: Session, member: Member, event: inputs.Response) -> Reason | None:
    strategy = s.auctioning.get(event.auction)
    if not isinstance(strategy, Strategy) or event.class_ not in (None, strategy.root):
        return validation.check_new_id(member, event.id) or Reason.UNKNOWN_AUCTION
    running = strategy.auctions[event.auction]
    party = validation.party_of(member.party, event.party)
    reason = (
        validation.check_new_id(member, event.id)
        or _check_access(s, member, strategy, party)
        or (Reason.WRONG_SIDE if event.side is running.order.side else None)
        or (Reason.NOT_FOR_COMPLEX if event.mtp is Mtp.DECREMENT else None)
        or protections.check_units(s.rules, strategy, member, event.qty)
        or protections.check_response_price(s.rules, strategy, event.price)
    )
    if reason is not None:
        return reason
    handling = NO_HANDLING if event.mtp is None else Handling(mtp=event.mtp)
    # fmt: off
    response = Order(
        s.next_order_id(), event.id, member, strategy, event.side, event.qty, event.price, Tif.DAY,
        party, handling,
    )
    # fmt: on
    response.terms = terms = Terms(1, False, False, None)
    terms.auction = event.auction
    _accept(s, strategy, response)
    auction.respond(s, running, response)
    return None


def replace(s: Session, strategy: Strategy, order: Order, event: inputs.Replace) -> Reason | None:
    """The new size and price are of the legs as the order wrote them."""
    terms, member = terms_of(order), order.member
    qty = order.qty if event.qty is None else event.qty * abs(terms.scale)
    reason = amendments.check_replace(order, event) or _check_access(
        s, member, strategy, order.party
    )
    if reason is None and event.qty:
        reason = protections.check_units(s.rules, strategy, member, qty)
    if reason is None and event.price is not None:
        if terms.auction:
            reason = protections.check_response_price(s.rules, strategy, event.price)
        elif event.price != order.limit * terms.scale:
            reason = _check_price(s, strategy, member, order.side, event.price, terms.scale)
    if reason is not None:
        return reason
    limit = order.limit if event.price is None else event.price // terms.scale
    if amendments.amend(s, order, event.new_id, qty, limit):
        if terms.auction:
            auction.respond(s, strategy.auctions[terms.auction], order)
        else:
            auction.end_those_that_cannot_go_on(s, strategy)
            _arrive(s, strategy, order)
    return None
