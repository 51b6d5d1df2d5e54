"""The displayed orders of one feed, and how live orders are marked."""

from strikelog.projectors.feeds.display import (
    ANONYMOUS,
    UNMARKED,
    Display,
    Execution,
    Marks,
    Shown,
)
from strikelog_schemas import outputs
from strikelog_schemas.enums import Capacity, Reason, Side
from strikelog_schemas.groups import Handling, Party


def side_code(side: Side) -> bytes:
    return b"B" if side is Side.BUY else b"S"


def _participant(member: str) -> bytes:
    """An id cut to fit could name another member, so one that does not fit is left out."""
    return member.encode().ljust(4) if member.isascii() and len(member) <= 4 else ANONYMOUS


class Orders:
    def __init__(self, display: Display) -> None:
        self._display = display
        self._shown: dict[int, Shown] = {}
        self._marks: dict[int, Marks] = {}
        # An order just unbooked. If its return is the next thing to show, the two are one move.
        self._lifted: tuple[int, Shown] | None = None
        self.sweeping: set[int] = set()  # the live Intermarket Sweep Orders
        self.is_anonymous = False

    def enter(self, order_id: int, member: str, party: Party, handling: Handling | None) -> None:
        """Rules 21.1(c) and 21.15(c)(2)."""
        attributed = handling is not None and handling.attributable
        is_customer = party.capacity is Capacity.CUSTOMER
        if (attributed or is_customer) and not self.is_anonymous:
            participant = _participant(member) if attributed else ANONYMOUS
            self._marks[order_id] = Marks(is_customer, participant)
        if handling is not None and handling.iso:
            self.sweeping.add(order_id)

    def marks(self, order_id: int) -> Marks:
        return self._marks.get(order_id, UNMARKED)

    def note_leaves(self, order_id: int, leaves: int) -> None:
        if leaves == 0:
            self._marks.pop(order_id, None)
            self.sweeping.discard(order_id)

    def book(self, e: outputs.Booked, symbol: bytes) -> None:
        if e.display_qty == 0:
            return
        marks = self.marks(e.order_id)
        order = Shown(symbol, side_code(e.side), e.display_price, e.display_qty, marks)
        self._shown[e.order_id] = order
        if self._lifted is not None and self._lifted[0] == e.order_id:
            self._display.move(self._lifted[1], order)
            self._lifted = None
        else:
            self.settle()
            self._display.add(order)

    def unbook(self, e: outputs.Unbooked) -> None:
        if e.display_qty:
            self.settle()
            self._lifted = e.order_id, self._shown.pop(e.order_id)
        if e.reason is Reason.QUOTE_REPLACED:
            self.note_leaves(e.order_id, 0)

    def reduce(self, order_id: int, shown_qty: int) -> None:
        if shown_qty:
            self._display.reduce(self._take(order_id, shown_qty), shown_qty)

    def execute(self, execution: Execution, parts: list[tuple[int, int]]) -> None:
        """`parts` are each order's id and the displayed size that traded, the remover's last.

        Volume is counted once: if both orders were displayed, the second is only reduced.
        """
        shown = [part for part in parts if part[1]]
        if shown:
            self._display.execute(execution, self._take(*shown[0]), shown[0][1])
        else:
            self.settle()
            self._display.execute_hidden(execution)
        for order_id, shown_qty in shown[1:]:
            self.reduce(order_id, shown_qty)

    def settle(self) -> None:
        """Delete the order that was unbooked and has not come back."""
        if self._lifted is not None:
            order, self._lifted = self._lifted[1], None
            qty, order.qty = order.qty, 0
            self._display.reduce(order, qty)

    def _take(self, order_id: int, qty: int) -> Shown:
        self.settle()
        order = self._shown[order_id]
        order.qty -= qty
        if order.qty == 0:
            del self._shown[order_id]
        return order
