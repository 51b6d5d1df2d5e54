import pytest

from tests.projectors.surveillance.flow import CLOSE, bust, quotes, trade

THREE = quotes("C50", "C55", "C60")
TWO = quotes("C50", "C55")
LIFT = "order id=B side=buy qty=5 price=1.20"


def test_two_series_of_four_fall_short_at_the_close(day):
    found = day(TWO, CLOSE)("continuous_quoting", "member", "rule", "qty", "allowed", "evidence")
    assert found == [("MMKA", "22.6(d)(1)", 2, 3, "12 13 16")]


@pytest.mark.parametrize(
    ("lines", "fires"),
    [
        ([THREE, CLOSE], False),
        ([TWO], False),
        ([THREE, f"15:21:00 {LIFT}", CLOSE], False),  # 39 minutes of 390
        ([THREE, f"15:20:59 {LIFT}", CLOSE], True),
        ([THREE, f"10:00:00 {LIFT}", quotes("C50", at="10:00:01"), CLOSE], False),
        ([TWO, quotes("C60", terms="bid=0 ask=0.05 ask_qty=1"), CLOSE], False),
        ([THREE, "12:00:00 halt class=XYZ", CLOSE], False),
        ([THREE, "12:00:00 halt class=XYZ", "12:01:00 resume class=XYZ",
          "12:01:00 underlying symbol=XYZ price=50", CLOSE], True),
        ([THREE, "09:30:00 series symbol=XYZ270917C00070000", CLOSE], False),  # long-term
        ([THREE, "09:30:00 series symbol=XYZ270820C00070000",
          "09:30:00 underlying symbol=XYZ price=50", CLOSE], True),
        ([THREE, "09:30:00 register member=MMKA series=P50 active=false",
          "09:30:00 cancel id=QC60 member=MMKA", CLOSE], True),
        ([TWO, "09:30:00 order id=B member=MMKA series=C60 side=buy qty=1 price=1",
          "09:30:00 order id=S member=MMKA series=C60 side=sell qty=1 price=2", CLOSE], False),
    ],
)  # fmt: skip
def test_what_counts_as_continuous(day, lines, fires):
    assert day(*lines)("continuous_quoting", "member") == [("MMKA",)] * fires


def test_series_in_all_units_count_together(day):
    other = (
        "09:30:00 class root=ABC\n09:30:00 series symbol=ABC270319C00010000\n"
        "09:30:00 register member=MMKA class=ABC\n09:30:00 underlying symbol=ABC price=10"
    )
    search = day(other, THREE, quotes("P50"), CLOSE, units=2)
    assert len(set(search("low_volume", "unit"))) == 2
    assert search("continuous_quoting", "member") == []


def test_quoting_offences_count_across_days(day):
    def penalty(date):
        return day(TWO, CLOSE, date=date)("continuous_quoting", "offence", "fine")

    assert penalty("2026-08-03") == [(1, 0)]
    assert penalty("2026-12-14") == [(2, 300)]


def test_rejected_quotes_are_counted_by_paragraph(day):
    one_sided = quotes("C50", terms="bid=1.00 bid_qty=5")
    empty = quotes("C50", terms="bid=1.00 bid_qty=0 ask=1.20 ask_qty=5")
    crossed = quotes("C50", terms="bid=1.30 bid_qty=5 ask=1.20 ask_qty=5")
    found = day(*[one_sided] * 6, empty, crossed, THREE)("quote_entry", "rule", "offence", "fine")
    assert found[4:] == [("22.6(b)", 5, 0), ("22.6(b)", 6, 500), ("22.6(a)", 1, 0)]


def outside(inside, out, *more):
    return (
        "09:30:00 register member=MMKB series=C50",
        trade(inside, "MMKB"),
        trade(out, "MMKB", series="C55"),
        *more,
    )


def test_over_a_quarter_of_contracts_out_of_class(day):
    found = day(*outside(74, 26))("out_of_class", "member", "qty", "status", "evidence")
    assert found == [("MMKB", 26, "provisional", "18")]


def test_a_quarter_exactly_is_allowed_and_days_add_up(day):
    assert day(*outside(75, 25), date="2026-12-30")("out_of_class", "qty") == []
    last = day(*outside(2, 1, CLOSE), date="2026-12-31")
    assert last("out_of_class", "qty", "status", "evidence") == [(26, "open", "2026-12-30/18 18")]
    assert day(*outside(3, 1), date="2027-01-04")("out_of_class", "qty") == []


def test_a_busted_trade_is_not_out_of_class(day):
    assert day(*outside(74, 26, bust(2, "MMKB", "FRMB")))("out_of_class", "qty") == []
