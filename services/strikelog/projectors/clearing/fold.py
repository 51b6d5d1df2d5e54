"""Outputs to rows of the clearing tables."""

from strikelog.projectors.rows import Clock, Contracts, Row, word
from strikelog_schemas import outputs as o
from strikelog_schemas.enums import Reason, Side
from strikelog_schemas.groups import Deal, Fill, Party


class ClearingFold:
    def __init__(self, day: str, unit: int) -> None:
        self._day = day
        self._unit = unit
        self._clock = Clock()
        self._contracts = Contracts()

    def apply(self, batch: list[o.Output], position: int) -> list[list[Row]]:
        trades: list[Row] = []
        packages: list[Row] = []
        changes: list[Row] = []
        reviews: list[Row] = []
        openings: list[Row] = []
        exercises: list[Row] = []
        renames: list[Row] = []
        prints: dict[str, Row] = {}
        for e in batch:
            if isinstance(e, o.Trade):
                trades.append(self._trade(e, position))
            elif isinstance(e, o.ComplexTrade):
                packages.append((self._day, self._unit, e.trade_id, e.series, e.qty, e.price))
            elif isinstance(e, o.Legged):
                packages.append((self._day, self._unit, e.package, e.series, e.qty, e.price))
            elif isinstance(e, o.UnderlyingPrinted):
                prints[e.symbol] = (self._day, self._unit, e.symbol, e.time, e.price)
            elif isinstance(e, o.Busted):
                changes.append(self._change(e, position, e.deal, "bust", e.reason, None))
            elif isinstance(e, o.Adjusted):
                changes.append(self._change(e, position, e.deal, "correction", e.reason, None))
            elif isinstance(e, o.Reinstated):
                changes.append(self._change(e, position, e.deal, "reinstatement", None, None))
            elif isinstance(e, o.GiveUpChanged):
                changes.append(self._change(e, position, e.deal, "give_up", None, e.side))
            elif isinstance(e, o.TradeReviewed):
                reviews.append(self._review(e, position))
            elif isinstance(e, o.PositionOpened):
                holder = _holder(e.member, e.party)
                openings.append((*self._stamp(e, position), *holder, e.series, e.underlying, e.qty))
            elif isinstance(e, o.ExerciseRecorded):
                exercises.append(self._exercise(e, position))
            elif isinstance(e, o.SeriesListed) and e.adjusted_from and e.adjusted_from != e.series:
                renames.append((self._day, self._unit, e.adjusted_from, e.series, e.underlying))
            position += 1
        last = list(prints.values())
        return [trades, packages, changes, reviews, openings, exercises, renames, last]

    def _stamp(self, e: o.Output, position: int) -> Row:
        return self._day, self._unit, position, e.seq, e.time, self._clock.text(e.time)

    def _time(self, time_ns: int | None) -> str | None:
        return None if time_ns is None else self._clock.text(time_ns)

    def _change(
        self,
        e: o.Output,
        position: int,
        deal: Deal,
        change: str,
        reason: Reason | None,
        side: Side | None,
    ) -> Row:
        buyer, seller = deal.buy_party, deal.sell_party
        return (
            *self._stamp(e, position), deal.trade_id, change, word(reason), word(side), deal.price,
            buyer.clearing, buyer.cmta, buyer.account, seller.clearing, seller.cmta, seller.account,
        )  # fmt: skip

    def _review(self, e: o.TradeReviewed, position: int) -> Row:
        party = e.deal.buy_party if e.member == e.deal.buy_member else e.deal.sell_party
        return (
            *self._stamp(e, position), e.deal.trade_id, e.deal.series, word(e.reason), e.member,
            None if e.member is None else party.clearing, e.theoretical, e.new_price,
            self._time(e.deadline), e.fee,
        )  # fmt: skip

    def _exercise(self, e: o.ExerciseRecorded, position: int) -> Row:
        return (
            *self._stamp(e, position), *_holder(e.member, e.party), e.series, e.underlying, e.qty,
            e.id, word(e.kind), self._time(e.decided), self._time(e.cutoff), int(e.late),
            int(e.effective), e.memorandum,
        )  # fmt: skip

    def _trade(self, e: o.Trade, position: int) -> Row:
        expiration, strike, put_call = self._contracts.terms(e.series)
        return (
            self._day, self._unit, e.trade_id, position, e.seq, e.time, self._clock.text(e.time),
            e.series, e.underlying, expiration, strike, put_call,
            e.qty, e.price, e.multiplier, word(e.kind), e.parent, e.package,
            *_side(e.buy_member, e.buy, e.buy_fill), *_side(e.sell_member, e.sell, e.sell_fill),
        )  # fmt: skip


def _side(member: str, client_id: str, fill: Fill) -> Row:
    party = fill.party
    return (
        member, client_id, fill.order_id, party.clearing, party.cmta, party.account,
        party.customer, word(party.capacity), word(party.open_close),
    )  # fmt: skip


def _holder(member: str, party: Party) -> Row:
    return party.cmta or party.clearing, member, party.account, party.customer, word(party.capacity)
