"""Changing a live order's size, limit or id, on a simple or a complex book."""

from strikelog.matcher import actions, validation
from strikelog.matcher.book import Order, Place
from strikelog.matcher.session import Session
from strikelog_schemas import inputs, outputs
from strikelog_schemas.enums import Reason


def check_changeable(order: Order) -> Reason | None:
    if order.is_quote:
        return Reason.IS_A_QUOTE
    return Reason.ORDER_IS_AWAY if order.place is Place.AWAY else None


def check_replace(order: Order, event: inputs.Replace) -> Reason | None:
    """What every replace must pass, whatever the order's book."""
    reason = check_changeable(order)
    if reason is None and event.qty:
        reason = validation.check_size(event.qty)
    if reason is None and event.new_id is not None and event.new_id != order.client_id:
        reason = validation.check_new_id(order.member, event.new_id)
    return reason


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
