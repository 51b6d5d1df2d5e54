"""Follows orders through their series' outputs, keeping the market at each of their steps."""

from typing import Final, final

from strikelog.timeline.view import DISPLAYED, Best, Entry, Slice, View
from strikelog_schemas import outputs
from strikelog_schemas.enums import Mtp, Reason, Side
from strikelog_schemas.groups import Fill
from strikelog_schemas.outputs import Output

MOST_MISSES: Final = 5  # that are kept; the rest are counted
MOST_AHEAD: Final = 5  # that are named; the same
# A queue is counted at each booking, but only so often for an order that is repriced all day.
_MOST_QUEUES: Final = 200


@final
class Market:
    """Our displayed prices and the protected away quotes at one moment."""

    def __init__(self, view: View, venues: list[outputs.VenueUpdated], seq: int) -> None:
        helped = {e.venue: e.self_help for e in venues if e.seq <= seq}
        bypassed = {venue for venue, self_help in helped.items() if self_help}
        self.state = view.state
        self.bid = view.bids.best()
        self.ask = view.asks.best()
        self.ranked_bid = view.bids.best_ranked()
        self.ranked_ask = view.asks.best_ranked()
        self.away_bid: Best | None = view.best_away(Side.BUY, bypassed)
        self.away_ask: Best | None = view.best_away(Side.SELL, bypassed)
        self.quotes = dict(view.away)


@final
class Ahead:
    """What stands before an order on its own side."""

    def __init__(self, view: View, entry: Entry) -> None:
        half = view.half(entry.side)
        self.better_qty = 0
        for price, level in half.levels.items():
            if half.sign * price > half.sign * entry.price:
                self.better_qty += sum([each.leaves for each in level.orders.values()])
        level_mates: list[Slice] = []
        for part in half.queue_at(entry.price):
            if part.order_id == entry.order_id:
                break
            level_mates.append(part)
        self.first = level_mates[:MOST_AHEAD]
        self.count = len(level_mates)
        self.qty = sum([part.qty for part in level_mates])


@final
class Moment:
    """An output, with the market and the order as they were just before it."""

    def __init__(self, output: Output, market: Market, entry: Entry | None, own: bool) -> None:
        self.output = output
        self.market = market
        self.own = own  # otherwise a trade that the order had no part in
        self.side = None if entry is None else entry.side
        self.limit = None if entry is None else entry.limit
        self.price = entry.price if entry is not None and entry.on_book else None
        self.waits = None if entry is None else entry.waits
        self.handling = None if entry is None else entry.handling
        self.displayed = entry is not None and entry.tier() == DISPLAYED
        self.ahead: Ahead | None = None
        self.facing: list[tuple[int, int]] = []  # prices and sizes, if it needed a least size
        self.marked: list[Slice] = []  # the orders that it may have met in a prevented match
        self.met: list[int] = []  # the inputs that brought a trade's two orders to their places


@final
class Life:
    """One order, or the two sides of one quote, from the input at `seq` until nothing is left."""

    def __init__(
        self, view: View, venues: list[outputs.VenueUpdated], seq: int, order_id: int
    ) -> None:
        self.view = view
        self._venues = venues
        self._seq = seq
        self._order_id = order_id
        self.order_ids: set[int] = set()  # of what is still live
        self.moments: list[Moment] = []
        self.misses = 0
        self.nearest: dict[Side, int] = {}  # the best price booked against it while it rested
        self._queues = 0

    def follow(self, batch: list[Output]) -> bool:
        """False once it has ended."""
        view, ids = self.view, self.order_ids
        for e in batch:
            if not self.moments:
                self._look_for_start(e)
            elif isinstance(e, (outputs.Trade, outputs.ComplexTrade)):
                self._trade(e, e.buy_fill, e.sell_fill, e.price)
            elif isinstance(e, outputs.Booked):
                self._booking(e)
            elif isinstance(e, outputs.Quoted):
                self._quote(e)
            elif isinstance(e, outputs.SaleReported):
                self._miss(e, e.price)
            elif isinstance(e, outputs.StateChanged):
                self._keep(e, view.orders.get(min(ids)), True)
            else:
                order_id = _order_id(e)
                if order_id in ids:
                    self._step(e, order_id)
                else:
                    view.apply(e)
            if self.moments and not ids:
                return False
        return True

    def _look_for_start(self, e: Output) -> None:
        if e.seq == self._seq:
            if isinstance(e, outputs.Quoted) and e.ask_order_id == self._order_id:
                self.order_ids.update([e.ask_order_id, e.bid_order_id or e.ask_order_id])
            elif _order_id(e) == self._order_id and isinstance(
                e, (outputs.Accepted, outputs.ComplexAccepted)
            ):
                self.order_ids.add(self._order_id)
        if self.order_ids:
            self._keep(e, None, True)
        else:
            self.view.apply(e)

    def _keep(self, e: Output, entry: Entry | None, own: bool) -> Moment:
        moment = Moment(e, Market(self.view, self._venues, e.seq), entry, own)
        self.moments.append(moment)
        self.view.apply(e)
        return moment

    def _step(self, e: Output, order_id: int) -> Moment:
        moment = self._keep(e, self.view.orders[order_id], True)
        if isinstance(e, outputs.Cancelled):
            facing = Side.SELL if e.side is Side.BUY else Side.BUY
            if e.reason is Reason.FOK_UNFILLED or e.reason is Reason.MIN_QTY_UNFILLED:
                for price, level in self.view.half(facing).levels.items():
                    moment.facing.append((price, sum([o.leaves for o in level.orders.values()])))
            elif e.reason is Reason.MTP_NEWEST or e.reason is Reason.MTP_OLDEST:
                opening = moment.waits is not None
                moment.marked = _marked(self.view, facing, e.reason is Reason.MTP_OLDEST, opening)
        self.order_ids.intersection_update([i for i in self.order_ids if i in self.view.orders])
        return moment

    def _booking(self, e: outputs.Booked) -> None:
        if e.order_id not in self.order_ids:
            self.view.apply(e)
            self._note_price(e.side, e.price)
            return
        moment = self._step(e, e.order_id)
        self._queues += 1
        if self._queues <= _MOST_QUEUES:
            moment.ahead = Ahead(self.view, self.view.orders[e.order_id])
        facing = Side.SELL if e.side is Side.BUY else Side.BUY
        best = self.view.half(facing).best_ranked()
        if best is not None:
            self._note_price(facing, best)

    def _note_price(self, side: Side, price: int) -> None:
        sign, known = self.view.half(side).sign, self.nearest.get(side)
        if known is None or sign * price > sign * known:
            self.nearest[side] = price

    def _quote(self, e: outputs.Quoted) -> None:
        if e.ask_order_id in self.order_ids or (e.bid_order_id or 0) in self.order_ids:
            self._keep(e, None, True)
            self.order_ids.clear()
        else:
            self.view.apply(e)

    def _trade(self, e: Output, buy: Fill, sell: Fill, price: int) -> None:
        if buy.order_id not in self.order_ids and sell.order_id not in self.order_ids:
            self._miss(e, price)
            return
        entries = [self.view.orders.get(buy.order_id), self.view.orders.get(sell.order_id)]
        met = [seq for each in entries if each is not None for seq in (each.entered, each.seq)]
        self._step(e, buy.order_id if buy.order_id in self.order_ids else sell.order_id).met = met

    def _miss(self, e: Output, price: int) -> None:
        """A trade at a price that the order would have taken."""
        entry: Entry | None = None
        for order_id in self.order_ids:
            each = self.view.orders[order_id]
            sign = self.view.half(each.side).sign
            is_stop = each.handling is not None and each.handling.stop is not None
            willing = each.limit is None or sign * each.limit >= sign * price
            if willing and (each.on_book or not is_stop):
                entry = each
        if entry is not None:
            self.misses += 1
        if entry is not None and self.misses <= MOST_MISSES:
            self._keep(e, entry, False)
        else:
            self.view.apply(e)


def _marked(view: View, side: Side, incoming: bool, opening: bool) -> list[Slice]:
    """That side's orders with a prevention modifier, in the order in which a match meets them."""
    sign, ranks = view.half(side).sign, []
    for e in view.orders.values():
        mtp = None if e.handling is None else e.handling.mtp
        if e.side is not side or mtp is None or (incoming and mtp is not Mtp.OLDEST):
            continue
        queued = opening and e.waits is not Reason.AWAITING_STOP
        if e.waits is None or queued:
            price = e.price if e.on_book else e.limit
            rank = [int(incoming and e.on_book), int(price is not None), -sign * (price or 0)]
            ranks.append([*rank, e.tier(), e.seq, e.order_id])
    entries = [view.orders[each[-1]] for each in sorted(ranks)]
    return [Slice(entry, entry.leaves, entry.tier()) for entry in entries]


def _order_id(e: Output) -> int:
    if isinstance(e, outputs.Cancelled):  # noqa: SIM114 (mypyc: one class, direct reads)
        return e.order_id
    elif isinstance(e, outputs.Accepted):  # noqa: SIM114
        return e.order_id
    elif isinstance(e, outputs.Unbooked):
        return e.order_id
    elif isinstance(e, outputs.AwayQuoted):
        return 0
    return int(getattr(e, "order_id", 0))
