"""Other exchanges: they quote near the value and print sales. `replies` answers our routes."""

from typing import Final

from strikelog.intake.simulator.listings import Option
from strikelog.intake.simulator.makers import two_sided
from strikelog.intake.simulator.market import Market
from strikelog.intake.simulator.members import VENUES
from strikelog.intake.simulator.pricing import tick_above, tick_below
from strikelog_schemas.enums import QuoteCondition, Side
from strikelog_schemas.inputs import Away, Input, LastSale

_SIZES: Final = (2, 5, 10, 10, 20, 50)
_UNPROTECTED: Final = (QuoteCondition.NON_FIRM, QuoteCondition.ROTATION)


class AwayMarkets:
    def __init__(self, market: Market) -> None:
        self._market = market

    def act(self, time: int) -> Input | None:
        market, dice = self._market, self._market.dice
        option = dice.favour_first(market.active)
        if option.is_open and dice.chance(15):
            ticks, value = option.stock.ticks, option.value()
            price = tick_below(ticks, value) if dice.chance(50) else 0
            return LastSale(
                time, option.symbol, price or tick_above(ticks, value), dice.pick(_SIZES)
            )
        if market.winding_down:  # a new quote could re-route an order
            return None
        if market.live and dice.chance(10):
            order = dice.pick(market.live)
            if order.reroutes and order.option.is_open:
                return self._quote(time, order.option, order.side, order.price)
        return self._quote(time, option, None, 0)

    def _quote(self, time: int, option: Option, locked: Side | None, price: int) -> Away:
        """The stalest venue's next quote, which may lock an order of ours on that side."""
        dice, ticks = self._market.dice, option.stock.ticks
        absent = [venue for venue in VENUES if venue not in option.away]
        venue = dice.pick(absent) if absent else next(iter(option.away))
        option.away.pop(venue, None)
        bid, ask = two_sided(dice, option)
        if locked is Side.BUY:
            ask = tick_above(ticks, price - 1)
            bid = min(bid, tick_below(ticks, ask))
        elif locked is Side.SELL:
            bid = tick_below(ticks, price + 1)
            ask = max(ask, tick_above(ticks, bid))
        option.away[venue] = bid, ask
        bid_qty, ask_qty = dice.pick(_SIZES) if bid else 0, dice.pick(_SIZES)
        condition = dice.pick(_UNPROTECTED) if dice.chance(4) else QuoteCondition.FIRM
        return Away(time, option.symbol, venue, bid, bid_qty, ask, ask_qty, condition)
