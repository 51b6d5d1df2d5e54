"""Outputs to rows of the clearing tables."""

from strikelog.projectors.rows import Clock, Contracts, Row, word
from strikelog_schemas.groups import Fill
from strikelog_schemas.outputs import ComplexTrade, Legged, Output, Trade


class ClearingFold:
    def __init__(self, day: str, unit: int) -> None:
        self._day = day
        self._unit = unit
        self._clock = Clock()
        self._contracts = Contracts()

    def apply(self, batch: list[Output], position: int) -> list[list[Row]]:
        trades: list[Row] = []
        packages: list[Row] = []
        for e in batch:
            if isinstance(e, Trade):
                trades.append(self._trade(e, position))
            elif isinstance(e, ComplexTrade):
                packages.append((self._day, self._unit, e.trade_id, e.series, e.qty, e.price))
            elif isinstance(e, Legged):
                packages.append((self._day, self._unit, e.package, e.series, e.qty, e.price))
            position += 1
        return [trades, packages]

    def _trade(self, e: Trade, position: int) -> Row:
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
