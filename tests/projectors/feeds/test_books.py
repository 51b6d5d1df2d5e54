"""Books rebuilt from the feeds' bytes alone are the book view, all day."""

import re
from collections import Counter, deque
from datetime import date
from itertools import groupby

import pytest

import strikelog
from strikelog.days import day_of, merged, open_day
from strikelog.matcher import Matcher
from strikelog.projectors.book.fold import BookFold
from strikelog.projectors.feeds.publisher import Publisher
from strikelog.projectors.queries.book import depth
from strikelog.values.times import eastern
from strikelog_schemas import outputs
from strikelog_schemas.enums import Tif
from strikelog_schemas.groups import Handling
from tests.matcher.complex_day import ComplexDay
from tests.matcher.disputed_day import DisputedDay
from tests.matcher.random_day import RandomDay
from tests.projectors.feeds.receiver import ALLOWED, Receiver, split

KINDS = ["pitch", "top", "complex"]
LONG_FORMS = {0x21, 0x25, 0x27, 0x2A, 0xD5, 0xD7}
ROUTED = int("R00000000", 36)


class Market:
    """The book view, the trades that stand, and a subscriber to each feed."""

    def __init__(self):
        self.fold, self.trades, self.away = BookFold("day", 0, []), {}, Counter()
        self.view = {"pitch": {}, "complex": {}}
        self.feeds = {kind: Receiver(kind) for kind in KINDS}

    def compare(self, caused):
        _, levels, _ = self.fold.apply([e for _, e in caused], 0)
        for _, _, series, side, price, qty in levels:
            view = self.view["complex" if ":" in series else "pitch"]
            view[series, side[0].upper(), price] = qty
            if qty == 0:
                del view[series, side[0].upper(), price]
        for kind, view in self.view.items():
            assert dict.__eq__(self.feeds[kind].levels, view)
        for series, side in {(row[2], row[3][0].upper()) for row in levels if ":" not in row[2]}:
            self.compare_top(series, side)
        for unit, e in caused:
            self.note(unit, e)

    def compare_top(self, series, side):
        prices = [key[2] for key in self.view["pitch"] if key[0] == series and key[1] == side]
        key = series, side, (max if side == "B" else min)(prices, default=0)
        best = key[2], self.view["pitch"].get(key, 0), self.feeds["pitch"].customers[key]
        assert self.feeds["top"].tops.get((series, side), (0, 0, 0)) == best

    def note(self, unit, e):
        if isinstance(e, outputs.Trade | outputs.ComplexTrade):
            self.trades[unit, e.trade_id] = e.series, e.price, e.qty
        elif isinstance(e, outputs.Legged):
            self.trades[unit, -e.package] = e.series, e.price, e.qty
        elif isinstance(e, outputs.Busted):
            del self.trades[unit, e.deal.trade_id]
        elif isinstance(e, outputs.Adjusted | outputs.Reinstated):
            self.trades[unit, e.deal.trade_id] = e.deal.series, e.deal.price, e.deal.qty
        elif isinstance(e, outputs.RouteReturned) and e.filled:
            self.away[e.series, e.price, e.filled] += 1

    def compare_the_day(self):
        for kind, feed in self.feeds.items():
            wanted = [t for t in self.trades.values() if (":" in t[0]) == (kind == "complex")]
            assert Counter(t for i, t in feed.trades.items() if i < 36**8) == Counter(wanted)
            away = Counter(t for i, t in feed.trades.items() if 0 <= i - ROUTED < 36**8)
            assert away == (self.away if kind == "pitch" else Counter())
            assert feed.auctions == {}


def test_a_simulated_day_on_two_units(simulated, published):
    journal, market = open_day(simulated), Market()
    midnight = eastern(date.fromisoformat(day_of(journal).date))
    queues = {kind: deque(split(published(simulated, kind).read_bytes())) for kind in KINDS}
    asked = Counter()
    for time_ns, caused in groupby(merged(journal, "outputs"), lambda pair: pair[1].time):
        for kind, queue in queues.items():
            feed = market.feeds[kind]
            while queue and (feed.time_of(queue[0]) or 0) <= time_ns - midnight:
                feed.take(queue.popleft())
        caused = list(caused)
        market.compare(caused)
        last = caused[-1][1]
        if isinstance(last, outputs.Booked):
            kind = "complex" if ":" in last.series else "pitch"
            asked[kind] += 1
            if asked[kind] % 400 == 10:
                stored = depth(simulated, last.series, time_ns, None)
                sides = {"B": stored.bids, "S": stored.asks}
                assert {(s, at.price): at.qty for s in sides for at in sides[s]} == {
                    key[1:]: qty
                    for key, qty in market.feeds[kind].levels.items()
                    if key[0] == last.series
                }
    assert min(asked[kind] for kind in ("pitch", "complex")) > 10
    assert not any(queues.values())
    market.compare_the_day()
    for feed in market.feeds.values():
        assert (feed.ended, set(feed.status.values())) == ({1, 2}, {"H"})


def test_the_simulated_day_uses_every_order_type(simulated):
    text = (simulated.parent / "day.txt").read_text()
    orders = "\n".join(re.findall(r"^\S+ (?:order|complex|quote|response) .*", text, re.M))
    wanted = [f" {name}=" for name in Handling.ATTRIBUTES]
    wanted += [f" tif={tif.value}" for tif in Tif if tif is not Tif.DAY]
    assert [w for w in [*wanted, " legs=", " auction=", " bid="] if w not in orders] == []


def test_days_crowded_with_special_orders_halts_and_busts():
    seen = {kind: set() for kind in KINDS}
    for seed in range(18):
        day = [RandomDay, ComplexDay, DisputedDay][seed % 3](seed, 400)
        matcher, market = Matcher(), Market()
        publishers = {kind: Publisher(kind, 0) for kind in KINDS}
        for event in day:
            caused = matcher.apply(event)
            day.see(caused)
            for kind, publisher in publishers.items():
                for datagram in publisher.take(caused) + publisher.end_step():
                    market.feeds[kind].take(datagram.data)
            market.compare([(0, e) for e in caused])
        market.compare_the_day()
        for kind in KINDS:
            seen[kind] |= set(market.feeds[kind].seen)
    assert {kind: ALLOWED[kind] - seen[kind] - LONG_FORMS - {0x2D} for kind in KINDS} == {
        kind: set() for kind in KINDS
    }


@pytest.mark.parametrize("kind", KINDS)
def test_bytes_do_not_depend_on_how_outputs_are_batched(simulated, published, kind):
    publisher, found = Publisher(kind, 1), []
    for unit, e in merged(open_day(simulated), "outputs"):
        found += publisher.take([e] if unit == 1 else [])
    saved = [d for d in split(published(simulated, kind).read_bytes()) if d[3] == 2]
    assert [d.data for d in found + publisher.end_step()] == saved[:-1]


def test_a_capture_holds_the_same_messages(simulated, published):
    raw, capture = (published(simulated, "complex", suffix) for suffix in (".bin", ".PCAP"))
    assert capture.read_bytes()[:4] == bytes.fromhex("d4c3b2a1")
    assert list(strikelog.feed_messages(capture)) == list(strikelog.feed_messages(raw))
