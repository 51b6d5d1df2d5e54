"""A mid-sized day shows each feature of the simple book in the matcher's outputs."""

import pytest

from strikelog.intake.simulator import simulate
from strikelog.intake.simulator.dice import Dice
from strikelog.intake.simulator.market import Market
from strikelog.matcher import Matcher
from strikelog_schemas import enums, outputs
from strikelog_schemas.groups import Party

REASONS = """price_improving slid unslid price_adjusted refilled discretion_reposted would_lock_away
    would_remove over_remove_limit fok_unfilled min_qty_unfilled gtd_expired waiting wait_over
    awaiting_stop stop_elected mtp_newest mtp_oldest mtp_decrement mtp_both routed rerouted
    route_unfilled risk_volume risk_notional risk_count risk_percent risk_reset closing_only
    member_suspended no_guarantee contract_adjusted series_delisted opening_unfilled halt"""


@pytest.fixture(scope="module")
def made():
    return Matcher().apply_all([event for batch in simulate(20_000, 1) for event in batch])


def seen(made, kind, field):
    return {getattr(each, field) for each in made if isinstance(each, kind)} - {None}


def test_every_instruction_is_accepted(made):
    given = [e.handling for e in made if isinstance(e, outputs.Accepted) and e.handling]
    for field in ("reprice", "mtp", "mtp_level", "route", "after_route", "reroute"):
        used = {getattr(each, field) for each in given} - {None}
        assert used == set(type(next(iter(used)))), field
    assert any(each.attributable for each in given)
    assert seen(made, outputs.Accepted, "tif") == set(enums.Tif)
    assert seen(made, outputs.ClassListed, "allocation") == set(enums.Allocation)


def test_every_feature_takes_effect(made):
    reasons = {str(each.reason) for each in made if hasattr(each, "reason")}
    assert set(REASONS.split()) - reasons == set()
    assert seen(made, outputs.Trade, "kind") == set(enums.TradeKind) - {"auction"}
    assert seen(made, outputs.Trade, "exemption") >= {"iso", "self_help", "non_firm", "rotation"}
    assert seen(made, outputs.LuldChanged, "state") == set(enums.LuldState)
    assert seen(made, outputs.StateChanged, "state") >= set(enums.SeriesState) - {
        "pre_open",
        "opening",
    }
    assert seen(made, outputs.SaleReported, "series")
    assert seen(made, outputs.CancelPending, "id")
    assert sum(isinstance(each, outputs.Rejected) for each in made) <= 10


def test_each_route_is_answered_a_moment_later(made):
    away, outcomes = {}, set()
    for e in made:
        if isinstance(e, outputs.Routed):
            away[e.order_id, e.venue] = e.time
        elif isinstance(e, outputs.RouteReturned):
            assert 0 < e.time - away.pop((e.order_id, e.venue)) < 50_000_000
            outcomes.add((e.filled > 0, e.returned > 0))
    assert (away, outcomes) == ({}, {(True, False), (True, True), (False, True)})


def test_outputs_about_a_strategy_are_passed_over():
    market, legs = Market(Dice(1), [], 100), "+1:A,-1:B"
    terms = (enums.Side.BUY, "XYZ", 1, 100, enums.Tif.DAY, Party(), None)
    opened = outputs.StateChanged(1, 1, legs, enums.SeriesState.OPEN, None)
    market.observe([opened, outputs.Accepted(1, 1, 1, "C1", "FRMA", legs, *terms)])
    assert market.live == []


def test_spreads_trade_leg_and_go_to_auction(made):
    orders = [e for e in made if isinstance(e, outputs.ComplexAccepted)]
    shapes = {tuple(leg.ratio for leg in e.legs) for e in orders}
    assert shapes >= {(1, 1), (1, -1), (1, -2), (1, -2, 1)}
    assert any(len({leg.series[-15:-9] for leg in e.legs}) == 2 for e in orders)
    assert {e.scale for e in orders} >= {1, -1, 2}
    assert {e.tif for e in orders} >= {"day", "ioc", "gtc"}
    assert any(e.complex_only for e in orders)
    assert any(e.auction for e in orders)
    assert seen(made, outputs.ComplexTrade, "kind") >= {"regular", "auction"}
    assert len(seen(made, outputs.Legged, "package")) >= 20
