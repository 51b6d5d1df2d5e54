"""Every change to a live order, each with the output that records it."""

from collections import OrderedDict

from sortedcontainers import SortedDict

from strikelog.matcher.book import NO_HANDLING, Member, Order, Place, by_order_id
from strikelog.matcher.session import Session
from strikelog_schemas import outputs
from strikelog_schemas.enums import Reason, Reroute
from strikelog_schemas.groups import Fill

# fmt: off


def post(s: Session, order: Order, price: int, display_price: int, reason: Reason) -> None:
    """Put an order in hand on the book, with a new time stamp."""
    ladder = order.own_side()
    order.price, order.display_price = price, display_price
    order.shown = order.leaves
    order.place = Place.BOOK
    handling = order.handling
    if handling is not NO_HANDLING:
        if handling.display is not None:
            order.shown = min(handling.display, order.leaves)
        if handling.discretion:
            ladder.discretionary[order.order_id] = order
            ladder.reach = max(ladder.reach, order.sign * order.limit + handling.discretion)
        if handling.reroute is not Reroute.NONE:
            ladder.reroutable[order.order_id] = order
    ladder.add(order)
    announce(s, order, reason)


def announce(s: Session, order: Order, reason: Reason) -> None:
    """Stamp and report an order that has just joined the back of its level."""
    order.stamp = s.next_stamp()
    s.touch(order.book)
    s.emit(outputs.Booked(
        s.seq, s.time_ns, order.order_id, order.client_id, order.member.name, order.book.symbol,
        order.side, order.leaves, order.price, order.display_price,
        0 if order.dark else order.shown, reason,
    ))


def unbook(s: Session, order: Order, reason: Reason) -> None:
    """Take an order in hand, from wherever it is."""
    s.emit(outputs.Unbooked(
        s.seq, s.time_ns, order.order_id, order.client_id, order.member.name, order.book.symbol,
        order.side, _display_price(order), 0 if order.dark else order.shown, reason,
    ))
    pick_up(s, order)


def hold(s: Session, order: Order, place: Place, reason: Reason) -> None:
    """Make an order in hand wait off the book."""
    order.place = place
    if place is Place.QUEUE:
        order.book.queue[order.order_id] = order
    elif place is Place.STOPS:
        ladder = order.own_side()
        if ladder.stops is None:
            ladder.stops = SortedDict()
        ladder.stops[_stop_key(order)] = order
    s.emit(outputs.Held(
        s.seq, s.time_ns, order.order_id, order.client_id, order.member.name, order.book.symbol,
        order.side, order.leaves, reason,
    ))


def release(s: Session, order: Order, reason: Reason) -> None:
    """End a stop's or a WAIT order's hold."""
    pick_up(s, order)
    s.emit(outputs.Released(
        s.seq, s.time_ns, order.order_id, order.client_id, order.member.name, order.book.symbol,
        order.side, order.leaves, reason,
    ))


def make_ready(s: Session, order: Order) -> None:
    """Line an order up for the settle step, which processes one at a time."""
    book = order.book
    pick_up(s, order)
    if book.ready is None:
        book.ready = OrderedDict()
    book.ready[order.order_id] = order
    order.place = Place.READY
    s.insist_on(book)


def cancel(s: Session, order: Order, reason: Reason) -> None:
    """Cancel all that is left. An order that is away is cancelled when it comes back."""
    journey = order.journey
    if journey is None or order.place is not Place.AWAY:
        cancel_part(s, order, order.leaves, reason)
    elif journey.cancel_reason is None:
        journey.cancel_reason = reason
        s.emit(outputs.CancelPending(
            s.seq, s.time_ns, order.order_id, order.client_id, order.member.name,
            order.book.symbol, order.side, reason,
        ))


def cancel_part(s: Session, order: Order, qty: int, reason: Reason) -> None:
    display_price = _display_price(order)
    display_qty = _shrink(s, order, qty)
    s.emit(outputs.Cancelled(
        s.seq, s.time_ns, order.order_id, order.client_id, order.member.name, order.book.symbol,
        order.side, qty, order.leaves, display_price, display_qty, reason,
    ))


def resize(s: Session, order: Order, leaves: int) -> None:
    """Leave an order its place, with no more size than it had."""
    display_qty = _shrink(s, order, order.leaves - leaves)
    s.emit(outputs.Resized(
        s.seq, s.time_ns, order.order_id, order.client_id, order.member.name, order.book.symbol,
        order.side, leaves, _display_price(order), display_qty,
    ))


# fmt: on


def fill(s: Session, order: Order, qty: int) -> Fill:
    """Take traded contracts off an order, its shown size first."""
    display_price = _display_price(order)
    display_qty = _reduce(s, order, qty, min(qty, order.shown))
    return Fill(order.order_id, order.leaves, display_price, display_qty, order.party)


def _shrink(s: Session, order: Order, qty: int) -> int:
    """Take untraded contracts off an order, its reserve first."""
    order.qty -= qty
    return _reduce(s, order, qty, max(0, order.shown - (order.leaves - qty)))


def _reduce(s: Session, order: Order, qty: int, shown_qty: int) -> int:
    order.leaves -= qty
    if order.leaves == 0:
        retire(s, order)
    elif shown_qty:
        order.own_side().display(order, -shown_qty)
        order.shown -= shown_qty
        if order.shown == 0:
            order.book.refills.append(order)
        s.touch(order.book)
    return 0 if order.dark else shown_qty


def retire(s: Session, order: Order) -> None:
    """Forget an order that has ended."""
    pick_up(s, order)
    order.leaves = 0
    if order.expiry is not None:
        s.timers.clear(order.expiry)
        order.expiry = None
    member, twin = order.member, order.twin
    if twin is not None:
        order.twin = twin.twin = None
        member.orders[order.client_id] = member.quotes[order.book.symbol] = twin
        return
    del member.orders[order.client_id]
    if order.is_quote:
        del member.quotes[order.book.symbol]


def pick_up(s: Session, order: Order) -> None:
    """Take an order out of its place and every side list, with no output."""
    book, place = order.book, order.place
    if place is Place.BOOK:
        ladder = order.own_side()
        ladder.remove(order)
        if order.sign > 0 and not order.dark:
            ladder.departures.note(order.member.name, s.time_ns)
        order.shown = 0
        if book.special:
            ladder.slid.pop(order.order_id, None)
            if order.handling is not NO_HANDLING:
                ladder.discretionary.pop(order.order_id, None)
                ladder.reroutable.pop(order.order_id, None)
            s.touch(book)
    elif place is Place.QUEUE:
        del book.queue[order.order_id]
        s.touch(book)
    elif place is Place.READY:
        assert book.ready is not None
        del book.ready[order.order_id]
    elif place is Place.STOPS:
        stops = order.own_side().stops
        assert stops is not None
        del stops[_stop_key(order)]
    elif place is Place.WAITING or place is Place.AUCTION:
        s.timers.clear(order.timer)
        order.timer = None
        s.touch(book)
    order.place = Place.IN_HAND


def live_orders(members: list[Member]) -> list[Order]:
    """These members' orders and quote sides, in the order that they were accepted."""
    orders = []
    for member in members:
        for order in member.orders.values():
            orders.append(order)
            if order.twin is not None:
                orders.append(order.twin)
    return sorted(orders, key=by_order_id)


def cancel_all(s: Session, member: Member, root: str | None, reason: Reason) -> int:
    """Cancel a member's interest in one class, or in all. Returns how many orders that was."""
    orders = [o for o in live_orders([member]) if root is None or o.book.root == root]
    for order in orders:
        cancel(s, order, reason)
    return len(orders)


def _display_price(order: Order) -> int:
    return order.display_price if order.place is Place.BOOK else 0


def _stop_key(order: Order) -> tuple[int, int]:
    """Sorts the stops that a price elects to the front."""
    return order.sign * (order.handling.stop or 0), order.entered
