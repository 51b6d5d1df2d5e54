"""Outputs written out in full, so that projectors are tested apart from the matcher."""

import random
from datetime import date

from strikelog.days import create_day, open_day
from strikelog.values.times import SECOND, eastern
from strikelog_schemas import outputs as o
from strikelog_schemas.enums import Capacity, OpenClose, Reason, RuleSet, Side, Tif, TradeKind
from strikelog_schemas.groups import Fill, Party, Rulebook
from strikelog_schemas.records import encode_with_ends

BUY, SELL = Side.BUY, Side.SELL
DAY = "2027-01-04"
OPEN = eastern(date(2027, 1, 4), 9, 30)
CALL, PUT = "XYZ270319C00050000", "XYZ270319P00052500"
ALICE = Party("0792", Capacity.CUSTOMER, "A-1", "CUST1", "desk7", OpenClose.OPEN, "0005")
BOB = Party("0161", Capacity.MARKET_MAKER, "B-2", None, "algo", OpenClose.CLOSE)


def at(seq):
    """The envelope of the input with that number, which comes that many seconds after the open."""
    return seq, OPEN + seq * SECOND


def write_journal(folder, *units):
    create_day(folder, len(units), 1)
    for unit, events in enumerate(units):
        append(folder, events, unit)
    return folder


def append(folder, events, unit=0):
    with open_day(folder).writing(unit) as writers:
        writers["outputs"].append(*encode_with_ends(events))


def opening(*series, day=DAY, time=OPEN):
    started = o.DayStarted(1, time, day, RuleSet.CURRENT, Rulebook(time, time, time + 1))
    return [started] + [
        o.SeriesListed(1, time, symbol, "XYZ", 100, None, False, None)
        for symbol in series or (CALL, PUT)
    ]


def booked(seq, side, qty, price, series=CALL):
    return o.Booked(*at(seq), seq, "X", "FRMA", series, side, qty, price, price, qty, Reason.POSTED)


def cancelled(seq, side, qty, price, series=CALL):
    return o.Cancelled(
        *at(seq), seq, "X", "FRMA", series, side, qty, 0, price, qty, Reason.REQUESTED
    )


def trade(seq, trade_id, qty, price, buy=None, sell=None, multiplier=100, names=("B1", "S1")):
    buy, sell = buy or Fill(2, 0, 0, 0, ALICE), sell or Fill(1, 0, 0, 0, BOB)
    return o.Trade(
        *at(seq), trade_id, CALL, price, qty, *names, "FRMA", "FRMB", buy, sell, "XYZ", multiplier,
        TradeKind.REGULAR, BUY, None, None, None, None,
    )  # fmt: skip


def small_day():
    """FRMB offers 5 at 1.10. FRMA bids 3 at 1.00 as B1, then pays up as B2 and buys them."""
    s1, b1, b2 = (1, "S1", "FRMB", CALL, SELL), (2, "B1", "FRMA", CALL, BUY), (2, "B2", "FRMA")
    return [
        *opening(),
        o.Accepted(*at(2), *s1, "XYZ", 5, 11000, Tif.GTC, BOB, None),
        o.Booked(*at(2), *s1, 5, 11000, 11000, 5, Reason.POSTED),
        o.Accepted(*at(3), *b1, "XYZ", 3, 10000, Tif.DAY, ALICE, None),
        o.Booked(*at(3), *b1, 3, 10000, 10000, 3, Reason.POSTED),
        o.Unbooked(*at(4), *b1, 10000, 3, Reason.REPLACED),
        o.Replaced(*at(4), *b2, CALL, BUY, "B1", 3, 11000, 3, False),
        trade(4, 1, 3, 11000, sell=Fill(1, 2, 11000, 3, BOB), names=("B2", "S1")),
        o.Rejected(*at(5), "B2", "FRMA", Reason.UNKNOWN_ORDER, "cancel"),
        o.Rejected(
            *at(6), "B3", "FRMA", Reason.UNKNOWN_SERIES, "order", 3, "BABA2270115P00052500", None,
            BUY, 1, None, Tif.IOC, ALICE,
        ),
        o.Quoted(*at(7), "Q1", "FRMB", PUT, "XYZ", 4, 20000, 10, 5, 21000, 20, BOB, None),
        o.Booked(*at(7), 4, "Q1", "FRMB", PUT, BUY, 10, 20000, 20000, 10, Reason.POSTED),
        o.Booked(*at(7), 5, "Q1", "FRMB", PUT, SELL, 20, 21000, 21000, 20, Reason.POSTED),
    ]  # fmt: skip


def busy_day(count, seed=1):
    """Orders that come and go at a few prices, with a trade now and then."""
    rng, events, live = random.Random(seed), opening(), []
    for seq in range(2, count + 2):
        if live and rng.random() < 0.45:
            events.append(cancelled(seq, *live.pop(rng.randrange(len(live)))))
        elif rng.random() < 0.2:
            events.append(trade(seq, seq, 1, 10000))
        else:
            side, series = rng.choice([BUY, SELL]), rng.choice([CALL, PUT])
            qty, price = rng.randint(1, 9), rng.randint(-2, 2) * 100
            names = seq, "X", "FRMA", series, side
            events.append(o.Accepted(*at(seq), *names, "XYZ", qty, price, Tif.DAY, ALICE, None))
            events.append(booked(seq, side, qty, price, series))
            live.append((side, qty, price, series))
    return events


def pick(table, columns):
    """Those columns of a report, each row as one line of text. A null is a dash."""
    indexes = [list(table.columns).index(name) for name in columns.split()]
    return [" ".join("-" if row[i] is None else str(row[i]) for i in indexes) for row in table.rows]
