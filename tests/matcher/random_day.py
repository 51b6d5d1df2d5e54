"""A seeded day of every input type, crowded onto a few prices so that the features collide."""

import random
from datetime import date

from strikelog.intake.day import start_day
from strikelog.values.times import MILLISECOND, MINUTE, eastern
from strikelog_schemas import catalog, enums, outputs
from strikelog_schemas.enums import Side, Tif

DAY = date(2026, 12, 14)
MEMBERS = ["FRMA", "FRMB", "CUST", "MMKA", "MMKB"]
MAKERS = ["MMKA", "MMKB"]
VENUES = ["AMEX", "BOX", "ISE"]
# Each series' middle price, in cents: one straddles the change of tick and one the lowest tick.
SERIES = {
    "XYZ270319C00050000": 300,
    "XYZ270319C00055000": 110,
    "XYZ270319P00050000": 12,
    "PRO270319C00050000": 110,
    "PRO270319C00055000": 60,
    "IDX270319C00050000": 110,
}
ROOTS = ["XYZ", "PRO", "IDX"]


class RandomDay:
    """Iterate over it for inputs, and show it the outputs so that it can name live orders."""

    def __init__(self, seed, count):
        self.random = random.Random(seed)
        self.count = count
        self.rules = enums.RuleSet.LAUNCH if seed % 7 == 6 else enums.RuleSet.CURRENT
        self.time = eastern(DAY, 7)
        self.ids = 0
        self.recent = []
        self.routes = []
        self.undo = []
        self.series = self.random.sample(list(SERIES), self.random.choice([1, 2, 5]))
        self.moves = {
            self.order: 50,
            self.quote: 10,
            self.cancel: 8,
            self.replace: 6,
            self.away: self.random.choice([0, 12, 25]),
            self.reply: 10,
            self.news: 4,
            self.disruption: self.random.choice([0, 1, 2]),
            self.recovery: 6,
            self.risk: self.random.choice([0, 1]),
        }

    def see(self, caused):
        for output in caused:
            if isinstance(output, outputs.Routed):
                self.routes.append(output)

    def __iter__(self):
        for seq, event in enumerate(self.inputs(), 1):
            event.seq = seq
            yield event

    def inputs(self):
        yield start_day(self.time, DAY, self.rules, look_back=self.chance(0.3))
        yield from self.reference_data()
        self.time = eastern(DAY, 9, 29, 50)
        for number in range(self.count):
            self.time += self.random.choice([0, 1, 20, 300, 700]) * MILLISECOND
            if self.chance(0.005):
                self.time += MINUTE
            if number == self.count - 25:
                self.time = max(self.time, eastern(DAY, 15, 59, 57))
            if number == 70:
                for root in ROOTS:
                    yield self.make("underlying", symbol=root, price=500_000)
            yield self.random.choices(list(self.moves), list(self.moves.values()))[0]()
        self.time = max(self.time, eastern(DAY, 16))
        yield self.make("tick")

    def reference_data(self):
        for name in MEMBERS:
            capacity = {"C": "customer", "M": "market_maker", "F": "firm"}[name[0]]
            yield self.make(
                "member",
                id=name,
                capacity=enums.Capacity(capacity),
                firm=name[:3],
                sponsored=self.pick([None, "SP"]),
                credit_limit=self.pick([0, 0, 50_000_000]),
                duplicate_limit=self.pick([0, 1]),
            )
        yield self.make("class", root="XYZ", ticks=self.pick(enums.Ticks))
        yield self.make("class", root="PRO", allocation=enums.Allocation.CUSTOMER_PRO_RATA)
        yield self.make("class", root="IDX", kind=enums.ClassKind.INDEX)
        for symbol, cents in SERIES.items():
            yield self.make("series", symbol=symbol, previous_close=self.pick([None, cents * 100]))
        for name in MAKERS[: self.pick([1, 2, 2])]:
            yield self.make("register", member=name)

    def make(self, type_name, **fields):
        return catalog.build(catalog.event_types("inputs")[type_name], {"time": self.time} | fields)

    def chance(self, probability):
        return self.random.random() < probability

    def pick(self, choices):
        return self.random.choice(list(choices))

    def price(self, series, lean=0):
        cents = SERIES[series] + lean + self.random.randint(-15, 15)
        if self.chance(0.02):
            cents += self.pick([-70, 70])
        return max(1, cents if self.chance(0.3) else cents - cents % 5) * 100

    def size(self):
        return self.pick([1, 1, 2, 3, 5, 10, 10, 25, 0 if self.chance(0.1) else 7])

    def new_id(self, member, series):
        self.ids += 1
        self.recent = [*self.recent[-30:], (member, f"O{self.ids}", series)]
        return f"O{self.ids}" if self.chance(0.98) else self.pick(self.recent)[1]

    def order(self):
        member, series, side = self.pick(MEMBERS), self.pick(self.series), self.pick(Side)
        price = self.price(series, -4 if side is Side.BUY else 4) if self.chance(0.93) else None
        fields = {"member": member, "series": series, "side": side, "price": price}
        fields |= self.time_in_force() | self.instructions(series)
        return self.make("order", id=self.new_id(member, series), qty=self.size(), **fields)

    def time_in_force(self):
        tif = self.pick(Tif) if self.chance(0.4) else Tif.DAY
        expires = self.time + self.pick([1, 2000, 90_000]) * MILLISECOND
        return {"tif": tif, "expires": expires if tif is Tif.GTD else None}

    def instructions(self, series):
        choices = [
            (0.2, {"display": self.pick([1, 2, 5])}),
            (0.08, {"min_qty": self.pick([1, 3, 8])}),
            (0.12, {"discretion": self.pick([300, 500, 1500])}),
            (0.08, {"stop": self.price(series)}),
            (0.1, {"post_only": True}),
            (0.08, {"partial_post_only": True, "max_remove_pct": self.pick([0, 50, 100])}),
            (0.05, {"iso": True}),
            (0.4, {"reprice": self.pick(enums.Reprice)}),
            (0.3, {"mtp": self.pick(enums.Mtp), "mtp_level": self.pick(enums.MtpLevel)}),
            (0.4, {"keep_on_halt": True}),
            (0.2, self.routing()),
        ]
        return {k: v for odds, more in choices if self.chance(odds) for k, v in more.items()}

    def routing(self):
        return {
            "route": self.pick(enums.Route),
            "venue": self.pick(VENUES),
            "after_route": self.pick(enums.AfterRoute),
            "reroute": self.pick(enums.Reroute),
        }

    def quote(self):
        member, series = self.pick([*MAKERS, *MAKERS, "FRMA"]), self.pick(self.series)
        bid, ask = self.price(series, -12), self.price(series, 12)
        sides = {"bid": bid, "bid_qty": self.size(), "ask": ask, "ask_qty": self.size()}
        if self.chance(0.3):
            middle = SERIES[series] * 100
            sides |= {"bid": middle - 1000, "ask": middle + 1000}
        if self.chance(0.1):
            sides |= {"bid": 0, "bid_qty": 0}
        extras = {"keep_on_halt": self.chance(0.3), "mtp": self.pick([None, *enums.Mtp])}
        client_id = self.new_id(member, series)
        return self.make("quote", id=client_id, member=member, series=series, **sides, **extras)

    def target(self):
        return self.pick(self.recent or [("FRMA", "none yet", self.series[0])])

    def cancel(self):
        member, client_id, _ = self.target()
        return self.make("cancel", id=client_id, member=member, qty=self.pick([None, None, 1, 4]))

    def replace(self):
        member, client_id, series = self.target()
        return self.make(
            "replace",
            id=client_id,
            member=member,
            new_id=self.new_id(member, series) if self.chance(0.3) else None,
            qty=self.pick([None, self.size()]),
            price=self.pick([None, self.price(series)]),
        )

    def away(self):
        series = self.pick(self.series)
        return self.make(
            "away",
            series=series,
            venue=self.pick(VENUES),
            bid=self.price(series, -17) if self.chance(0.9) else None,
            bid_qty=self.size(),
            ask=self.price(series, 17) if self.chance(0.9) else None,
            ask_qty=self.size(),
            condition=self.pick(list(enums.QuoteCondition)[: 3 if self.chance(0.15) else 1]),
        )

    def reply(self):
        if not self.routes:
            return self.make("tick")
        route = self.pick(self.routes)
        filled = self.pick([0, route.qty, route.qty // 2, route.qty + self.chance(0.3)])
        if filled <= route.qty and self.chance(0.9):
            self.routes.remove(route)
        names = {"id": route.id, "member": route.member, "venue": route.venue}
        return self.make("route_report", filled=filled, **names)

    def news(self):
        series = self.pick(self.series)
        if self.chance(0.3):
            return self.make("underlying", symbol=series[:3], price=500_000)
        return self.make("last_sale", series=series, price=self.price(series), qty=1)

    def disruption(self):
        """Something that `recovery` will undo."""
        series, member, venue = self.pick(self.series), self.pick(MEMBERS), self.pick(VENUES)
        scope = self.pick([{}, {"class": series[:3]}, {"series": series}])
        maker = {"member": self.pick(MAKERS), **scope}
        luld = {"symbol": series[:3], "state": enums.LuldState.NORMAL}

        def switch(type_name, names, flag, on=True):
            return (type_name, names | {flag: on}), (type_name, names | {flag: not on})

        do, undo = self.pick(
            [
                (("halt", scope | {"regulatory": True}), ("resume", scope)),
                (("halt", scope | {"regulatory": self.chance(0.5)}), ("resume", scope)),
                (("luld", luld | {"state": enums.LuldState.LIMIT}), ("luld", luld)),
                (("mass_cancel", {"member": member}), ("tick", {})),
                (("adjust", {"series": series, "multiplier": 150}), ("tick", {})),
                switch("register", maker, "active", False),
                switch("register", maker | {"member": MAKERS[0]}, "active", False),
                switch("member", {"id": member}, "suspended"),
                switch("series", {"symbol": series}, "closing_only"),
                switch("venue", {"id": venue}, "self_help"),
                switch("venue", {"id": venue}, "accessible", False),
            ]
        )
        self.undo.append(undo)
        return self.make(do[0], **do[1])

    def recovery(self):
        if self.undo:
            type_name, fields = self.undo.pop(0)
            return self.make(type_name, **fields)
        scope = {"class": self.pick([None, self.pick(self.series)[:3]])}
        return self.make("risk_reset", member=self.pick(MEMBERS), **scope)

    def risk(self):
        limit = self.pick([{"volume": 12}, {"count": 3}, {"percent": 250}, {"notional": 200_000}])
        scope = {"class": self.pick([None, self.pick(self.series)[:3]])}
        window_ms = self.pick([0, 1000, 5000])
        return self.make("risk", member=self.pick(MEMBERS), window_ms=window_ms, **limit, **scope)
