"""Plays the day: keeps the appointments, and gives each moment in between to one actor."""

from collections import deque
from collections.abc import Iterator
from typing import Final

from strikelog.intake.simulator.makers import Makers
from strikelog.intake.simulator.market import Actor, Market
from strikelog.intake.simulator.schedule import appointments, moments, reference_data
from strikelog.intake.simulator.traders import Amenders, Resters, Takers
from strikelog.intake.simulator.underlyings import Underlyings
from strikelog.matcher import Matcher
from strikelog_schemas.inputs import Day, Input, Underlying

_BATCH: Final = 2_000


def _cast(market: Market, day: Day) -> list[Actor]:
    """Each actor, as many times as its share of the flow in percent."""
    shares: list[tuple[Actor, int]] = [
        (Makers(market), 48),
        (Resters(market), 20),
        (Amenders(market), 17),
        (Takers(market), 9),
        (Underlyings(market, day.settings.open_time), 6),
    ]
    return [actor for actor, share in shares for _ in range(share)]


def run_session(day: Day, market: Market, events: int) -> Iterator[list[Input]]:
    matcher = Matcher()
    batch: list[Input] = []
    # Each input is matched before the next is invented.
    for event in _inputs(day, market, events):
        market.observe(matcher.apply(event))
        batch.append(event)
        if len(batch) == _BATCH:
            yield batch
            batch = []
    if batch:
        yield batch


def _inputs(day: Day, market: Market, events: int) -> Iterator[Input]:
    dice, cast = market.dice, _cast(market, day)
    due = deque(reference_data(day, market.stocks) + appointments(market, day.settings))
    for time in moments(dice, day.settings, events - len(due)):
        while due[0].time <= time:  # never empty: the close comes after every moment
            yield _at_the_market(due.popleft(), market)
        event = None
        while event is None:
            event = dice.pick(cast).act(time)
        yield event
    while due:
        yield _at_the_market(due.popleft(), market)


def _at_the_market(event: Input, market: Market) -> Input:
    """An appointed print is at the price that its underlying has reached by then."""
    if isinstance(event, Underlying):
        event.price = next(each.price for each in market.stocks if each.symbol == event.symbol)
    return event
