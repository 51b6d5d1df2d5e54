"""Every live order of a series at one moment, as the matcher held them."""

from decimal import Decimal
from typing import NamedTuple

from strikelog.timeline.view import Entry, View
from strikelog.values.prices import to_decimal
from strikelog.values.times import format_time


class QueuedOrder(NamedTuple):
    """`price` is where it is ranked or, off the book, its limit. `hidden` is the rest of `qty`."""

    side: str
    place: str
    price: Decimal | None
    qty: int
    display_price: Decimal | None
    displayed: int
    hidden: int
    member: str
    id: str
    order_id: int
    capacity: str | None
    discretion: Decimal | None
    stop: Decimal | None
    since: str


def queue(view: View) -> list[QueuedOrder]:
    """The bids in priority, then the offers, then the orders that wait off the book."""
    halves = (view.bids, view.asks)
    entries = [e for half in halves for price in half.prices() for e in half.orders_at(price)]
    waiting = [entry for entry in view.orders.values() if not entry.on_book]
    return [_row(entry) for entry in entries + sorted(waiting, key=lambda entry: entry.seq)]


def _row(e: Entry) -> QueuedOrder:
    def dollars(price: int | None) -> Decimal | None:
        return None if price is None else to_decimal(price)

    return QueuedOrder(
        str(e.side),
        "book" if e.on_book else str(e.waits or "auction"),
        dollars(e.price if e.on_book else e.limit),
        e.leaves,
        dollars(e.display_price if e.shown else None),
        e.shown,
        e.leaves - e.shown,
        e.member,
        e.id,
        e.order_id,
        e.party.capacity and str(e.party.capacity),
        dollars(None if e.handling is None else e.handling.discretion),
        dollars(None if e.handling is None else e.handling.stop),
        format_time(e.time),
    )
