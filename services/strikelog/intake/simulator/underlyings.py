"""The listing markets: each underlying's price takes a random walk while it trades."""

from math import isqrt
from typing import Final

from strikelog.intake.simulator.market import Market
from strikelog.values.prices import CENT
from strikelog.values.times import MILLISECOND
from strikelog_schemas.inputs import Input, Underlying

_TRADING_YEAR_MS: Final = 252 * 390 * 60_000


class Underlyings:
    def __init__(self, market: Market, open_time: int) -> None:
        self._market = market
        self._printed_at = {stock.symbol: open_time for stock in market.stocks}
        # Finer than a cent, or the small steps of a busy day would all round to nothing.
        self._exact = {stock.symbol: stock.price for stock in market.stocks}

    def act(self, time: int) -> Input | None:
        dice = self._market.dice
        stock = dice.pick(self._market.stocks)
        if not stock.options[0].is_open:
            return None
        elapsed_ms = (time - self._printed_at[stock.symbol]) // MILLISECOND
        self._printed_at[stock.symbol] = time
        variance = (stock.price * stock.volatility_pct // 100) ** 2 * elapsed_ms // _TRADING_YEAR_MS
        # The difference of two even draws below n has a variance of n squared over 6.
        reach = isqrt(6 * variance) + 1
        exact = max(CENT, self._exact[stock.symbol] + dice.below(reach) - dice.below(reach))
        self._exact[stock.symbol] = exact
        stock.price = (exact + CENT // 2) // CENT * CENT
        return Underlying(time, stock.symbol, stock.price)
