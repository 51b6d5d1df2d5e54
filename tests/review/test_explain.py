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
LEG_QUOTES = (
    "10:00:00 quote id=Q1 member=MMKA bid=6.00 bid_qty=9 ask=6.50 ask_qty=9; 10:00:00 quote id=Q2 "
    "member=MMKA series=XYZ270319C00055000 bid=3.00 bid_qty=9 ask=3.30 ask_qty=9"
)
OFFERS = "; ".join(
    f"10:00:00 order id=S{qty} member=FRMB side=sell qty={qty} price={price}"
    for qty, price in [(3, "1.10"), (4, "1.20"), (5, "2.00")]
)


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
        "It was replaced by 5 at 1.20. It bought 5 here, at 1.20.",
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
    "out of the legs' reach": (
        f"{LEG_QUOTES}; 10:00:01 complex id=X {LEGS} side=buy qty=2 price=3.00 coa=false",
        "Rule 21.20(c)(3)\n  Booked 2",
        "there was no offer on the complex book.",
        "the legs' offer, 3.50, was beyond its limit.",
    ),
    "a fill beyond the price shown": (
        "10:00:00 order id=X side=buy qty=5 price=1.00 discretion=0.10; "
        "10:00:01 order id=S member=FRMB side=sell qty=5 price=1.05",
        "It had 0.10 of discretion. It bought 5 here, at 1.05.",
    ),
    "a response that lost": (
        f"{LEG_QUOTES}; 10:00:01 complex id=C member=FRMB {LEGS} side=buy qty=2 price=3.20; "
        "10:00:01.1 response id=R member=FRMC auction=1 side=sell qty=2 price=3.10; "
        "10:00:01.2 response id=X auction=1 side=sell qty=2 price=3.10; 10:00:02 tick",
        "FRMA's response X: sell 2",
        "In the auction, 2 traded at 3.10, best price first.",
        "An auction goes by price and then time, and FRMC's R came first.",
    ),
    "fill or kill": (
        f"{OFFERS}; 10:00:02 order id=X side=buy qty=9 price=1.20 tif=fok",
        "it needed 9, and our book held 7 within its limit.",
    ),
    "a least size behind an away quote": (
        f"{OFFERS}; 10:00:01 away venue=BOX bid=0.90 bid_qty=5 ask=1.15 ask_qty=5; "
        "10:00:02 order id=X side=buy qty=9 price=1.20 tif=ioc min_qty=5",
        "held 7 within its limit, but only 3 without trading through 1.15",
    ),
    "post only": (
        f"{OFFERS}; 10:00:02 order id=X side=buy qty=9 price=1.10 post_only=true",
        "1.10, was within its limit, but as a Post Only order it could not take it.",
    ),
    "a collar": (
        f"{OFFERS}; 10:00:02 order id=X side=buy qty=20",
        "The rest did not trade here: our best offer, 2.00, was beyond its collar, set from the "
        "national best offer of 1.10.",
    ),
    "discretion": (
        f"{OFFERS}; 10:00:02 order id=X side=buy qty=2 price=1.00 discretion=0.05; "
        "10:00:03 order id=D member=FRMC side=sell qty=1 price=1.05",
        "1.10, was beyond its limit and its discretion.",
        "FRMA's X used its discretion to reach FRMC's D.",
    ),
    "slid behind a displayed order": (
        "10:00:00 settings iso_posts_at_limit=true; "
        "10:00:00 away venue=BOX bid=0.90 bid_qty=5 ask=1.10 ask_qty=5; "
        "10:00:01 order id=X side=buy qty=5 price=1.10; "
        "10:00:02 order id=I member=FRMB side=buy qty=5 price=1.10 iso=true; "
        "10:00:03 order id=S member=FRMC side=sell qty=5 price=1.10",
        "FRMB's I was displayed at that price, and goes before size that is not.",
    ),
    "pro rata": (
        "10:00:00 class root=XYZ allocation=customer_pro_rata; "
        "10:00:01 order id=A member=FRMB side=buy qty=9 price=1.00; "
        "10:00:02 order id=X side=buy qty=9 price=1.00; "
        "10:00:03 order id=S member=FRMC side=sell qty=6 price=1.00",
        "Already at its price, 9 in all",
        "FRMA's X was resting at that price. In this class customers go first",
    ),
    "an opening": (
        "10:00:00 halt class=XYZ regulatory=true; "
        "10:00:00 away venue=BOX bid=1.00 bid_qty=5 ask=1.20 ask_qty=5; "
        "10:00:01 order id=X side=buy qty=5 price=1.15; "
        "10:00:02 order id=A member=FRMB side=buy qty=5 price=1.20; "
        "10:00:03 order id=S member=FRMC side=sell qty=5 price=1.00; 10:01:00 resume class=XYZ",
        "Rule 21.7(a)(3)",
        "The opening matches by price and then time, and FRMB's A came first.",
    ),
    "a match prevented at an opening": (
        "10:00:00 halt class=XYZ regulatory=true; "
        "10:00:00 away venue=BOX bid=1.00 bid_qty=5 ask=1.20 ask_qty=5; "
        "10:00:01 order id=A side=sell qty=5 price=1.00 mtp=newest; "
        "10:00:02 order id=X side=buy qty=5 price=1.20 mtp=newest; 10:01:00 resume class=XYZ",
        "It would have traded with FRMA's A.",
    ),
    "a risk limit": (
        "10:00:00 risk volume=3; 10:00:01 order id=A side=buy qty=3 price=1.00; "
        "10:00:01 order id=X side=buy qty=3 price=0.90; "
        "10:00:02 order id=S member=FRMC side=sell qty=3 price=1.00",
        "last fill before that was trade 1, where FRMA's A bought from FRMC's S",
    ),
    "a refused cancel alone": ("10:00:01 cancel id=X", "FRMA's cancel X\nIt was rejected."),
}


@pytest.mark.parametrize("case", CASES)
def test_it_says_why(told, case):
    lines, *sentences = CASES[case]
    text = told(lines)
    assert [sentence for sentence in sentences if sentence not in text] == [], text


@pytest.mark.parametrize(
    ("modifier", "cut"), [("newest", "X"), ("oldest", "R"), ("decrement", "XR"), ("both", "XR")]
)
def test_a_prevented_match_names_the_other_order(told, modifier, cut):
    lines = (
        "10:00:00 order id=FAR side=sell qty=5 price=1.30 mtp=oldest; "
        "10:00:01 order id=R side=sell qty=5 price=1.10 mtp=both; "
        f"10:00:02 order id=X side=buy qty=5 price=1.10 mtp={modifier}"
    )
    for order in cut:
        other = "XR".replace(order, "")
        assert f"It would have traded with FRMA's {other}." in told(
            lines, member="FRMA", order=order
        )


@pytest.mark.parametrize(
    "which", [{"trade": 1, "at": "10:00"}, {"member": "FRMA", "order": "X", "unit": 0}]
)
def test_an_option_that_does_not_apply_is_refused(told, which):
    with pytest.raises(strikelog.InputError, match="takes none"):
        told(CASES["the queue"][0], **which)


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
