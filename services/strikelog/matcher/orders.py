"""Members' requests about single-series orders: enter, cancel, replace, and replies to routes."""

from strikelog.matcher import actions, amendments, incoming, routing, validation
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
    reason = amendments.check_changeable(order)
    if reason is None:
        actions.cancel_part(s, order, min(qty, order.leaves), Reason.REQUESTED)
    return reason


def replace(s: Session, series: Series, order: Order, event: inputs.Replace) -> Reason | None:
    reason = (
        amendments.check_replace(order, event)
        or validation.check_access(s, order.member, series, order.party)
        or (None if event.price is None else validation.check_price(event.price))
    )
    if reason is not None:
        return reason
    qty = order.qty if event.qty is None else event.qty
    limit = order.limit if event.price is None else event.price
    if amendments.amend(s, order, event.new_id, qty, limit):
        incoming.arrive(s, series, order)
    return None


def route_report(s: Session, member: Member, event: inputs.RouteReport) -> Reason | None:
    order = member.orders.get(event.id)
    series = None if order is None else order.book
    if order is None or not isinstance(series, Series):
        return Reason.NO_SUCH_ROUTE
    reason = routing.take_reply(s, series, order, event)
    if reason is None and order.leaves and order.place is Place.IN_HAND:
        incoming.come_back(s, series, order)
    return reason
