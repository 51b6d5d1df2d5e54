"""What surrounds the trading: opening positions, changes of give-up and error claims."""

from typing import Final

from strikelog.intake.simulator.market import Market
from strikelog.intake.simulator.members import BROKERS, MAKERS
from strikelog.values.error_tables import is_error, theoretical_price
from strikelog_schemas import inputs, outputs
from strikelog_schemas.enums import ErrorKind, Side
from strikelog_schemas.inputs import Input

_CARRIER: Final = "0443"  # a clearing member that only takes up trades
_TRADES_PER_GIVE_UP: Final = 100
_SERIES_HELD: Final = 4


def opening_positions(time: int, market: Market) -> list[Input]:
    """Customers are long what market makers are short."""
    made: list[Input] = []
    for place, option in enumerate(market.active[:_SERIES_HELD]):
        qty = 10 + 35 * place
        made.append(inputs.Position(time, BROKERS[place % len(BROKERS)], option.symbol, qty))
        made.append(inputs.Position(time, MAKERS[place % len(MAKERS)], option.symbol, -qty))
    return made


def follow_trade(market: Market, e: outputs.Trade) -> None:
    if e.series not in market.options or e.package is not None or market.winding_down:
        return
    theoretical = theoretical_price(e.nbb, e.nbo)
    request: Input
    if theoretical and is_error(ErrorKind.OBVIOUS, e.price, theoretical):
        if not market.dice.chance(25):
            return
        loser = e.buy_member if e.price > theoretical else e.sell_member
        request = inputs.ErrorClaim(e.time, market.next_id("E"), loser, e.trade_id)
    elif e.trade_id % _TRADES_PER_GIVE_UP == _TRADES_PER_GIVE_UP // 4:
        request = inputs.GiveUp(e.time, e.buy_member, e.trade_id, Side.BUY, _CARRIER)
    else:
        return
    request.unit = 0  # trade ids are those of a run with one unit
    market.follow_ups.append(request)
