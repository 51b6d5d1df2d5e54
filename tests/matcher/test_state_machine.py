"""Seeded days that mix every feature, checked after every input."""

import random
from collections import Counter

import pytest

from strikelog.matcher import Matcher
from strikelog.matcher.book import Place
from strikelog.matcher.complex import evaluation
from strikelog.projectors.book.fold import BookFold
from strikelog_schemas import catalog, inputs, outputs
from strikelog_schemas.enums import Exemption, Reason, SeriesState, Side, Tif, TradeKind
from strikelog_schemas.records import encode
from tests.matcher.auditor import check_structures, displayed_in
from tests.matcher.complex_day import ComplexAuditor, ComplexDay
from tests.matcher.disputed_day import DisputedDay
from tests.matcher.random_day import SERIES, RandomDay

SEEDS = range(40)
INPUTS = 400


def run_day(seed, kind=RandomDay, log=None):
    day, matcher, auditor = kind(seed, INPUTS), Matcher(), ComplexAuditor()
    fold, view = BookFold("day", 0, []), {}
    for event in day:
        caused = matcher.apply(event)
        if log is not None:
            log.append((event, caused))
        day.see(caused)
        auditor.audit(caused)
        books = [*matcher.directory.series.values(), *matcher.directory.strategies.values()]
        check_structures(matcher, auditor, books)
        view |= {row[2:5]: row[5] for row in fold.apply(caused, 0)[1]}
        assert {level: qty for level, qty in view.items() if qty} == displayed(books)
        check_strategies(matcher)
        for book in matcher.directory.series.values():
            bid, ask = book.bids.best(), book.asks.best()
            if bid and ask and book.state is SeriesState.OPEN:
                assert bid.price < ask.price, "orders that could trade are resting"
    return auditor


def check_strategies(matcher):
    """None has a step left to take, and only those with orders are watched."""
    s = matcher.session
    for strategy in matcher.directory.strategies.values():
        orders = [order for order in matcher.directory.live_orders() if order.book is strategy]
        assert strategy.watching == bool(orders)
        if orders:
            assert not evaluation.step(s, strategy)
            assert not s.outputs
        for order in orders:
            auction = strategy.auctions.get(order.terms.auction)
            assert (order.place is Place.RESPONSE) == (auction is not None)


def displayed(books):
    return {
        (book.symbol, side, price): qty
        for book in books
        for side, ladder in (("buy", book.bids), ("sell", book.asks))
        for price, qty in displayed_in(ladder).items()
    }


def run_days(kind):
    seen = Counter()
    for seed in SEEDS:
        try:
            seen += run_day(seed, kind).seen
        except AssertionError as error:
            error.add_note(f"run_day({seed}, {kind.__name__}) reproduces this")
            raise
    return seen


def test_the_rules_hold_with_complex_orders():
    reasons = "managed drill_through mtp_legging ended_by_complex_order ended_by_simple_order"
    wanted = {*map(Reason, reasons.split()), "legged", "opening_indicated", "at_a_customer"}
    kinds = [TradeKind.REGULAR, TradeKind.OPENING, TradeKind.AUCTION]
    assert (wanted | {("complex_trade", kind) for kind in kinds}) - set(
        run_days(ComplexDay)
    ) == set()


def test_the_rules_hold_while_the_features_collide():
    seen = run_days(RandomDay)
    reasons = "refilled unslid reranked discretion_reposted mtp_decrement fok_unfilled would_remove"
    more = "risk_volume gtd_expired opening_unfilled no_market_maker route_unfilled market_collar"
    wanted = {*map(Reason, f"{reasons} {more}".split()), TradeKind.OPENING, TradeKind.DISCRETION}
    wanted |= {Exemption.ISO, Exemption.CROSSED_MARKET, "routed", "released", "cancel_pending"}
    assert wanted - set(seen) == set()


@pytest.mark.parametrize("seed", range(3))
def test_the_plain_path_is_only_a_short_cut(seed):
    day, plain, general = RandomDay(seed, 0), Matcher(), Matcher()
    setup = [event for event in day if not isinstance(event, inputs.Tick)]
    day.time = setup[0].settings.open_time
    symbol = next(iter(SERIES))
    for matcher in (plain, general):
        matcher.apply_all([*setup, day.make("underlying", symbol=symbol[:3], price=500_000)])
    general.directory.series[symbol].special = True
    trades = 0
    for number in range(500):
        event = day.make(
            "order",
            id=f"O{number}",
            member="FRMA",
            series=symbol,
            side=day.pick(Side),
            qty=day.size(),
            price=day.pick(range(29_000, 33_000, 1000)),
            tif=day.pick([Tif.DAY, Tif.DAY, Tif.IOC]),
        )
        caused = plain.apply(event)
        assert caused == general.apply(event)
        trades += sum(output.TYPE == "trade" for output in caused)
    assert trades > 100
    assert not plain.directory.series[symbol].special


@pytest.mark.parametrize("seed", range(12))
def test_extreme_values_are_answered_and_never_raise(seed):
    dice, day, matcher = random.Random(seed), DisputedDay(seed, 2 * INPUTS), Matcher()
    extremes = {int: [0, -1, 1, 2**31 - 1, -(2**63), 2**63 - 1], str: ["", " ", "\0", "é" * 70]}
    rejected = 0
    for event in day:
        fields = catalog.flatten(event)
        names = [n for n, value in fields.items() if type(value) in extremes and n != "time"]
        if names and event.seq > 30 and dice.random() < 0.4:
            name = dice.choice(names)
            fields[name] = dice.choice(extremes[type(fields[name])])
            event = catalog.build(catalog.type_of(event), fields | {"time": event.time})
        caused = matcher.apply(event)
        day.see(caused)
        rejected += sum(output.TYPE == "rejected" for output in caused)
        assert outputs.decode(encode(caused)) == caused
    assert rejected
