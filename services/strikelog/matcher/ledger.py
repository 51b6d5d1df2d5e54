"""The day's trades, kept encoded, and a case for each one that anything has happened to since."""

from typing import final

from strikelog.matcher.timers import Timer
from strikelog_schemas import outputs
from strikelog_schemas.groups import Deal, Party


@final
class Case:
    def __init__(self, trade: outputs.Trade) -> None:
        self.trade = trade  # as it was made
        self.price = trade.price
        self.buy_party: Party = trade.buy_fill.party
        self.sell_party: Party = trade.sell_fill.party
        self.busted = False
        self.decided = False  # an error was found, the parties agreed, or the panel has ruled
        self.final = False  # the panel has ruled
        self.notified_ns: int | None = None  # of the last decision or denial, which can be appealed
        self.pending: Timer | None = None
        self.pending_price: int | None = None  # none for a bust
        self.terms: dict[str, int | None] = {}  # what each party would agree to
        self.appellants: list[str] = []
        self.premium_deadline_ns: int | None = None
        self.closed_out = False

    def has_party(self, member: str) -> bool:
        return member == self.trade.buy_member or member == self.trade.sell_member

    def deal(self) -> Deal:
        t = self.trade
        # fmt: off
        return Deal(
            t.trade_id, t.time, t.series, t.underlying, self.price, t.qty, t.multiplier, t.package,
            t.buy, t.buy_member, t.buy_fill.order_id, self.buy_party,
            t.sell, t.sell_member, t.sell_fill.order_id, self.sell_party,
        )
        # fmt: on


@final
class Ledger:
    def __init__(self) -> None:
        self.trades: list[bytes] = []  # by id; empty for a complex trade
        self.cases: dict[int, Case] = {}
        self.exercises: dict[tuple[str, str], outputs.ExerciseRecorded] = {}  # by member and id

    def record(self, trade: outputs.Trade) -> None:
        while len(self.trades) < trade.trade_id:
            self.trades.append(b"")
        self.trades.append(trade.to_bytes())

    def case(self, trade_id: int) -> Case | None:
        if trade_id not in self.cases and 0 < trade_id < len(self.trades):
            for trade in outputs.decode(self.trades[trade_id]):
                assert isinstance(trade, outputs.Trade)
                self.cases[trade_id] = Case(trade)
        return self.cases.get(trade_id)
