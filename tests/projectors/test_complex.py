"""Complex orders in the book, the audit trail, clearing, event searches and scenarios."""

import json
import subprocess
import sys
from decimal import Decimal

import pytest

from strikelog import api
from strikelog.errors import InputError

LOW, HIGH, PUT = "XYZ270319C00050000", "XYZ270319C00055000", "XYZ270319P00050000"
SPREAD, REVERSED = f"+1:{LOW},-1:{HIGH}", f"-1:{LOW},+1:{HIGH}"
DAY = f"""\
07:00 day date=2027-01-04
07:00 member id=MM capacity=market_maker clearing=1
07:00 member id=F clearing=2
07:00 member id=G clearing=3
07:00 class root=XYZ
07:00 series symbol={LOW}
07:00 series symbol={HIGH}
07:00 series symbol={PUT}
07:00 register member=MM
09:30 underlying symbol=XYZ price=50
09:31 quote id=Q1 member=MM series={LOW} bid=2.00 bid_qty=10 ask=2.20 ask_qty=10
09:31 quote id=Q2 member=MM series={HIGH} bid=1.00 bid_qty=10 ask=1.20 ask_qty=10
09:32 complex id=A member=F legs={REVERSED} side=sell qty=9 price=-1.00
09:32:00.1 response id=R member=MM auction=1 side=sell qty=2 price=1.00
09:33 complex id=B member=G legs={SPREAD} side=sell qty=3 price=1.00 tif=ioc
09:34 order id=S member=G series={LOW} side=sell qty=1 price=2.05
09:34 order id=T member=G series={HIGH} side=buy qty=1 price=1.05
09:35 complex id=BAD member=F legs=+1:{PUT},-9:{HIGH} side=sell qty=1 price=1.00
09:35 response id=LATE member=MM auction=1 side=sell qty=2 price=1.00
"""


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    folder = tmp_path_factory.mktemp("complex")
    (folder / "day.txt").write_text(DAY)
    api.run(folder / "day.txt", folder / "day")
    return folder / "day"


def pick(rows, names):
    return [tuple(row.get(name) for name in names.split()) for row in rows]


def test_trades_and_legging_take_size_off_the_complex_book(day, db):
    for at, qty in (("09:32:30", 7), ("09:33", 4), (None, 3)):
        assert api.book(day, f"2:{HIGH.lower()}, -2:{LOW}", at=at, db=db) == ([(1, qty)], [])


@pytest.mark.parametrize(
    ("legs", "fault"),
    [(f"+1:{LOW},x", "not a leg"), (f"+1:{LOW},-1:x", "OSI"), (f"0:{LOW},0:{PUT}", "not listed")],
)
def test_bad_legs_are_explained(day, legs, fault):
    with pytest.raises(InputError, match=fault):
        api.book(day, legs)


def test_the_command_takes_a_leading_sale_and_names_the_one_form(day):
    line = [sys.executable, "-m", "strikelog", "book", day, REVERSED, "--format", "json"]
    done = subprocess.run(line, capture_output=True, text=True)
    assert json.loads(done.stdout) == {"bids": [{"price": "1.00", "qty": 3}], "asks": []}
    assert f"one form, {SPREAD}" in done.stderr


def test_the_audit_trail_has_orders_legs_and_lives(day, db, sql):
    assert pick(api.audit(day, series=REVERSED, db=db), "client_id side price instructions") == [
        ("A", "buy", 1, "DAY coa scale=-1"),
        ("R", "sell", 1, "DAY response auction=1"),
        ("B", "sell", 1, "IOC coa=false"),
    ]
    assert pick(api.audit(day, series=PUT, db=db), "client_id reason") == [("BAD", "bad_ratio")]
    assert pick(api.audit(day, order="LATE", db=db), "reason") == [("unknown_auction",)]
    legs = "SELECT expiration, strike, put_call, side, ratio FROM audit_order_legs"
    assert sql(f"{legs} WHERE client_id = 'BAD' ORDER BY leg") == [
        ("2027-03-19", 50, "put", "sell", 1),
        ("2027-03-19", 55, "call", "buy", 9),
    ]
    life = pick(api.audit(day, order="A", report="history", db=db), "event qty")
    assert [step for step in life if step[0] != "booked"] == [
        ("accepted", 9), ("auction_started", 9), ("auction_ended", None),
        ("complex_trade", 2), ("leg_trade", 2), ("leg_trade", 2),
        ("complex_trade", 3), ("leg_trade", 3), ("leg_trade", 3),
        ("legged", 1), ("leg_trade", 1), ("leg_trade", 1),
    ]  # fmt: skip
    assert ("trade", 1) in pick(api.audit(day, order="S", report="history", db=db), "event qty")


def test_legs_clear_and_add_up_to_their_package(day, db):
    paid = {}
    for row in api.clearing(day, clearing_member="2", db=db):
        assert (row["strategy"], row["net_price"]) == (SPREAD, Decimal(1))
        premium = row["premium"] if row["side"] == "buy" else -row["premium"]
        paid[row["package"]] = paid.get(row["package"], 0) + premium
    assert list(paid.values()) == [200, 300, 100]


def test_a_search_of_events_finds_a_leg_or_a_strategy(day):
    def ids(series, **options):
        return [e["id"] for e in api.events(day, series=series, **options) if "id" in e]

    assert ids(LOW, inputs=True) == ["Q1", "A", "R", "B", "S"]
    assert ids(REVERSED, inputs=True) == ["A", "R", "B"]
    assert ids(LOW, types="complex_accepted") == ["A", "R", "B"]
    assert ids(PUT) == ["BAD"]


@pytest.mark.parametrize(("qty", "failures"), [(9, 0), (8, 1)])
def test_top_takes_a_strategy(tmp_path, qty, failures):
    start = DAY.partition("\n09:32:00.1")[0]
    path = tmp_path / "top.scenario"
    path.write_text(f"{start} coa=false\n=> top series={REVERSED} bid=1 bid_qty={qty} ask=none\n")
    assert len(api.check(path)[path]) == failures
