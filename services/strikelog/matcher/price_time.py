"""The plain path, Rule 21.8(a): best price first, then first in.

It serves a limit order with no special instructions on a book where none has been used, and where
no other exchange quotes. Anything else goes through `incoming`, which gives the same result here.
"""

from strikelog.matcher.actions import cancel, post
from strikelog.matcher.book import Order
from strikelog.matcher.execution import execute
from strikelog.matcher.series import Series
from strikelog.matcher.session import Session
from strikelog_schemas.enums import Reason, Tif


def enter(s: Session, series: Series, order: Order) -> None:
    other_side = order.other_side()
    while order.leaves and other_side.is_within(order.limit):
        level = other_side.levels[-1]
        resting = level.first
        assert resting is not None
        # Rule 21.8(b): any price improvement goes to the order that removes.
        execute(s, series, order, resting, min(order.leaves, resting.leaves), level.price)
    if order.leaves == 0:
        return
    if order.tif is Tif.IOC:
        cancel(s, order, Reason.IOC_UNFILLED)
    else:
        post(s, order, order.limit, order.limit, Reason.POSTED)
