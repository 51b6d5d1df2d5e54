"""Reserve orders, Rule 21.1(d)(1)."""

from strikelog.matcher import actions
from strikelog.matcher.book import Order
from strikelog.matcher.session import Session
from strikelog_schemas.enums import Reason


def refill(s: Session, order: Order) -> None:
    """Display again at the back of the queue. The reserve keeps its own place."""
    level = order.level
    assert level is not None
    level.unlink(order)
    level.link(order)
    order.shown = min(order.handling.display or order.leaves, order.leaves)
    order.own_side().display(order, order.shown)
    actions.announce(s, order, Reason.REFILLED)
