"""Market makers: they take turns to quote a series around its value."""

from typing import Final

from strikelog.intake.simulator.dice import Dice
from strikelog.intake.simulator.listings import Option
from strikelog.intake.simulator.market import Market
from strikelog.intake.simulator.members import MAKERS
from strikelog.intake.simulator.pricing import tick_above, tick_below
from strikelog.values.prices import CENT
from strikelog_schemas.enums import Mtp, OpenClose, SeriesState
from strikelog_schemas.groups import Party
from strikelog_schemas.inputs import Input, Quote

_SIZES: Final = (10, 10, 20, 20, 25, 50, 100)
_WIDEST_EDGE: Final = 50 * CENT


class Makers:
    def __init__(self, market: Market) -> None:
        self._market = market
        self._unquoted = market.active[::-1]

    def act(self, time: int) -> Input | None:
        market, dice = self._market, self._market.dice
        option = self._unquoted.pop() if self._unquoted else dice.favour_first(market.active)
        if not option.takes_orders or option.state is SeriesState.SUSPENDED:
            return None
        absent = [maker for maker in MAKERS if maker not in option.quotes]
        maker = dice.pick(absent) if absent else next(iter(option.quotes))
        option.quotes.pop(maker, None)
        bid, ask = option.quotes[maker] = two_sided(dice, option)
        bid_qty, ask_qty = dice.pick(_SIZES) if bid else 0, dice.pick(_SIZES)
        quote = Quote(time, market.next_id("Q"), maker, option.symbol, bid, bid_qty, ask, ask_qty)
        if maker == MAKERS[0]:
            quote.mtp = Mtp.OLDEST
        if option.closing_only:
            quote.party = Party(open_close=OpenClose.CLOSE)
        return quote


def two_sided(dice: Dice, option: Option) -> tuple[int, int]:
    value, ticks = option.value(), option.stock.ticks
    edge = min(CENT + value // 100, _WIDEST_EDGE)
    edge += dice.below(edge)
    low, high = value - edge, value + edge
    # Makers do not trade with each other's stale quotes, here or away.
    for bid, ask in option.all_quotes():
        low, high = min(low, ask), max(high, bid)
    return tick_below(ticks, low), tick_above(ticks, high)
