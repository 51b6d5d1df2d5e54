"""Seeded plain order flow, in a form that strikelog and liquibook can both be given."""

import random
from datetime import date
from itertools import chain
from typing import NamedTuple

import liquibook

from strikelog.intake.day import start_day
from strikelog.values.prices import CENT, DOLLAR
from strikelog.values.times import eastern
from strikelog_schemas import enums, groups, inputs

DAY = date(2026, 12, 14)
MEMBERS = [f"FRM{letter}" for letter in "ABCDEFGH"]
SERIES_PER_CLASS = 100
SESSION_NS = eastern(DAY, 15, 59) - eastern(DAY, 9, 31)


class Step(NamedTuple):
    action: str  # order, ioc, cancel or replace
    order: int
    series: int
    buy: bool
    cents: int
    qty: int


def plain_flow(count, seed, series=1000, overlap=1, replaces=0.0):
    return list(plain_steps(count, seed, series, overlap, replaces))


def plain_steps(count, seed, series=1000, overlap=1, replaces=0.0):
    """About 50% resting orders, 45% cancels and 5% IOC.

    Orders rest up to ten cents from their series' middle, and reach up to `overlap` cents past it.
    A cancel names an order not yet cancelled, which may have filled since.
    """
    rng = random.Random(seed)
    middles = [rng.randint(50, 900) for _ in range(series)]
    uncancelled = []
    for number in range(count):
        draw = rng.random()
        if draw < 0.45 and uncancelled:
            target = _last_at_random(uncancelled, rng)
            if rng.random() < replaces:
                moved = target._replace(cents=target.cents + rng.choice([-3, -1, 1, 3]))
                uncancelled[-1] = moved
                yield moved._replace(action="replace")
            else:
                yield uncancelled.pop()._replace(action="cancel")
            continue
        ioc, which, buy = draw >= 0.95, rng.randrange(series), rng.random() < 0.5
        reach = rng.randint(1, 5) if ioc else rng.randint(-10, overlap - 1)
        cents = middles[which] + (reach if buy else -reach)
        step = Step("ioc" if ioc else "order", number, which, buy, cents, rng.randint(1, 50))
        if not ioc:
            uncancelled.append(step)
        yield step


def _last_at_random(steps, rng):
    at = rng.randrange(len(steps))
    steps[at], steps[-1] = steps[-1], steps[at]
    return steps[-1]


def deep_flow(count, seed, resting, levels):
    """That many bids in one series, on that many prices, and then the plain mix against them."""
    rng, uncancelled, steps = random.Random(seed), [], []
    for number in range(resting + count):
        draw = rng.random() if number >= resting else 0.5
        if draw < 0.45 and uncancelled:
            _last_at_random(uncancelled, rng)
            steps.append(uncancelled.pop()._replace(action="cancel"))
        elif draw >= 0.95:
            steps.append(Step("ioc", number, 0, False, 100, rng.randint(1, 50)))
        else:
            cents = 100 + (number % levels if number < resting else rng.randrange(levels))
            uncancelled.append(Step("order", number, 0, True, cents, rng.randint(1, 50)))
            steps.append(uncancelled[-1])
    return steps


def as_inputs(steps):
    """The flow as a whole day of numbered inputs, with every series open before it starts."""
    return list(streamed(steps, len(steps), 1 + max(step.series for step in steps)))


def streamed(steps, count, series):
    # Two units take five each of X1 to X10.
    roots = [f"X{1 + number // SERIES_PER_CLASS}" for number in range(series)]
    symbols = [f"{roots[n]}270319C{(1 + n % SERIES_PER_CLASS) * 1000:08}" for n in range(series)]
    day = chain(_reference_data(sorted(set(roots)), symbols), _requests(steps, count, symbols))
    for seq, event in enumerate(day, 1):
        event.seq = seq
        yield event


def _requests(steps, count, symbols):
    start, gap = eastern(DAY, 9, 31), SESSION_NS // max(count, 1)
    for number, (action, order, which, buy, cents, qty) in enumerate(steps):
        names = (start + number * gap, str(order), member_of(order))
        if action == "cancel":
            yield inputs.Cancel(*names)
        elif action == "replace":
            yield inputs.Replace(*names, price=cents * CENT)
        else:
            side = enums.Side.BUY if buy else enums.Side.SELL
            tif = enums.Tif.IOC if action == "ioc" else enums.Tif.DAY
            yield inputs.Order(*names, symbols[which], side, qty, cents * CENT, tif)


def member_of(order):
    return MEMBERS[order % len(MEMBERS)]


def with_strategies(day, count=1000):
    """The day with a bid resting in each of `count` strategies of two neighbouring series.

    Each bids two cents for both legs, so it is watched all day and never trades.
    """
    start = next(at for at, event in enumerate(day) if isinstance(event, inputs.Order))
    symbols = [event.symbol for event in day[:start] if isinstance(event, inputs.Series)]
    pairs = [
        pair
        for apart in (1, 2)
        for pair in zip(symbols, symbols[apart:], strict=False)
        if pair[0][:-15] == pair[1][:-15]
    ]
    time = day[start - 1].time
    bids = [
        inputs.Complex(
            time, f"X{number}", MEMBERS[0], [groups.Leg(1, low), groups.Leg(1, high)],
            enums.Side.BUY, 1, 2 * CENT, coa=False,
        )
        for number, (low, high) in enumerate(pairs[:count])
    ]  # fmt: skip
    made = [*day[:start], *bids, *day[start:]]
    for seq, event in enumerate(made, 1):
        event.seq = seq
    return made


def _reference_data(roots, symbols):
    early = eastern(DAY, 7)
    day = [start_day(early, DAY)]
    for number, member in enumerate(MEMBERS):
        party = groups.Party(
            f"0010{number}", enums.Capacity.FIRM, f"A{number}", None, "desk", enums.OpenClose.OPEN
        )
        day.append(inputs.Member(early, member, party))
    day += [inputs.Class(early, root, root, ticks=enums.Ticks.ALL_PENNY) for root in roots]
    day += [inputs.Series(early, symbol) for symbol in symbols]
    day += [inputs.Register(early, MEMBERS[0], root) for root in roots]
    return day + [inputs.Underlying(eastern(DAY, 9, 30, 1), root, 50 * DOLLAR) for root in roots]


def liquibook_books(steps):
    """One book a series, of liquibook's lightest kind: it keeps no depth."""
    return [liquibook.liquibook_book_OrderBook() for _ in range(1 + max(s.series for s in steps))]
