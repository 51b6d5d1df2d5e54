"""A small seeded day over several classes."""

import random
from datetime import date

from strikelog import days
from strikelog.intake.day import start_day
from strikelog.values.times import eastern
from strikelog_schemas import inputs
from strikelog_schemas.enums import Side

DATE = date(2027, 1, 4)
OPEN = eastern(DATE, 9, 31)
ROOTS = ("AAA", "BBB", "CCC", "DDD", "BABA2")


def symbol(root):
    return f"{root}270319C00050000"


def opening():
    early = eastern(DATE, 7)
    events = [start_day(early, DATE), inputs.Member(early, "A"), inputs.Member(early, "B")]
    events += [inputs.Class(early, root) for root in ROOTS]
    events += [inputs.Series(early, symbol(root)) for root in ROOTS]
    events += [inputs.Register(early, "A")]
    return events + [inputs.Underlying(OPEN, root, 500_000) for root in ROOTS]


def order(time, name, root="AAA", side=Side.BUY, qty=1, price=10_000, member="A"):
    return inputs.Order(time, name, member, symbol(root), side, qty, price)


def trading(count, seed=1):
    chance = random.Random(seed)
    events = []
    for n in range(count):
        time, draw = OPEN + 1 + n // 4, chance.random()
        if draw < 0.02:
            events.append(inputs.MassCancel(time, "B"))
        elif draw < 0.3:
            events.append(inputs.Cancel(time, f"O{n - chance.randint(1, 9)}", "A"))
        else:
            root, side = chance.choice(ROOTS), chance.choice(list(Side))
            price = 10_000 + 500 * chance.randint(0, 4)
            member = chance.choice("AB")
            events.append(order(time, f"O{n}", root, side, chance.randint(1, 9), price, member))
    return events


def day(count, seed=1):
    return opening() + trading(count, seed)


def batched(events, size=50):
    return [events[start : start + size] for start in range(0, len(events), size)]


def events_of(folder, log):
    return [event for _, event in days.merged(days.open_day(folder), log)]


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
