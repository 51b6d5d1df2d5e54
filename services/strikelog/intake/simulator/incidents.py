"""The rarer events of a day, which only a longer one has room for."""

from typing import Final

from strikelog.intake.simulator.market import Market
from strikelog.intake.simulator.members import BROKERS, FIRMS, MAKERS, VENUES
from strikelog.values.prices import DOLLAR
from strikelog.values.times import MINUTE
from strikelog_schemas import inputs
from strikelog_schemas.enums import HaltCause, LuldState, Side
from strikelog_schemas.groups import Rulebook
from strikelog_schemas.inputs import Input

EVENTFUL: Final = 1_000  # inputs in the shortest day that has incidents
_SPELL: Final = 10 * MINUTE


def controls(time: int, market: Market, events: int) -> list[Input]:
    """The routing table, and limits that a day of any length reaches a few times."""
    root = market.active[0].contract.root
    window_ms = max(1, market.mean_gap * 200 // 1_000_000)
    return [
        *[inputs.Venue(time, venue, rank) for rank, venue in enumerate(VENUES, 1)],
        inputs.Risk(time, MAKERS[0], root, volume=events // 100),
        inputs.Risk(time, MAKERS[1], root, percent=150, window_ms=window_ms),
        inputs.Risk(time, MAKERS[2], None, count=events // 100),
        inputs.Risk(time, FIRMS[0], None, notional=events // 2 * DOLLAR),
        inputs.Member(time, FIRMS[1], credit_limit=events * 20 * DOLLAR, duplicate_limit=3),
    ]


def incidents(market: Market, hours: Rulebook) -> list[Input]:
    dice, length = market.dice, hours.close_time - hours.open_time

    def spell(percent: int) -> tuple[int, int]:
        start = hours.open_time + length * percent // 100 + dice.below(length // 100)
        return start, start + _SPELL

    made: list[Input] = []
    start, end = spell(4)
    made += [inputs.Venue(at, VENUES[0], self_help=at == start) for at in (start, end + _SPELL)]
    start, end = spell(12)
    made += [inputs.Venue(at, VENUES[1], accessible=at == end) for at in (start, end)]
    start, end = spell(18)
    states = (LuldState.STRADDLE, LuldState.LIMIT, LuldState.NORMAL)
    for at, state in zip((start, end - MINUTE // 4, end), states, strict=True):
        made.append(inputs.Luld(at, market.stocks[0].symbol, state))
    if dice.chance(10):  # after the midday halt has been lifted
        start, end = spell(54)
        made.append(inputs.Halt(start, cause=HaltCause.CIRCUIT_BREAKER))
        made.append(inputs.Resume(start + 15 * MINUTE))
    start, end = spell(64)
    made += [inputs.Member(at, FIRMS[1], suspended=at == start) for at in (start, end)]
    start, end = spell(72)
    made += [inputs.Member(at, BROKERS[2], guaranteed=at == end) for at in (start, end)]
    if len(market.active) < 10:
        return made

    fast, unmade, restricted, adjusted, delisted = (each.symbol for each in market.active[-5:])
    start, end = spell(66)
    made.append(inputs.Halt(start, None, fast, cause=HaltCause.FAST_MARKET))
    made.append(inputs.Resume(end, None, fast))
    start, end = spell(76)
    for maker in MAKERS:
        made += [inputs.Register(at, maker, None, unmade, at == end) for at in (start, end)]
    made.append(inputs.Series(spell(62)[0], restricted, closing_only=True))
    # These series are so quiet that there might otherwise be nothing in them to cancel.
    for option, percent in zip(market.active[-3:], (60, 82, 86), strict=True):
        far = (2 * option.value() // DOLLAR + 5) * DOLLAR
        terms = (market.next_id("O"), BROKERS[0], option.symbol, Side.SELL, 1, far)
        made.append(inputs.Order(spell(percent)[0], *terms))
    made.append(inputs.Adjust(spell(84)[0], adjusted, multiplier=150))
    made.append(inputs.Delist(spell(88)[0], None, delisted))
    return made
