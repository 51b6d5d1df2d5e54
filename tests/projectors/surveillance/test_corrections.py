"""Alerts follow what happens to a trade, a position or a contract afterwards."""

import pytest

from tests.projectors.surveillance.flow import CLOSE, bust, trade

LONG = "09:30:00 position member=CUST qty=600"
CLAIM = "10:01:00 error_claim id=E member=CUST trade_id=1 theoretical=0.20"
RESTORE = (
    "10:02:00 error_appeal member=FRMB trade_id=1\n"
    "10:40:00 appeal_ruling trade_id=1 outcome=restore"
)
ADJUSTED = "XYZ1270319C00025000"


def breaches(search):
    return search("position_limit", "holder", "qty", "status")


@pytest.mark.parametrize(
    ("lines", "peak", "status", "volume"),
    [([CLAIM], 1000, "withdrawn", 0), ([CLAIM, RESTORE], 1050, "open", 50)],
)
def test_a_reinstated_trade_counts_again(day, lines, peak, status, volume):
    held = "09:30:00 position member=CUST qty=400 series=C55"
    search = day(LONG, held, trade(50, "CUST"), *lines, CLOSE)
    assert breaches(search) == [("customer C77", peak, status)]
    assert search("low_volume", "qty", series="XYZ270319C00050000") == [(volume,)]


@pytest.mark.parametrize(("lines", "status"), [([CLAIM], "busted"), ([CLAIM, RESTORE], "open")])
def test_a_reinstated_trades_alert_stands_again(day, lines, status):
    cross = trade(5, "CUST", "FRMB capacity=customer customer=C77")
    assert day(cross, *lines, CLOSE)("self_trade", "status") == [(status,)]


@pytest.mark.parametrize(("there", "moved"), [(500, []), (501, [1001])])
def test_a_change_of_account_moves_the_breach(day, there, moved):
    search = day(
        "09:30:00 member id=BRKR clearing=104 capacity=customer account=A",
        "09:30:00 position member=BRKR qty=600",
        f"09:30:00 position member=BRKR account=B qty={there}",
        trade(500, "BRKR"),
        "11:00:00 give_up member=BRKR trade_id=1 account=B",
    )
    assert breaches(search) == [
        ("account A at BRKR", 600, "withdrawn"),
        *[("account B at BRKR", qty, "open") for qty in moved],
    ]


def test_a_customer_keeps_its_breach_in_another_account(day):
    search = day(LONG, trade(500, "CUST"), "11:00:00 give_up member=CUST trade_id=1 account=CU2")
    assert breaches(search) == [("customer C77", 1100, "open")]


@pytest.mark.parametrize(
    ("first", "second", "found"),
    [
        (600, "qty=600", []),
        (600, "qty=1001", [("customer C77", 1001, "open")]),
        (1100, "qty=900", [("customer C77", 900, "withdrawn")]),
        (600, "qty=600 account=CU2", [("customer C77", 1200, "open")]),
        (1100, "qty=900 customer=C78", [("customer C77", 1100, "open")]),
    ],
)
def test_an_opening_position_sent_again_replaces_the_first(day, first, second, found):
    lines = f"09:30:00 position member=CUST qty={first}", f"10:00:00 position member=CUST {second}"
    assert breaches(day(*lines)) == found


def adjustment(terms):
    return (
        f"10:30:00 class root=XYZ1 position_limit=1000 {terms}\n"
        "10:30:00 register member=MMKA class=XYZ1\n"
        f"10:30:00 adjust series=C50 new_symbol={ADJUSTED}\n"
        "10:30:00 underlying symbol=XYZ price=50\n"
        "10:30:00 underlying symbol=XYZ1 price=50"
    )


@pytest.mark.parametrize("terms", ["underlying=XYZ", ""])
@pytest.mark.parametrize(("qty", "found"), [(400, []), (401, [("customer C77", 1001, "open")])])
def test_a_position_follows_a_contract_adjustment(day, terms, qty, found):
    more = trade(qty, "CUST", series=ADJUSTED, at="11:00:00")
    assert breaches(day(LONG, adjustment(terms), more)) == found


@pytest.mark.parametrize("terms", ["underlying=XYZ", ""])
@pytest.mark.parametrize(
    "closing",
    [trade(600, "FRMB", "CUST", series=ADJUSTED, at="11:00:00"), bust(1, "CUST", "FRMB")],
    ids=["sold", "busted"],
)
def test_an_adjusted_position_can_be_closed(day, terms, closing):
    search = day(trade(600, "CUST"), adjustment(terms), closing, CLOSE)
    assert search("position_report", "member", "qty") == []
    assert search("listing", "series", series=ADJUSTED) == []
