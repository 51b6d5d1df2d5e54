from pathlib import Path

import pytest

import strikelog
from strikelog_schemas import outputs
from tests.review.random_days import journalled

VENUE = Path(__file__).parents[1] / "scenarios" / "venue.scenario"
START = """default series=XYZ270319C00050000 member=FRMA
09:30:01 underlying symbol=XYZ price=50.00
"""
LEGS = "legs=+1:XYZ270319C00050000,-1:XYZ270319C00055000"


@pytest.fixture
def told(tmp_path):
    def tell(lines, **which):
        (tmp_path / "day.txt").write_text(START + lines.replace("; ", "\n"))
        strikelog.run([VENUE, tmp_path / "day.txt"], tmp_path / "day", project=False)
        which = which or {"member": "FRMA", "order": "X"}
        return "\n\n".join(map(str, strikelog.explain(tmp_path / "day", **which)))

    return tell


CASES = {
    "the queue": (
        "10:00:00 order id=A member=FRMB side=buy qty=9 price=1.00 display=2; "
        "10:00:01 order id=B member=FRMB side=buy qty=4 price=1.05; "
        "10:00:02 order id=X side=buy qty=5 price=1.00; "
        "10:00:03 order id=S member=FRMC side=sell qty=6 price=1.00",
        "Ahead of it at its price, 2 in all: FRMB's A (2, since 10:00:00.000). Another 4 stood",
        "FRMB's A traded 2 at 1.00 without it, in trade 2.\n  FRMB's A was ahead of it",
        "It did not trade. 5 still live",
    ),
    "never reached": (
        "10:00:00 order id=S member=FRMB side=sell qty=9 price=1.30; "
        "10:00:02 order id=X side=buy qty=5 price=1.00; "
        "10:00:03 order id=T member=FRMB side=sell qty=9 price=1.10; 16:00:00 tick",
        "our best offer, 1.30, was beyond its limit",
        "The best offer here while it rested was 1.10. 5 cancelled: The market closed.",
        "Cause: a timer fell due.",
    ),
    "sliding": (
        "10:00:00 away venue=BOX bid=0.90 bid_qty=5 ask=1.10 ask_qty=5; "
        "10:00:01 order id=S member=FRMB side=sell qty=9 price=1.20; "
        "10:00:02.5 order id=X side=buy qty=5 price=1.20",
        "Rule 21.1(h)\n  Booked 5 to buy at 1.10, showing 5 at 1.05.",
        "our best offer, 1.20, was worse than 1.10 at BOX, which Rule 27.2(a) protects",
        "2.500 s old)",
    ),
    "routing": (
        "10:00:00 away venue=BOX bid=0.90 bid_qty=5 ask=1.10 ask_qty=5; "
        "10:00:02 order id=X side=buy qty=5 price=1.10 route=parallel_d; "
        "10:00:03 route_report id=X venue=BOX filled=5 price=1.10",
        "It bought 5 elsewhere, at 1.10.",
        "Routed 5 at 1.10 to BOX",
    ),
    "a new id, and a late cancel": (
        "10:00:00 order id=S member=FRMB side=sell qty=9 price=1.20; "
        "10:00:01 order id=W side=buy qty=5 price=1.00; "
        "10:00:02 replace id=W new_id=X price=1.20; 10:00:03 cancel id=X",
        "FRMA's order W: buy 5",
        "Bought 5 at 1.20 from FRMB's S, in trade 1; 0 left.",
        "FRMA's cancel was rejected. The member has no live order with that id.",
    ),
    "rejected": (
        "10:00:01 order id=X side=buy qty=0 price=1.00",
        "It was rejected. The size must be at least one contract.",
        "Rule 21.1(e)",
    ),
    "legging": (
        "10:00:00 quote id=Q1 member=MMKA bid=6.00 bid_qty=9 ask=6.50 ask_qty=9; "
        "10:00:00 quote id=Q2 member=MMKA series=XYZ270319C00055000 bid=3.00 bid_qty=9 "
        f"ask=3.30 ask_qty=9; 10:00:01 complex id=X {LEGS} side=buy qty=2 price=3.50 coa=false",
        "SBBO 2.70 to 3.50",
        "Leg, trade 1: FRMA's X bought 2 XYZ270319C00050000 at 6.50 from MMKA's Q1.",
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_it_says_why(told, case):
    lines, *sentences = CASES[case]
    text = told(lines)
    assert [sentence for sentence in sentences if sentence not in text] == [], text


def test_a_trade_names_both_orders_and_the_queue(told):
    text = told(CASES["the queue"][0], trade=2)
    assert text.startswith("Trade 2: 2 XYZ270319C00050000 at 1.00\nFRMB's A bought from FRMC's S.")
    assert (
        "FRMB's A (2, since 10:00:00.000), FRMA's X (5, since 10:00:02.000), FRMB's A (7 in" in text
    )


def test_an_id_used_again_has_several_lives_and_a_time_picks_one(told):
    lines = "; ".join(f"10:00:0{n} order id=X side=buy qty={n} price=1 tif=ioc" for n in (1, 2, 3))
    assert told(lines).count("FRMA's order X") == 3
    assert told(lines, member="FRMA", order="X", at="10:00:02.5").startswith(
        "FRMA's order X: buy 2"
    )
    with pytest.raises(strikelog.InputError, match="first used the id 'X' after that time"):
        told(lines, member="FRMA", order="X", at="09:59")


def test_a_members_text_cannot_forge_a_step(told):
    name = "X\n10:00:00  seq 1  Rule 1"
    text = told(
        r'10:00:01 order id="X\n10:00:00  seq 1  Rule 1" side=buy qty=1 price=1',
        member="FRMA",
        order=name,
    )
    assert "\n10:00:00" not in text


@pytest.mark.parametrize("seed", range(2))
def test_every_order_and_trade_has_a_story_with_all_its_fills(tmp_path, seed):
    _, made = journalled(tmp_path / "day", seed, 200)
    trades = [e for e in made if isinstance(e, (outputs.Trade, outputs.ComplexTrade))]
    for e in trades:
        (story,) = strikelog.explain(tmp_path / "day", trade=e.trade_id)
        assert (story.steps[0].seq, story.series) == (e.seq, e.series)
    for e in made:
        if isinstance(e, (outputs.Accepted, outputs.ComplexAccepted)):
            stories = strikelog.explain(tmp_path / "day", member=e.member, order=e.id)
            (story,) = [each for each in stories if each.steps[0].seq == e.seq]
            fills = [s.trade_id for s in story.steps if s.text.startswith(("Bought", "Sold"))]
            assert list(filter(None, fills)) == [
                t.trade_id
                for t in trades
                if e.order_id in (t.buy_fill.order_id, t.sell_fill.order_id)
                and t.series == e.series
            ]
        elif isinstance(e, (outputs.Quoted, outputs.Rejected)) and e.member and e.id:
            assert strikelog.explain(tmp_path / "day", member=e.member, order=e.id)
