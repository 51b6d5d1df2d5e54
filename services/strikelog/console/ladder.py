"""A series' depth, price by price: our queue beside the other exchanges' quotes."""

from typing import Final, NamedTuple

from strikelog.console import links
from strikelog.console.links import Text
from strikelog.timeline.view import RESERVE, UNSEEN, Entry, Half, View
from strikelog.values.prices import format_price
from strikelog_schemas.enums import QuoteCondition

MOST_LEVELS: Final = 10  # on each side
MOST_QUEUED: Final = 5  # that are named at a price
MOST_WAITING: Final = 20
_TIERS: Final = {UNSEEN: " hidden", RESERVE: " reserve"}


class Rung(NamedTuple):
    """One side of one price. An order is in the queue where it is ranked, not where it shows."""

    displayed: int
    queue: list[Text]
    away: list[str]


class Level(NamedTuple):
    price: str
    bid: Rung
    ask: Rung


class Waiting(NamedTuple):
    order: Text
    side: str
    qty: int
    limit: str
    why: str


class Ladder:
    def __init__(self, view: View, at: str | None) -> None:
        self._view = view
        self._at = at
        prices = {p for e in view.away.values() for p in (e.bid, e.ask) if p is not None}
        own: set[int] = set()
        for half in (view.bids, view.asks):
            every = sorted({*half.levels, *half.displayed}, reverse=half.sign > 0)
            prices.update(every[:MOST_LEVELS])
            own.update(every)
        self.deeper = len(own - prices)
        self.levels = [
            Level(format_price(price), self._rung(view.bids, price), self._rung(view.asks, price))
            for price in sorted(prices, reverse=True)
        ]
        self.largest = max((r.displayed for v in self.levels for r in (v.bid, v.ask)), default=0)
        off_book = [entry for entry in view.orders.values() if not entry.on_book]
        off_book.sort(key=lambda entry: entry.seq)
        self.waiting = [self._waiting(entry) for entry in off_book[:MOST_WAITING]]
        self.more_waiting = len(off_book) - len(self.waiting)

    def _rung(self, half: Half, price: int) -> Rung:
        parts = half.queue_at(price) if price in half.levels else []
        queue = [
            Text(
                f"{part.member} {part.id} ({part.qty}{_TIERS.get(part.tier, '')})",
                links.order(part.member, part.id, self._at),
                "unseen" if part.tier in _TIERS else "",
            )
            for part in parts[:MOST_QUEUED]
        ]
        if len(parts) > len(queue):
            queue.append(Text(f"and {len(parts) - len(queue)} more"))
        away = []
        for venue, e in sorted(self._view.away.items()):
            quoted, qty = (e.bid, e.bid_qty) if half.sign > 0 else (e.ask, e.ask_qty)
            if quoted == price:
                condition = "" if e.condition is QuoteCondition.FIRM else f" {e.condition}"
                away.append(f"{venue} ({qty}{condition})")
        return Rung(sum(half.displayed.get(price, {}).values()), queue, away)

    def _waiting(self, e: Entry) -> Waiting:
        why = str(e.waits or "being matched, or in an auction").replace("_", " ")
        if e.handling is not None and e.handling.stop is not None:
            why += f" (stop {format_price(e.handling.stop)})"
        order = Text(f"{e.member} {e.id}", links.order(e.member, e.id, self._at))
        limit = "market" if e.limit is None else format_price(e.limit)
        return Waiting(order, str(e.side), e.leaves, limit, why)
