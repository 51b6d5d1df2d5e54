"""The projectors show reserve, repriced, held and routed orders as the matcher treated them."""

from collections import Counter

import pytest

from strikelog import api
from strikelog.projectors.queries.audit import history
from strikelog.projectors.queries.book import depth
from strikelog_schemas.enums import Side

STEPS = ("booked", "unbooked", "held", "released", "routed", "route_returned", "cancel_pending")
CALL = "XYZ270319C00050000"
HIDDEN = f"""\
07:00 day date=2027-01-04
07:00 member id=MM capacity=market_maker
07:00 member id=F
07:00 class root=XYZ
07:00 series symbol={CALL}
07:00 register member=MM
09:30 underlying symbol=XYZ price=50
09:31 away series={CALL} venue=EXA bid=0.50 bid_qty=5 ask=1.20 ask_qty=5
09:32 order id=reserve member=F series={CALL} side=buy qty=50 price=1.00 display=5
09:32 order id=improving member=F series={CALL} side=buy qty=2 price=1.03
09:32 order id=discretion member=F series={CALL} side=buy qty=3 price=0.90 discretion=0.05
09:32 order id=slid member=F series={CALL} side=buy qty=4 price=1.25
09:32 order id=stop member=F series={CALL} side=buy qty=6 price=1.10 stop=2.00
09:32 order id=away member=F series={CALL} side=buy qty=9 price=1.20 route=parallel_d
"""


def test_the_book_has_only_displayed_size_and_price(tmp_path):
    (tmp_path / "day.txt").write_text(HIDDEN)
    api.run(tmp_path / "day.txt", tmp_path / "day")
    accepted = list(api.events(tmp_path / "day", types="accepted"))
    assert [each["side"] for each in accepted] == [Side.BUY] * 6
    assert depth(tmp_path / "day", CALL) == ([(11500, 4), (10000, 7), (9000, 3)], [])


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    folder = tmp_path_factory.mktemp("simulated")
    with (folder / "day.txt").open("w") as out:
        api.simulate(out, events=5000, seed=1)
    api.run(folder / "day.txt", folder / "day")
    return folder / "day"


def test_the_audit_trail_has_every_reprice_refill_hold_and_route(day):
    table = history(day)
    rows = [dict(zip(table.columns, row, strict=True)) for row in table.rows]
    shown = Counter(
        (r["event"], r["seq"], r["order_id"], r["reason"]) for r in rows if r["event"] in STEPS
    )
    made = Counter(
        (step, e["seq"], e["order_id"], e.get("reason"))
        for step in STEPS
        for e in api.events(day, types=step)
    )
    assert shown == made
    assert {event for event, *_ in shown} == set(STEPS)
    wanted = {"slid", "unslid", "price_adjusted", "refilled", "stop_elected", "wait_over"}
    assert {reason for *_, reason in shown} >= wanted
