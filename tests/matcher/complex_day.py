"""The seeded day with complex orders added, and what must hold for them."""

from collections import Counter

from strikelog_schemas import enums, outputs
from strikelog_schemas.enums import Capacity, SeriesState, Side, Tif, TradeKind
from strikelog_schemas.groups import Leg
from tests.matcher.auditor import SIGN, Auditor
from tests.matcher.random_day import MEMBERS, SERIES, RandomDay

C50, C55, P50 = list(SERIES)[:3]
PRO50, PRO55 = [symbol for symbol in SERIES if symbol.startswith("PRO")]
STRATEGIES = [
    {C50: 1, C55: -1},
    {C50: 1, C55: -2},
    {C50: 2, C55: -3},
    {C50: 1, C55: 1},
    {C55: 1, P50: 1},
    {C50: 1, C55: -2, P50: 1},
    {PRO50: 1, PRO55: -1},
]


class ComplexDay(RandomDay):
    def __init__(self, seed, count):
        super().__init__(seed, count)
        self.strategies = self.random.sample(STRATEGIES, self.pick([1, 2, 4]))
        self.series = list({symbol: None for legs in self.strategies for symbol in legs})
        self.auctions, self.spreads = [], []
        self.moves |= {self.spread: 45, self.response: 12, self.amendment: 6, self.quote: 25}

    def see(self, caused):
        super().see(caused)
        for output in caused:
            if isinstance(output, outputs.AuctionStarted):
                self.auctions = [*self.auctions[-2:], output]

    def near(self, price):
        return price + 100 * self.pick([0, 0, -5, 5, self.random.randint(-30, 30)])

    def spread(self):
        ratios, scale = self.pick(self.strategies), self.pick([1, 1, 1, -1, 2])
        legs = [Leg(ratio * scale, symbol) for symbol, ratio in ratios.items()]
        self.random.shuffle(legs)
        value = sum(ratio * SERIES[symbol] * 100 for symbol, ratio in ratios.items())
        member = self.pick(MEMBERS)
        self.ids += 1
        self.spreads = [*self.spreads[-10:], (member, f"C{self.ids}", value, scale)]
        fields = self.time_in_force() | {"mtp": self.pick([None] * 5 + list(enums.Mtp))}
        return self.make(
            "complex",
            id=f"C{self.ids}",
            member=member,
            legs=legs,
            side=self.pick(Side),
            qty=self.size(),
            price=scale * self.near(value) if self.chance(0.9) else None,
            coa=self.pick([None, False, False, True]),
            complex_only=member.startswith("MM") and fields["tif"] is Tif.DAY and self.chance(0.5),
            keep_on_halt=self.chance(0.5),
            **fields,
        )

    def response(self):
        if not self.auctions:
            return self.make("tick")
        auction, member = self.pick(self.auctions), self.pick(MEMBERS)
        self.ids += 1
        self.spreads.append((member, f"R{self.ids}", auction.price or 0, 1))
        return self.make(
            "response",
            id=f"R{self.ids}",
            member=member,
            auction=auction.auction,
            side=Side.SELL if auction.side is Side.BUY else Side.BUY,
            qty=self.size(),
            price=self.near(auction.price or 0),
            mtp=self.pick([None, enums.Mtp.OLDEST, enums.Mtp.BOTH]),
        )

    def amendment(self):
        member, client_id, value, scale = self.pick(self.spreads[-4:] or [("FRMA", "none", 0, 1)])
        if self.chance(0.4):
            return self.make("cancel", id=client_id, member=member, qty=self.pick([None, 1]))
        price = self.pick([None, scale * self.near(value)])
        return self.make("replace", id=client_id, member=member, qty=self.size(), price=price)


class ComplexAuditor(Auditor):
    """Legs fill in ratio, at the stated net price, and never ahead of a customer."""

    def __init__(self):
        super().__init__()
        self.legs = {}
        self.customers = set()
        self.execution, self.its_legs = None, []

    def audit(self, caused):
        super().audit(caused)
        assert self.execution is None, "a complex execution lacks legs"

    def on_strategy_listed(self, output):
        self.legs[output.series] = {leg.series: leg.ratio for leg in output.legs}

    def on_accepted(self, output):
        super().on_accepted(output)
        self.orders[output.order_id].series = output.series
        if output.party.capacity is Capacity.CUSTOMER:
            self.customers.add(output.order_id)

    on_complex_accepted = on_accepted

    def on_complex_trade(self, trade):
        self.trade_id += 1
        assert trade.trade_id == self.trade_id
        self.begin(trade, trade.trade_id, trade.buy_fill.order_id, 1)
        self.seen[trade.TYPE, trade.kind] += 1
        for part in (trade.buy_fill, trade.sell_fill):
            order = self.orders[part.order_id]
            self.fill(order, trade.qty, trade.price, part.leaves)
            self.take_off(trade.series, order.side, part)

    def on_legged(self, output):
        self.begin(output, output.package, output.order_id, SIGN[output.side])
        self.fill(self.orders[output.order_id], output.qty, output.price, output.leaves)
        self.take_off(output.series, output.side, output)

    def begin(self, output, package, order_id, sign):
        assert self.execution is None
        assert self.states[output.series] is SeriesState.OPEN
        self.execution, self.its_legs = (output, package, order_id, sign), []

    def on_trade(self, trade):
        if trade.package is None:
            assert self.execution is None
            super().on_trade(trade)
            return
        whole, package, order_id, sign = self.execution
        self.check_trade(trade)
        assert trade.package == package
        assert trade.parent == (package if trade.kind is TradeKind.COMPLEX_LEG else None)
        bought = trade.buy_fill.order_id == order_id
        if trade.kind is TradeKind.LEGGING:
            side, part = (Side.SELL, trade.sell_fill) if bought else (Side.BUY, trade.buy_fill)
            best = self.best(trade.series, side)
            assert best is None or SIGN[side] * (trade.price - best) >= 0
            self.fill(self.orders[part.order_id], trade.qty, trade.price, part.leaves)
            self.take_off(trade.series, side, part)
        self.its_legs.append((trade, sign * (trade.qty if bought else -trade.qty)))
        contracts = Counter()
        for leg, qty in self.its_legs:
            contracts[leg.series] += qty
        if contracts == {s: ratio * whole.qty for s, ratio in self.legs[whole.series].items()}:
            assert sum(leg.price * qty for leg, qty in self.its_legs) == whole.price * whole.qty
            if trade.parent:
                self.check_leg_prices([leg for leg, _ in self.its_legs])
            self.execution = None

    def check_leg_prices(self, legs):
        inside = at_a_customer = False
        for leg in legs:
            bid = self.best(leg.series, Side.BUY) or 0
            ask = self.best(leg.series, Side.SELL) or leg.price + 1
            assert bid <= leg.price <= ask
            inside |= bid < leg.price < ask
            for order in (self.orders[i] for i in self.customers & set(self.orders)):
                there = order.series == leg.series and order.displayed_at == leg.price
                at_a_customer |= there and order.leaves > 0
        self.seen["at_a_customer"] += at_a_customer
        assert inside or not at_a_customer, "traded ahead of a customer"
