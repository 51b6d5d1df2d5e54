"""Live orders and quote sides: when each arrived, and since when it has been displayed."""

from typing import Final, final

from strikelog.projectors.surveillance.quoting import Duty, Quoting
from strikelog_schemas import outputs
from strikelog_schemas.enums import Capacity, Side
from strikelog_schemas.groups import Party

NEVER: Final = 2**62 - 1


@final
class Live:
    def __init__(self, order_id: int, seq: int, time_ns: int, party: Party, buy: bool) -> None:
        self.order_id = order_id
        self.seq = seq
        self.received_ns = time_ns
        self.party = party
        self.buy = buy
        self.price = 0
        self.iso = False
        self.shown_ns = NEVER
        self.shown_seq = 0
        self.duty: Duty | None = None
        self.no_bid = False  # the offer of a quote that states no bid, which is two-sided alone
        self.counted = False

    def count(self, on_book: bool, seq: int, time_ns: int) -> None:
        """Tells its market maker's duty that it has joined or left the book."""
        duty = self.duty
        if duty is None or self.counted == on_book:
            return
        self.counted = on_book
        duty.advance(seq, time_ns)
        step = 1 if on_book else -1
        if self.buy or self.no_bid:
            duty.bids += step
        if not self.buy:
            duty.offers += step


@final
class Orders:
    def __init__(self, quoting: Quoting) -> None:
        self.live: dict[int, Live] = {}
        self._quoting = quoting
        # Kept until a later input ends one: a complex order's later legs still name it.
        self._ended: list[Live] = []
        self._ended_seq = 0

    def accepted(self, e: outputs.Accepted) -> None:
        order = self.live[e.order_id] = Live(e.order_id, e.seq, e.time, e.party, e.side is Side.BUY)
        order.price = e.price or 0
        order.iso = e.handling is not None and e.handling.iso
        if e.party.capacity is Capacity.MARKET_MAKER:
            order.duty = self._quoting.duty(e.member, e.series)

    def complex_accepted(self, e: outputs.ComplexAccepted) -> None:
        order = self.live[e.order_id] = Live(e.order_id, e.seq, e.time, e.party, e.side is Side.BUY)
        order.price = e.price or 0

    def quoted(self, e: outputs.Quoted) -> None:
        duty = self._quoting.duty(e.member, e.series)
        if e.bid_order_id is not None:
            self._quote_side(e, e.bid_order_id, True, e.bid, duty)
        offer = self._quote_side(e, e.ask_order_id, False, e.ask, duty)
        if offer.no_bid != (e.bid_order_id is None):
            counted = offer.counted
            offer.count(False, e.seq, e.time)
            offer.no_bid = not offer.no_bid
            offer.count(counted, e.seq, e.time)

    def booked(self, e: outputs.Booked) -> None:
        order = self.live.get(e.order_id)
        if order is not None and e.display_qty:
            if order.shown_ns == NEVER:
                order.shown_ns, order.shown_seq = e.time, e.seq
            order.count(True, e.seq, e.time)

    def unbooked(self, e: outputs.Unbooked) -> None:
        order = self.live.get(e.order_id)
        if order is not None:
            order.count(False, e.seq, e.time)

    def hidden(self, order_id: int) -> None:
        """It is held or routed, so that its exposure starts again."""
        order = self.live.get(order_id)
        if order is not None:
            order.shown_ns, order.shown_seq = NEVER, 0

    def replaced(self, e: outputs.Replaced, as_principal: bool) -> None:
        order = self.live[e.order_id]
        if not e.keeps_priority:
            if not as_principal or order.price != (e.price or 0):
                self.hidden(e.order_id)
            order.seq, order.received_ns, order.price = e.seq, e.time, e.price or 0

    def end(self, order_id: int, seq: int, time_ns: int) -> None:
        order = self.live.get(order_id)
        if order is None:
            return
        order.count(False, seq, time_ns)
        if seq != self._ended_seq:
            self._ended_seq = seq
            while self._ended:
                self.live.pop(self._ended.pop().order_id, None)
        self._ended.append(order)

    def _quote_side(
        self, e: outputs.Quoted, order_id: int, buy: bool, price: int, duty: Duty | None
    ) -> Live:
        side = self.live.get(order_id)
        if side is None:
            side = self.live[order_id] = Live(order_id, e.seq, e.time, e.party, buy)
            side.price, side.duty = price, duty
            if self._ended_seq == e.seq:
                # Rule 22.12(b): a new size at the old price goes on "bidding or offering".
                for index in range(max(0, len(self._ended) - 2), len(self._ended)):
                    old = self._ended[index]
                    if old.duty is duty and old.buy == buy and old.price == price:
                        side.shown_ns, side.shown_seq = old.shown_ns, old.shown_seq
        return side
