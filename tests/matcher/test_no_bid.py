"""The no-bid test of Rule 20.6(b)(2) against a model that keeps every displayed order."""

import random
from collections import Counter
from datetime import date

from strikelog.intake.day import start_day
from strikelog.matcher import Matcher
from strikelog.values.times import SECOND, eastern
from strikelog_schemas import inputs, outputs
from strikelog_schemas.enums import Side, Tif

DAY = date(2026, 12, 14)
NEAR, FAR = "XYZ270319C00050000", "XYZ270319C00055000"


def opened(now):
    matcher = Matcher()
    members = [inputs.Member(now, name) for name in "ABCD"]
    listings = [inputs.Class(now, "XYZ"), inputs.Series(now, NEAR), inputs.Series(now, FAR)]
    start = [inputs.Register(now, "A"), inputs.Underlying(now, "XYZ", 500_000)]
    matcher.apply_all([start_day(now, DAY), *members, *listings, *start])
    return matcher


def predicted(trade, shown, gone):
    parties = {trade.buy_member, trade.sell_member}
    quoted = {(o.series, o.side) for o in shown.values() if o.member not in parties}
    quoted |= {
        (o.series, o.side)
        for o, left in gone
        if o.series == FAR and o.member not in parties and trade.time - left < 5 * SECOND
    }
    return quoted - {(FAR, Side.SELL)} == {(NEAR, Side.SELL)}


def play(seed, seen):
    dice, now = random.Random(seed), eastern(DAY, 10)
    matcher, shown, gone, others = opened(now), {}, [], []
    for number in range(900):
        now += dice.choice([0, 0, 1, SECOND])
        roll, name = dice.random(), f"O{number}"
        series, side = dice.choice([(FAR, Side.BUY)] * 2 + [(NEAR, Side.BUY), (NEAR, Side.SELL)])
        # A bid of three cents is below the lowest tick, and is not displayed.
        price = dice.choice([300, 500, 1000, 1500]) + (10_000 if side is Side.SELL else 0)
        if number < seed * 40 or roll < 0.45:
            event = inputs.Order(now, name, dice.choice("AB"), series, side, 1, price)
        elif roll < 0.6:
            event = inputs.Order(now, name, dice.choice("CD"), series, side, 1, price)
            others.append(event)
        elif roll < 0.8 and others:
            order = others.pop(dice.randrange(len(others)))
            event = inputs.Cancel(now, order.id, order.member)
        else:
            event = inputs.Order(now, name, dice.choice("AAABBC"), FAR, Side.SELL, 1, 500, Tif.IOC)
        for output in matcher.apply(event):
            ended = None
            if isinstance(output, outputs.Booked) and output.display_qty:
                shown[output.order_id] = output
            elif isinstance(output, outputs.Cancelled):
                ended = output.order_id
            elif isinstance(output, outputs.Trade):
                assert output.no_bid == predicted(output, shown, gone), (seed, number)
                depth = sum(o.series == FAR for o in shown.values())
                seen[output.no_bid, depth > 32] += 1
                ended = output.buy_fill.order_id
            if ended in shown:
                gone.append((shown.pop(ended), now))


def test_shallow_and_deep_books_agree_with_the_model():
    seen = Counter()
    for seed in range(12):
        play(seed, seen)
    assert set(seen) == {(True, True), (True, False), (False, True), (False, False)}
