"""A model that knows only the outputs, and holds the matcher to the rules that never bend."""

from collections import Counter, defaultdict
from dataclasses import dataclass

from strikelog.matcher.book import Place, chain
from strikelog.values.strategies import is_strategy
from strikelog.values.times import SECOND
from strikelog_schemas.enums import Exemption, QuoteCondition, Reason, SeriesState, Side, Tif
from strikelog_schemas.groups import Handling

SIGN = {Side.BUY: 1, Side.SELL: -1}


@dataclass
class Live:
    side: Side
    leaves: int
    limit: int | None
    tif: Tif
    handling: Handling
    filled: int = 0
    displayed_at: int | None = None
    series: str = ""


class Auditor:
    def __init__(self):
        self.orders = {}
        self.displayed = defaultdict(Counter)
        self.away = defaultdict(dict)
        self.earlier = defaultdict(list)
        self.self_help = set()
        self.halts = set()
        self.states = {}
        self.rules = None
        self.time = 0
        self.trade_id = 0
        self.was_crossed = {}
        self.seen = Counter()

    def audit(self, caused):
        self.was_crossed = {}
        for output in caused:
            assert output.time >= self.time
            self.time = output.time
            self.seen.update([output.TYPE, getattr(output, "reason", None)])
            getattr(self, f"on_{output.TYPE}", lambda _: None)(output)
        self.orders = {order_id: o for order_id, o in self.orders.items() if o.leaves}
        for series in (symbol for symbol in self.states if not is_strategy(symbol)):
            bid, ask = self.best(series, Side.BUY), self.best(series, Side.SELL)
            assert bid is None or ask is None or bid < ask, "the displayed book is locked"

    def best(self, series, side):
        prices = [price for price, qty in self.displayed[series, side].items() if qty]
        return (max if side is Side.BUY else min)(prices, default=None)

    def protected(self, series):
        quotes = self.away[series].values()
        firm = [q for q in quotes if q.condition is QuoteCondition.FIRM]
        return [q for q in firm if q.venue not in self.self_help]

    def is_crossed(self, series):
        bids = [q.bid for q in self.protected(series)] + [self.best(series, Side.BUY)]
        asks = [q.ask for q in self.protected(series)] + [self.best(series, Side.SELL)]
        return any(bid and ask and bid > ask for bid in bids for ask in asks)

    def take_off(self, series, side, change):
        if change.display_qty:
            self.was_crossed[series] = self.was_crossed.get(series) or self.is_crossed(series)
            levels = self.displayed[series, side]
            levels[change.display_price] -= change.display_qty
            assert levels[change.display_price] >= 0
            if levels[change.display_price] == 0:
                del levels[change.display_price]

    def on_day_started(self, output):
        self.rules = output.settings

    def on_state_changed(self, output):
        self.states[output.series] = output.state

    def on_halted(self, output):
        self.halts.add((output.class_, output.series))

    def on_resumed(self, output):
        self.halts.remove((output.class_, output.series))

    def on_venue_updated(self, output):
        (self.self_help.add if output.self_help else self.self_help.discard)(output.venue)

    def on_away_quoted(self, output):
        if old := self.away[output.series].get(output.venue):
            self.earlier[output.series, output.venue].append((output.time, old))
        self.away[output.series][output.venue] = output

    def on_accepted(self, output):
        handling = output.handling or Handling()
        assert output.order_id not in self.orders
        live = Live(output.side, output.qty, output.price, output.tif, handling)
        self.orders[output.order_id] = live

    def on_quoted(self, output):
        bid = output.bid_order_id, Live(Side.BUY, output.bid_qty, output.bid, Tif.DAY, Handling())
        ask = output.ask_order_id, Live(Side.SELL, output.ask_qty, output.ask, Tif.DAY, Handling())
        for order_id, live in (bid, ask):
            if order_id is not None:
                assert self.orders.setdefault(order_id, live).limit == live.limit

    def on_replaced(self, output):
        order = self.orders[output.order_id]
        assert output.leaves == output.qty - order.filled
        order.leaves, order.limit = output.leaves, output.price

    def on_resized(self, output):
        assert output.leaves <= self.orders[output.order_id].leaves
        self.orders[output.order_id].leaves = output.leaves
        self.take_off(output.series, output.side, output)

    def on_unbooked(self, output):
        self.take_off(output.series, output.side, output)
        order = self.orders[output.order_id]
        if output.reason is Reason.QUOTE_REPLACED:
            order.leaves = 0
        if output.reason is not Reason.RERANKED and output.reason is not Reason.UNSLID:
            order.displayed_at = None

    def on_cancelled(self, output):
        order = self.orders[output.order_id]
        assert order.tif is not Tif.FOK or order.filled == 0, "a FOK order was part filled"
        if output.reason is Reason.IOC_UNFILLED and order.handling.route == "none":
            assert order.filled == 0 or order.filled >= (order.handling.min_qty or 0)
        order.leaves -= output.qty
        assert output.qty > 0
        assert order.leaves == output.leaves >= 0
        self.take_off(output.series, output.side, output)

    def on_route_returned(self, output):
        self.fill(self.orders[output.order_id], output.filled, output.price, output.leaves)

    def on_routed(self, output):
        order = self.orders[output.order_id]
        assert 0 < output.qty <= order.leaves
        assert order.limit is None or SIGN[order.side] * (order.limit - output.price) >= 0

    def on_booked(self, output):
        order, sign = self.orders[output.order_id], SIGN[output.side]
        assert self.states[output.series] is SeriesState.OPEN
        assert order.tif not in (Tif.IOC, Tif.FOK, Tif.OPG)
        assert output.qty == order.leaves
        rests_unpriced = order.limit is None and is_strategy(output.series)
        assert rests_unpriced or sign * order.limit >= sign * output.price
        assert sign * output.price >= sign * output.display_price
        if output.display_price != order.displayed_at or output.reason is Reason.REFILLED:
            for quote in self.protected(output.series):
                facing = quote.ask if sign > 0 else quote.bid
                assert facing is None or sign * output.display_price < sign * facing, (
                    "moved to lock"
                )
        order.displayed_at = output.display_price
        if output.display_qty:
            self.displayed[output.series, output.side][output.display_price] += output.display_qty

    def fill(self, order, qty, price, leaves):
        order.leaves -= qty
        order.filled += qty
        assert order.leaves == leaves >= 0
        if qty and order.limit is not None:
            reach = SIGN[order.side] * order.limit + (order.handling.discretion or 0)
            assert SIGN[order.side] * price <= reach, "a trade broke its limit"

    def check_trade(self, trade):
        series = trade.series
        self.trade_id += 1
        assert (trade.trade_id, trade.price % 100) == (self.trade_id, 0)
        assert trade.qty > 0
        assert trade.price > 0
        assert self.states[series] is SeriesState.OPEN
        assert not self.halts & {(None, None), (series[:-15], None), (series[:-15], series)}

    def on_trade(self, trade):
        self.check_trade(trade)
        series = trade.series
        buy, sell = self.orders[trade.buy_fill.order_id], self.orders[trade.sell_fill.order_id]
        assert (buy.side, sell.side) == (Side.BUY, Side.SELL)
        assert not (
            buy.handling.mtp and sell.handling.mtp and trade.buy_member == trade.sell_member
        )
        self.seen.update([trade.kind, trade.exemption])
        self.check_protection(trade, buy, sell)
        for order, part in ((buy, trade.buy_fill), (sell, trade.sell_fill)):
            self.fill(order, trade.qty, trade.price, part.leaves)
            self.take_off(series, order.side, part)

    def check_protection(self, trade, buy, sell):
        def goes_through(quote):
            return trade.price < (quote.bid or 0) or trade.price > (quote.ask or trade.price)

        for quote in filter(goes_through, self.protected(trade.series)):
            if trade.exemption is Exemption.ISO:
                assert buy.handling.iso or sell.handling.iso
            elif trade.exemption is Exemption.CROSSED_MARKET:
                assert self.was_crossed.get(trade.series) or self.is_crossed(trade.series)
            else:
                assert trade.exemption is Exemption.LOOK_BACK
                assert self.rules.look_back
                earlier = self.earlier[trade.series, quote.venue]
                recent = [q for ended, q in earlier if ended >= trade.time - SECOND]
                if trade.price < (quote.bid or 0):
                    assert any(q.bid and q.bid <= trade.price for q in recent)
                else:
                    assert any(q.ask and q.ask >= trade.price for q in recent)


def displayed_in(ladder):
    """The matcher's displayed size at each price, counted order by order."""
    levels = Counter()
    for level in ladder.levels:
        for order in chain(level.first):
            if not order.dark:
                levels[order.display_price] += order.shown
    return levels


def check_structures(matcher, auditor, books):
    """Every live order is in its one place, and no side list or timer holds a dead one."""
    live = {order.order_id: order for order in matcher.directory.live_orders()}
    assert {i: o.leaves for i, o in live.items()} == {
        i: o.leaves for i, o in auditor.orders.items()
    }
    placed = {}
    for book in books:
        assert not book.refills
        assert not book.ready
        assert not book.touched
        assert not book.queue or book.state is not SeriesState.OPEN
        placed |= dict.fromkeys(book.queue, Place.QUEUE)
        for ladder, side in ((book.bids, Side.BUY), (book.asks, Side.SELL)):
            assert displayed_in(ladder) == auditor.displayed[book.symbol, side]
            assert ladder.best_displayed() == auditor.best(book.symbol, side)
            placed |= check_ladder(ladder)
    for timer in matcher.session.timers.pending.values():
        if hasattr(timer.target, "order_id"):
            assert timer.target.order_id in live
    elsewhere = (Place.BOOK, Place.QUEUE, Place.STOPS)
    assert placed == {i: order.place for i, order in live.items() if order.place in elsewhere}
    for order in live.values():
        assert order.place not in (Place.IN_HAND, Place.READY)
        assert order.place is not Place.WAITING or order.timer is not None
        assert (order.place is Place.AWAY) == bool(order.journey and order.journey.awaited)


def check_ladder(ladder):
    prices = [ladder.sign * level.price for level in ladder.levels]
    assert prices == sorted(set(prices))
    assert prices == list(ladder.ranks)
    assert ladder.empty_levels == sum(level.first is None for level in ladder.levels)
    resting = {}
    for level in ladder.levels:
        orders = chain(level.first)
        ranks = [(order.display_price != level.price, order.stamp) for order in orders]
        assert ranks == sorted(ranks)
        assert orders or (level.shown == 0 and level is not ladder.best())
        assert level.customers == sum(order.is_customer() for order in orders)
        assert all(0 < order.shown <= order.leaves for order in orders)
        assert set(level.reserves or ()) <= {order.order_id for order in orders}
        assert all(o.shown == o.leaves or o.order_id in level.reserves for o in orders)
        resting |= dict.fromkeys((order.order_id for order in orders), Place.BOOK)
    assert {*ladder.slid, *ladder.discretionary, *ladder.reroutable} <= set(resting)
    return resting | {order.order_id: Place.STOPS for order in (ladder.stops or {}).values()}
