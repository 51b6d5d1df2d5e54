"""Members' requests about single-series orders: enter, cancel, replace, and replies to routes."""

from strikelog.matcher import actions, incoming, routing, validation
from strikelog.matcher.book import NO_HANDLING, Member, Order, Place
from strikelog.matcher.directory import Directory
from strikelog.matcher.series import Series
from strikelog.matcher.session import Session
from strikelog.matcher.timers import Alarm
from strikelog_schemas import inputs, outputs
from strikelog_schemas.enums import Reason


def enter(s: Session, directory: Directory, event: inputs.Order) -> Reason | None:
    member = directory.members.get(event.member)
    series = directory.series.get(event.series)
    if member is None:
        return Reason.UNKNOWN_MEMBER
    if series is None:  # the sequencer sends an order to the unit where its id is taken
        return validation.check_new_id(member, event.id) or Reason.UNKNOWN_SERIES
    party = validation.party_of(member.party, event.party)
    reason = (
        validation.check_access(s, member, series, party)
        or validation.check_order(s, series, event)
        or validation.check_new_id(member, event.id)
    )
    if reason is not None:
        return reason
    handling = event.handling
    # fmt: off
    order = member.orders[event.id] = Order(
        s.next_order_id(), event.id, member, series, event.side, event.qty, event.price, event.tif,
        party, NO_HANDLING if handling is None else handling,
    )
    s.emit(outputs.Accepted(
        s.seq, s.time_ns, order.order_id, event.id, member.name, series.symbol, event.side,
        series.option_class.underlying.symbol, event.qty, event.price, event.tif, party, handling,
    ))
    # fmt: on
    if handling is not None and handling.expires is not None:
        order.expiry = s.timers.set(handling.expires, Alarm.EXPIRY, order)
    incoming.arrive(s, series, order)
    return None


def cancel(s: Session, member: Member, event: inputs.Cancel) -> Reason | None:
    order = member.orders.get(event.id)
    if order is None:
        return Reason.UNKNOWN_ORDER
    if s.closed:
        return Reason.MARKET_CLOSED
    qty = event.qty
    if qty is None:
        twin = order.twin
        actions.cancel(s, order, Reason.REQUESTED)
        if twin is not None:
            actions.cancel(s, twin, Reason.REQUESTED)
        return None
    if qty <= 0:
        return Reason.SIZE_NOT_POSITIVE
    reason = _check_changeable(order)
    if reason is None:
        actions.cancel_part(s, order, min(qty, order.leaves), Reason.REQUESTED)
    return reason


def _check_changeable(order: Order) -> Reason | None:
    if order.is_quote:
        return Reason.IS_A_QUOTE
    return Reason.ORDER_IS_AWAY if order.place is Place.AWAY else None


def check_replace(order: Order, event: inputs.Replace) -> Reason | None:
    """What every replace must pass, whatever the order's book."""
    reason = _check_changeable(order)
    if reason is None and event.qty:
        reason = validation.check_size(event.qty)
    if reason is None and event.new_id is not None and event.new_id != order.client_id:
        reason = validation.check_new_id(order.member, event.new_id)
    return reason


def replace(s: Session, series: Series, order: Order, event: inputs.Replace) -> Reason | None:
    reason = (
        check_replace(order, event)
        or validation.check_access(s, order.member, series, order.party)
        or (None if event.price is None else validation.check_price(event.price))
    )
    if reason is not None:
        return reason
    qty = order.qty if event.qty is None else event.qty
    limit = order.limit if event.price is None else event.price
    if amend(s, order, event.new_id, qty, limit):
        incoming.arrive(s, series, order)
    return None


def amend(s: Session, order: Order, new_id: str | None, qty: int, limit: int) -> bool:
    """Give an order a new total size and limit. True if it is now in hand, to act as a new one."""
    leaves = qty - (order.qty - order.leaves)
    if leaves <= 0:
        actions.cancel(s, order, Reason.REPLACED)
        return False
    keeps_priority = limit == order.limit and leaves < order.leaves
    if not keeps_priority:
        actions.unbook(s, order, Reason.REPLACED)
        order.qty, order.leaves = qty, leaves
        order.limit = order.cap = limit
        order.journey = None
        order.dark = False
    old_id = order.client_id
    if new_id is not None:
        del order.member.orders[old_id]
        order.member.orders[new_id] = order
        order.client_id = new_id
    # fmt: off
    s.emit(outputs.Replaced(
        s.seq, s.time_ns, order.order_id, order.client_id, order.member.name, order.book.symbol,
        order.side, old_id, qty, None if order.is_market() else limit, leaves, keeps_priority,
    ))
    # fmt: on
    if keeps_priority:
        actions.resize(s, order, leaves)
    return not keeps_priority


def route_report(s: Session, member: Member, event: inputs.RouteReport) -> Reason | None:
    order = member.orders.get(event.id)
    series = None if order is None else order.book
    if order is None or not isinstance(series, Series):
        return Reason.NO_SUCH_ROUTE
    reason = routing.take_reply(s, series, order, event)
    if reason is None and order.leaves and order.place is Place.IN_HAND:
        incoming.come_back(s, series, order)
    return reason
