"""Plays the day: keeps the appointments, and gives each moment in between to one actor."""

from collections import deque
from collections.abc import Iterator
from typing import Final

from strikelog.intake.simulator.away import AwayMarkets
from strikelog.intake.simulator.back_office import opening_positions
from strikelog.intake.simulator.incidents import EVENTFUL, controls, incidents
from strikelog.intake.simulator.makers import Makers
from strikelog.intake.simulator.market import Actor, Market
from strikelog.intake.simulator.replies import queue_replies
from strikelog.intake.simulator.schedule import appointments, moments, reference_data
from strikelog.intake.simulator.spreads import Spreaders
from strikelog.intake.simulator.traders import Amenders, Openers, Resters, Takers
from strikelog.intake.simulator.underlyings import Underlyings
from strikelog.matcher import Matcher
from strikelog.values.times import MILLISECOND
from strikelog_schemas.inputs import Day, ErrorClaim, Input, Tick, Underlying

_BATCH: Final = 2_000
_LAST_INPUTS: Final = 20  # kept free of new routes, so that each gets its reply


def _cast(market: Market, day: Day) -> list[Actor]:
    """Each actor, as many times as its share of the flow in percent."""
    shares: list[tuple[Actor, int]] = [
        (Makers(market), 36),
        (Resters(market), 18),
        (AwayMarkets(market), 14),
        (Amenders(market), 12),
        (Takers(market), 11),
        (Underlyings(market, day.settings.open_time), 4),
        (Spreaders(market), 3),
        (Openers(market, day.settings.open_time), 2),
    ]
    return [actor for actor, share in shares for _ in range(share)]


def run_session(
    day: Day, market: Market, events: int, plants: list[Input]
) -> Iterator[list[Input]]:
    matcher = Matcher()
    batch: list[Input] = []
    # Each input is matched before the next is invented.
    for event in _inputs(day, market, events, plants):
        made = matcher.apply(event)
        market.observe(made)
        queue_replies(market, made)
        batch.append(event)
        if len(batch) == _BATCH:
            yield batch
            batch = []
    if batch:
        yield batch


def _inputs(day: Day, market: Market, events: int, plants: list[Input]) -> Iterator[Input]:
    dice, cast = market.dice, _cast(market, day)
    fixed = reference_data(day, market.stocks) + appointments(market, day.settings)
    if events >= EVENTFUL:
        fixed += controls(day.time, market, events) + incidents(market, day.settings)
        fixed += opening_positions(day.time, market)
    due = deque(sorted(fixed + plants, key=lambda each: each.time))
    left, now, owed = events - len(due), day.time, market.follow_ups
    for moment in moments(dice, day.settings, left):
        market.winding_down = left <= _LAST_INPUTS
        left -= 1
        while True:
            # A follow-up uses up the moment, but does not wait for it.
            time = min(moment, now + MILLISECOND + dice.below(MILLISECOND)) if owed else moment
            # So does an auction's end, whose trades the actors must see before they act.
            ends = next(iter(market.auctions.values()), None)
            ticks = not owed and ends is not None and ends <= moment
            if ticks and ends is not None:
                time = max(now, ends)
            if due[0].time > time:  # never empty: the close comes after every moment
                break
            now = due[0].time
            yield _at_the_market(due.popleft(), market)
        event = owed.popleft() if owed else Tick(time) if ticks else None
        while event is None:
            # When the whole market is halted, nobody may have anything to send.
            event = dice.pick(cast).act(time) or (Tick(time) if dice.below(500) == 0 else None)
        event.time = now = time
        yield event
    while due:
        yield _at_the_market(due.popleft(), market)


def _at_the_market(event: Input, market: Market) -> Input:
    """An appointed print is at the price that its underlying has reached by then.

    An appointed claim is against its member's last purchase.
    """
    if isinstance(event, ErrorClaim):
        event.trade_id = market.last_purchases.get(event.member, 0)
    if isinstance(event, Underlying):
        prices = (each.price for each in market.stocks if each.symbol == event.symbol)
        event.price = next(prices, event.price)
    return event
