"""What happens at a set time, and the moments left in between for the actors."""

from collections.abc import Iterator
from typing import Final

from strikelog.intake.simulator.dice import Dice
from strikelog.intake.simulator.listings import Stock
from strikelog.intake.simulator.market import Market
from strikelog.intake.simulator.members import MAKERS, admissions
from strikelog.values.times import MILLISECOND, MINUTE
from strikelog_schemas import inputs
from strikelog_schemas.groups import Rulebook
from strikelog_schemas.inputs import Input

_QUEUEING: Final = 30 * MINUTE
_HALT: Final = 5 * MINUTE
# Each thirteenth of the session's share of the flow: busy at both ends.
_PACE: Final = (14, 10, 8, 6, 5, 5, 4, 5, 5, 6, 7, 9, 12)
_PRE_OPEN_PACE: Final = 4


def reference_data(day: inputs.Day, stocks: list[Stock]) -> list[Input]:
    time = day.time
    made: list[Input] = [day, *admissions(time)]
    for stock in stocks:
        for root in _roots(stock):
            made.append(
                inputs.Class(time, root, stock.symbol, stock.kind, stock.ticks, stock.allocation)
            )
        made += [inputs.Series(time, each.symbol, each.previous_close) for each in stock.options]
    return made + [inputs.Register(time, maker) for maker in MAKERS]


def appointments(market: Market, hours: Rulebook) -> list[Input]:
    """The opening prints, a halt, a mass cancel and the close, in time order."""
    dice, length = market.dice, hours.close_time - hours.open_time
    made: list[Input] = [
        inputs.Underlying(hours.open_time + dice.below(900) * MILLISECOND, each.symbol, each.price)
        for each in market.stocks
    ]
    halted = market.stocks[0]
    halts = hours.open_time + length // 4 + dice.below(length // 4 // MINUTE) * MINUTE
    for root in _roots(halted):
        made.append(inputs.Halt(halts, root, regulatory=True))
        made.append(inputs.Resume(halts + _HALT, root))
    made.append(inputs.Underlying(halts + _HALT + MILLISECOND, halted.symbol, halted.price))
    withdraws = hours.open_time + length * 2 // 3 + dice.below(length // 6)
    made.append(inputs.MassCancel(withdraws, dice.pick(MAKERS), _roots(market.stocks[-1])[0]))
    made.append(inputs.Tick(hours.close_time))
    return sorted(made, key=lambda each: each.time)


def moments(dice: Dice, hours: Rulebook, count: int) -> Iterator[int]:
    """That many rising times, from half an hour before the open until just before the close."""
    part = (hours.close_time - hours.open_time) // len(_PACE)
    periods = [(hours.open_time - _QUEUEING, _QUEUEING, _PRE_OPEN_PACE)]
    periods += [(hours.open_time + at * part, part, pace) for at, pace in enumerate(_PACE)]
    pace_left = _PRE_OPEN_PACE + sum(_PACE)
    for start, length, pace in periods:
        share = count * pace // pace_left
        count, pace_left = count - share, pace_left - pace
        for slot in range(share):
            yield start + slot * length // share + dice.below(length // share)


def _roots(stock: Stock) -> list[str]:
    return list(dict.fromkeys(option.contract.root for option in stock.options))
