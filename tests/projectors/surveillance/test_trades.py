import pytest

import strikelog
from strikelog.days import open_day, read_outputs
from strikelog_schemas import outputs
from strikelog_schemas.enums import Exemption
from tests.projectors.surveillance.flow import bust, trade

AGENCY = "order id=A side=sell qty=5 price=1.00 capacity=customer customer=C1"
OWN = "order id=P side=buy qty=5 price=1.00"
AWAY = "09:59:00 away venue=EXA bid=0.80 bid_qty=5 ask=0.95 ask_qty=5"


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        (AGENCY, f"10:00:00.999 {OWN}", [("22.12", "14 15")]),
        (AGENCY, f"10:00:01 {OWN}", []),
        (OWN, f"10:00:00.999 {AGENCY}", [("22.12", "14 15")]),
        (OWN, f"10:00:01 {AGENCY}", []),
        (AGENCY, f"10:00:00 {OWN} member=FRMB", []),
        (AGENCY, f"10:00:00 {OWN} capacity=customer customer=C2", []),
        (AGENCY, f"10:00:00 {OWN} capacity=broker_dealer", [("22.12.02", "14 15")]),
        (f"{AGENCY} display=1", f"10:00:01 {OWN}", []),
        (f"{AGENCY} tif=wait", f"10:00:01.5 {OWN}", [("22.12", "14 15")]),
        (AGENCY.replace("1.00", "1.10"), f"10:00:05 replace id=A price=1.00\n10:00:05 {OWN}",
         [("22.12", "15 16")]),
    ],
)  # fmt: skip
def test_exposure(day, first, second, expected):
    assert day(f"10:00:00 {first}", second)("exposure", "rule", "evidence") == expected


@pytest.mark.parametrize(("bid", "fires"), [("1.00", False), ("0.90", True)])
def test_a_larger_quote_at_the_same_price_goes_on_bidding(day, bid, fires):
    search = day(
        f"10:00:00 quote id=Q member=MMKA bid={bid} bid_qty=5 ask=1.20 ask_qty=5",
        "10:00:05 quote id=Q member=MMKA bid=1.00 bid_qty=9 ask=1.20 ask_qty=5",
        f"10:00:05 {AGENCY} member=MMKA",
    )
    assert search("exposure", "member") == [("MMKA",)] * fires


def test_self_trades(day):
    search = day(
        "09:31:00 member id=FRMC firm=FRMA clearing=101 capacity=firm account=FC1 open_close=open",
        trade(1, "FRMA", "FRMC"),
        trade(2, "CUST", "CUST"),
        trade(3, "CUST", "CUST customer=C78"),
        trade(4),
        bust(2, "CUST"),
    )
    assert search("self_trade", "holder", "status", "evidence") == [
        ("firm FRMA", "open", "15 16"),
        ("customer C77", "busted", "17 18 23"),
    ]


@pytest.mark.parametrize(
    ("lines", "rule"),
    [
        ([AWAY, "09:59:01 venue id=EXA self_help=true", trade(1)], "27.2(b)(1)"),
        ([f"{AWAY} condition=rotation", trade(1)], "27.2(b)(2)"),
        ([AWAY, "09:59:01 away venue=EXB bid=1.00 bid_qty=1", trade(1)], "27.2(b)(3)"),
        ([AWAY, trade(1, "FRMA iso=true")], "27.2(b)(4)"),
        (["09:31:00 settings look_back=true", AWAY.replace("0.95", "1.00"),
          AWAY.replace("09:59:00", "09:59:59.5"), trade(1)], "27.2(b)(6)"),
        ([f"{AWAY} condition=non_firm", trade(1)], "27.2(b)(7)"),
        ([AWAY, trade(1, price="0.95")], None),
    ],
)  # fmt: skip
def test_trade_throughs_name_their_exception(day, lines, rule):
    search = day(*lines)
    assert len(list(strikelog.events(search.journal, types=["trade"]))) == 1
    assert search("trade_through", "rule", "status") == ([(rule, "excepted")] if rule else [])


def test_an_exception_is_not_taken_on_the_matchers_word(day, journal):
    ran = day(AWAY, trade(1, "FRMA iso=true")).journal
    events = [e for batch in read_outputs(open_day(ran), 0) for e in batch]
    for e in events:
        if isinstance(e, outputs.Accepted):
            e.handling = None
        elif isinstance(e, outputs.Trade):
            e.exemption = Exemption.LOOK_BACK
    (found,) = strikelog.surveil(journal(events), rule="27.2")
    assert (found["rule"], found["status"], found["evidence"]) == ("27.2(a)", "open", "14 16")
    assert found["detail"].endswith("exception: none (the trade records look_back)")


@pytest.mark.parametrize(
    ("bid", "price", "rule"),
    [("1.00", "1.50", "20.6(b)(1)"), ("1.02", "1.50", None), ("0.50", "2.50", "20.6(f)")],
)
def test_likely_errors(day, bid, price, rule):
    search = day(
        f"09:59:00 away venue=EXA bid={bid} bid_qty=5 ask=3 ask_qty=5", trade(1, price=price)
    )
    assert search("obvious_error", "rule", "member") == ([(rule, "FRMA")] if rule else [])


def test_an_adjustment_settles_a_likely_error(day):
    search = day(
        "09:59:00 away venue=EXA bid=0.50 bid_qty=5 ask=3 ask_qty=5",
        trade(1, price="2.90"),
        "10:01:00 error_claim id=E trade_id=1 kind=catastrophic",
    )
    assert search("obvious_error", "status", "evidence") == [("adjusted", "15 16 17")]


def test_a_sale_to_nobody_is_a_likely_error(day):
    def found(bid, date):
        away = f"09:31:00 away venue=EXA {bid} ask=0.10 ask_qty=5"
        lower = "09:31:00 away series=C55 venue=EXA ask=0.05 ask_qty=5"
        search = day(away, lower, trade(1, series="C55", price="0.05"), date=date)
        return search("obvious_error", "rule")

    assert found("", "2026-12-14") == [("20.6(b)(2)",)]
    assert found("bid=0.05 bid_qty=1", "2026-12-15") == []
