"""One series or strategy as its outputs tell it: every live order, and the away quotes."""

from typing import Final, final

from strikelog_schemas import outputs
from strikelog_schemas.enums import QuoteCondition, Reason, SeriesState, Side, Tif
from strikelog_schemas.groups import Fill, Handling, Party
from strikelog_schemas.outputs import Output

# The tiers of Rule 21.8(a), in their order at one price.
DISPLAYED: Final = 0
UNSEEN: Final = 1
RESERVE: Final = 2


@final
class Entry:
    """A live order, or one side of a quote."""

    def __init__(
        self,
        origin: Output,
        order_id: int,
        id: str,
        member: str,
        side: Side,
        qty: int,
        limit: int | None,
        party: Party,
        handling: Handling | None,
    ) -> None:
        self.entered = origin.seq
        self.order_id = order_id
        self.id = id
        self.member = member
        self.side = side
        self.leaves = qty
        self.limit = limit
        self.party = party
        self.handling = handling
        self.seq = origin.seq  # when it came to its present place
        self.time = origin.time
        self.on_book = False
        self.waits: Reason | None = None  # why it is off the book; None in an auction
        self.price = 0
        self.display_price = 0
        self.shown = 0

    def in_front(self) -> int:
        """Its size outside the reserve. A bid below the lowest tick has some, though not shown."""
        display = None if self.handling is None else self.handling.display
        return self.shown or min(display or self.leaves, self.leaves)

    def tier(self) -> int:
        return DISPLAYED if self.shown and self.display_price == self.price else UNSEEN


@final
class Slice:
    """The part of an order that stands at one place in the queue."""

    def __init__(self, entry: Entry, qty: int, tier: int) -> None:
        self.order_id = entry.order_id
        self.id = entry.id
        self.member = entry.member
        self.party = entry.party
        self.handling = entry.handling
        self.time = entry.time
        self.qty = qty
        self.tier = tier


@final
class Best:
    """A best price, its size, and the members or exchanges that show it."""

    def __init__(self, price: int, qty: int, names: list[str]) -> None:
        self.price = price
        self.qty = qty
        self.names = names


@final
class _Level:
    def __init__(self) -> None:
        self.orders: dict[int, Entry] = {}
        self.reserves: dict[int, Entry] = {}  # a refill does not move these


@final
class Half:
    """The bids or the offers."""

    def __init__(self, sign: int) -> None:
        self.sign = sign
        self.levels: dict[int, _Level] = {}
        self.displayed: dict[int, dict[str, int]] = {}  # by price and member

    def add(self, entry: Entry, refill: bool) -> None:
        level = self.levels.get(entry.price)
        if level is None:
            level = self.levels[entry.price] = _Level()
        if refill:
            level.orders.pop(entry.order_id, None)
        elif entry.in_front() < entry.leaves:
            level.reserves[entry.order_id] = entry
        level.orders[entry.order_id] = entry
        entry.on_book = True

    def remove(self, entry: Entry) -> None:
        self.show(entry, -entry.shown)
        level = self.levels[entry.price]
        del level.orders[entry.order_id]
        if level.reserves:
            level.reserves.pop(entry.order_id, None)
        if not level.orders:
            del self.levels[entry.price]
        entry.on_book = False

    def show(self, entry: Entry, change: int) -> None:
        if change == 0:
            return
        entry.shown += change
        sizes = self.displayed.get(entry.display_price)
        if sizes is None:
            sizes = self.displayed[entry.display_price] = {}
        total = sizes.get(entry.member, 0) + change
        if total:
            sizes[entry.member] = total
        elif len(sizes) == 1:
            del self.displayed[entry.display_price]
        else:
            del sizes[entry.member]

    def best(self) -> Best | None:
        if not self.displayed:
            return None
        price = max(self.displayed) if self.sign > 0 else min(self.displayed)
        sizes = self.displayed[price]
        return Best(price, sum(sizes.values()), sorted(sizes))

    def best_ranked(self) -> int | None:
        if not self.levels:
            return None
        return max(self.levels) if self.sign > 0 else min(self.levels)

    def prices(self) -> list[int]:
        return sorted(self.levels, reverse=self.sign > 0)

    def orders_at(self, price: int) -> list[Entry]:
        entries = list(self.levels[price].orders.values())
        return [e for e in entries if e.tier() == DISPLAYED] + [
            e for e in entries if e.tier() == UNSEEN
        ]

    def queue_at(self, price: int) -> list[Slice]:
        queue = [Slice(e, e.in_front(), e.tier()) for e in self.orders_at(price)]
        for entry in self.levels[price].reserves.values():
            if entry.leaves > entry.in_front():
                queue.append(Slice(entry, entry.leaves - entry.in_front(), RESERVE))
        return queue


@final
class View:
    def __init__(self, series: str) -> None:
        self.series = series
        self.state = SeriesState.PRE_OPEN
        self.orders: dict[int, Entry] = {}
        self.bids = Half(1)
        self.asks = Half(-1)
        self.away: dict[str, outputs.AwayQuoted] = {}

    def half(self, side: Side) -> Half:
        return self.bids if side is Side.BUY else self.asks

    def apply_all(self, events: list[Output]) -> None:
        for event in events:
            self.apply(event)

    def apply(self, e: Output) -> None:
        if isinstance(e, outputs.Booked):
            self._book(e)
        elif isinstance(e, outputs.Accepted):  # noqa: SIM114 (mypyc: one class, direct reads)
            self.orders[e.order_id] = Entry(
                e, e.order_id, e.id, e.member, e.side, e.qty, e.price, e.party, e.handling
            )
        elif isinstance(e, outputs.ComplexAccepted):
            self.orders[e.order_id] = Entry(
                e, e.order_id, e.id, e.member, e.side, e.qty, e.price, e.party, e.handling
            )
        elif isinstance(e, outputs.Cancelled):
            self._reduce(e.order_id, e.leaves, e.display_qty)
        elif isinstance(e, outputs.Unbooked):
            self._lift(self.orders[e.order_id], e, None)
            if e.reason is Reason.QUOTE_REPLACED:
                del self.orders[e.order_id]
        elif isinstance(e, outputs.Quoted):
            if e.bid_order_id is not None:
                self._quote(e, e.bid_order_id, Side.BUY, e.bid, e.bid_qty)
            self._quote(e, e.ask_order_id, Side.SELL, e.ask, e.ask_qty)
        elif isinstance(e, outputs.AwayQuoted):
            self.away[e.venue] = e
        elif isinstance(e, (outputs.Trade, outputs.ComplexTrade)):
            self._fill(e.buy_fill)
            self._fill(e.sell_fill)
        else:
            self._apply_rarer(e)

    def _apply_rarer(self, e: Output) -> None:
        if isinstance(e, (outputs.Resized, outputs.Legged)):
            self._reduce(e.order_id, e.leaves, e.display_qty)
        elif isinstance(e, outputs.Replaced):
            entry = self.orders[e.order_id]
            entry.id, entry.limit, entry.leaves = e.id, e.price, e.leaves
        elif isinstance(e, (outputs.Held, outputs.Routed)):
            self._lift(self.orders[e.order_id], e, e.reason)
        elif isinstance(e, (outputs.Released, outputs.AuctionStarted)):
            self._lift(self.orders[e.order_id], e, None)
        elif isinstance(e, outputs.RouteReturned):
            self._reduce(e.order_id, e.leaves, 0)
        elif isinstance(e, outputs.StateChanged):
            self.state = e.state

    def _quote(self, e: outputs.Quoted, order_id: int, side: Side, price: int, qty: int) -> None:
        kept = self.orders.get(order_id)
        if kept is None:
            self.orders[order_id] = Entry(
                e, order_id, e.id, e.member, side, qty, price, e.party, e.handling
            )
        else:
            kept.id, kept.party, kept.handling, kept.entered = e.id, e.party, e.handling, e.seq

    def _book(self, e: outputs.Booked) -> None:
        entry, half = self.orders[e.order_id], self.half(e.side)
        half.show(entry, -entry.shown)
        entry.leaves, entry.price, entry.display_price = e.qty, e.price, e.display_price
        entry.seq, entry.time, entry.waits = e.seq, e.time, None
        half.show(entry, e.display_qty)
        half.add(entry, e.reason is Reason.REFILLED)

    def _lift(self, entry: Entry, e: Output, waits: Reason | None) -> None:
        if entry.on_book:
            self.half(entry.side).remove(entry)
        entry.seq, entry.time, entry.waits = e.seq, e.time, waits

    def _fill(self, fill: Fill) -> None:
        if fill.order_id in self.orders:  # a leg's complex order is in its strategy's view
            self._reduce(fill.order_id, fill.leaves, fill.display_qty)

    def _reduce(self, order_id: int, leaves: int, display_qty: int) -> None:
        entry = self.orders[order_id]
        entry.leaves = leaves
        if leaves:
            self.half(entry.side).show(entry, -display_qty)
            return
        if entry.on_book:
            self.half(entry.side).remove(entry)
        del self.orders[order_id]

    def best_away(self, side: Side, bypassed: set[str]) -> Best | None:
        """Among the protected quotes: those that are firm, and not under self-help."""
        best: Best | None = None
        sign = self.half(side).sign
        for venue in sorted(self.away):
            quote = self.away[venue]
            price, qty = (quote.bid, quote.bid_qty) if sign > 0 else (quote.ask, quote.ask_qty)
            if price is None or quote.condition is not QuoteCondition.FIRM or venue in bypassed:
                continue
            if best is None or sign * price > sign * best.price:
                best = Best(price, qty, [venue])
            elif price == best.price:
                best.qty += qty
                best.names.append(venue)
        return best

    def summary(self) -> list[Output]:
        """The fewest outputs that bring a new view to this one."""
        made: list[Output] = [outputs.StateChanged(0, 0, self.series, self.state, None)]
        made.extend(self.away.values())
        # fmt: off
        for e in self.orders.values():
            made.append(outputs.Accepted(
                e.entered, e.time, e.order_id, e.id, e.member, "", e.side, "", e.leaves, e.limit,
                Tif.DAY, e.party, e.handling,
            ))
            if e.waits is not None:
                made.append(outputs.Held(e.seq, e.time, e.order_id, "", "", "", e.side, 0, e.waits))
        # fmt: on
        for level in [*self.bids.levels.values(), *self.asks.levels.values()]:
            made += [_booked(e, Reason.POSTED) for e in level.reserves.values()]
            made += [_booked(e, Reason.REFILLED) for e in level.orders.values()]
        return made


def _booked(e: Entry, reason: Reason) -> Output:
    return outputs.Booked(
        e.seq, e.time, e.order_id, "", "", "", e.side, e.leaves, e.price, e.display_price, e.shown,
        reason,
    )  # fmt: skip
