"""Match trade prevention, Rule 21.1(g). The incoming order's modifier and level decide."""

from strikelog.matcher import actions
from strikelog.matcher.book import Order
from strikelog.matcher.session import Session
from strikelog_schemas.enums import Mtp, MtpLevel, Reason


def prevents(incoming: Order, resting: Order) -> bool:
    if incoming.handling.mtp is None or resting.handling.mtp is None:
        return False
    mine, theirs = incoming.member, resting.member
    if mine is theirs:
        return True
    if incoming.handling.mtp_level is MtpLevel.MEMBER:
        return mine.firm == theirs.firm
    if incoming.handling.mtp_level is MtpLevel.SPONSORED:
        return mine.sponsored is not None and mine.sponsored == theirs.sponsored
    return False


def losses(incoming: Order, size: int, resting: Order) -> tuple[int, int]:
    """What the incoming order, with `size` left, and the resting order each lose."""
    modifier = incoming.handling.mtp
    if modifier is Mtp.NEWEST:
        return size, 0
    if modifier is Mtp.OLDEST:
        return 0, resting.leaves
    if modifier is Mtp.DECREMENT:
        if size >= resting.leaves:
            return resting.leaves, resting.leaves
        if resting.handling.mtp is Mtp.DECREMENT:
            return size, size
    return size, resting.leaves


def apply(s: Session, incoming: Order, resting: Order) -> None:
    reason = Reason(f"mtp_{incoming.handling.mtp}")
    incoming_loss, resting_loss = losses(incoming, incoming.leaves, resting)
    if incoming_loss:
        actions.cancel_part(s, incoming, incoming_loss, reason)
    if resting_loss:
        actions.cancel_part(s, resting, resting_loss, reason)
