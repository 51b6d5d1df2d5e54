"""Executions as the feeds tell them: their ids, their conditions and their corrections."""

from itertools import count
from typing import Final

from strikelog.projectors.feeds.display import Display, Execution
from strikelog_schemas import outputs
from strikelog_schemas.enums import TradeKind
from strikelog_schemas.groups import Deal

# In base 36 an id has nine characters. The first is 0 for a match here, and R for a fill away.
_IDS_PER_UNIT: Final = 10**10
_FIRST_REPRINT: Final = 9 * 10**9 + 1
_ROUTED: Final = int("R00000000", 36)
_ELECTRONIC: Final = b"I"
_CONDITIONS: Final = {
    TradeKind.OPENING: b"O",
    TradeKind.COMPLEX_LEG: b"f",
    TradeKind.LEGGING: b"j",
}


class Executions:
    def __init__(self, display: Display, unit: int) -> None:
        self._display = display
        self._base = unit * _IDS_PER_UNIT
        self._routed_ids = count(_ROUTED + self._base + 1)
        self._reprint_ids = count(self._base + _FIRST_REPRINT)
        self._reprinted: dict[int, int] = {}

    def of_trade(
        self, e: outputs.Trade | outputs.ComplexTrade, symbol: bytes, iso: bool
    ) -> Execution:
        usual = b"f" if isinstance(e, outputs.ComplexTrade) else b"S" if iso else _ELECTRONIC
        condition = _CONDITIONS.get(e.kind, usual)
        return Execution(self._base + e.trade_id, symbol, e.price, e.qty, condition)

    def of_legging(self, e: outputs.Legged, symbol: bytes) -> Execution:
        condition = _CONDITIONS[TradeKind.LEGGING]
        return Execution(self._base + e.package, symbol, e.price, e.qty, condition)

    def fill_away(self, symbol: bytes, price: int, qty: int) -> None:
        exec_id = next(self._routed_ids)
        self._display.execute_away(Execution(exec_id, symbol, price, qty, _ELECTRONIC))

    def correct(
        self, e: outputs.Busted | outputs.Adjusted | outputs.Reinstated, symbol: bytes
    ) -> None:
        """PITCH can only break a trade, so one that stands at a new price is printed again."""
        if not isinstance(e, outputs.Reinstated):
            price = e.old_price if isinstance(e, outputs.Adjusted) else e.deal.price
            self._display.break_trade(self._printed(e.deal, symbol, price))
        if not isinstance(e, outputs.Busted):
            self._reprinted[e.deal.trade_id] = next(self._reprint_ids)
            self._display.execute_hidden(self._printed(e.deal, symbol, e.deal.price))

    def _printed(self, deal: Deal, symbol: bytes, price: int) -> Execution:
        exec_id = self._reprinted.get(deal.trade_id, self._base + deal.trade_id)
        return Execution(exec_id, symbol, price, deal.qty, _ELECTRONIC)
