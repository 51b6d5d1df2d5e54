from itertools import pairwise

import pytest

from strikelog.projectors.surveillance import fines
from strikelog.values.prices import DOLLAR
from tests.projectors.surveillance.flow import CLOSE, bust, trade

LONG = "09:30:00 position member=CUST qty=600"


@pytest.mark.parametrize(
    ("lines", "peak"),
    [
        ([trade(401, "CUST", series="C55")], 1001),
        ([trade(400, "CUST", series="C55")], None),
        ([trade(401, "FRMB", "CUST", series="P50")], 1001),
        ([trade(401, "CUST", series="P50")], None),
        ([trade(401, "CUST customer=C78")], None),
        ([trade(401, "FRMA capacity=customer customer=C77")], 1001),
        ([trade(500, "CUST"), trade(300, "FRMB", "CUST")], 1100),
        (["09:31:00 exercise id=X member=CUST qty=1", trade(401, "CUST")], None),
        (["09:31:00 class root=XYZ position_limit=599"], 600),
    ],
)
def test_position_limit(day, lines, peak):
    found = day(LONG, *lines)("position_limit", "holder", "qty")
    assert found == ([("customer C77", peak)] if peak else [])


def test_a_bust_withdraws_a_breach_and_its_report(day):
    search = day(LONG, trade(500, "CUST"), bust(1, "CUST", "FRMB"), CLOSE)
    assert search("position_limit", "status", "fine") == [("withdrawn", None)]
    assert search("position_report", "member", "qty", "status") == [("CUST", 600, "open")]


def test_each_day_over_the_limit_is_an_offence_for_24_months(day):
    def penalty(date):
        return day("09:30:00 position qty=1050", date=date)("position_limit", "offence", "fine")

    dates = ["2024-12-16", "2026-12-10", "2026-12-11", "2026-12-15", "2026-12-16"]
    assert [penalty(date) for date in dates] == [
        [(1, 0)], [(2, 0)], [(3, 0)], [(4, 100)], [(4, 100)]
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("paragraph", "offence", "qty", "dollars"),
    [
        (1, 6, 26_250, 0), (1, 6, 26_251, 1251), (1, 7, 25_001, 100), (1, 12, 25_200, 200),
        (1, 13, 25_200, 1000), (2, 3, 25_200, 0), (2, 4, 25_200, 200), (2, 6, 25_200, 200),
        (2, 7, 25_200, 1000),
    ],
)  # fmt: skip
def test_position_fines(paragraph, offence, qty, dollars):
    penalty = fines.for_position(f"25.3(a)({paragraph})", offence, qty, 25_000)
    assert penalty.fine_e4 == dollars * DOLLAR


def test_the_quoting_schedules_run_out():
    found = [fines.for_quote_entry(n).fine_e4 for n in (10, 11, 16, 20, 21)]
    assert found == [500 * DOLLAR, 1000 * DOLLAR, 2000 * DOLLAR, 2000 * DOLLAR, None]
    days = [f"2026-03-{n:02}" for n in range(1, 18)]
    following = dict(pairwise(days))
    assert fines.for_continuous_quoting(days[:15], following).fine_e4 == 300 * DOLLAR
    assert fines.for_continuous_quoting(days[:16], following).fine_e4 is None
    assert fines.for_continuous_quoting(days[:15] + days[16:], following).fine_e4 == 300 * DOLLAR


def test_reportable_positions(day):
    held = {"CUST": 199, "FRMB": 10_000, "FRMA": -10_001, "MMKA": 10_001}
    search = day(*[f"09:30:00 position member={m} qty={q}" for m, q in held.items()])
    assert search("position_report", "member", "rule") == [
        ("FRMB", "18.10(a)"), ("FRMA", "18.10(a)"), ("FRMA", "18.10(b)"), ("MMKA", "18.10(a)")
    ]  # fmt: skip


def test_exercises_add_up_over_five_business_days(day):
    def over(date, qty, *more):
        search = day(f"10:00:00 exercise id=X qty={qty}", *more, date=date)
        return search("exercise_limit", "qty", "evidence")

    assert over("2026-12-07", 1000) == []
    assert over("2026-12-08", 5, "10:01:00 exercise id=X kind=cancel") == []
    assert over("2026-12-11", 1) == [(1001, "2026-12-07/14 2026-12-08/14 2026-12-08/15 14")]
    assert over("2026-12-14", 999) == []


def test_late_advices(day):
    advice = "exercise member=CUST qty=1 kind=contrary_abandon"
    search = day(
        f"18:30:00 {advice} id=A",
        f"18:30:01 {advice} id=B",
        f"18:30:02 {advice} id=C memorandum=outage",
        date="2027-03-19",
    )
    assert search("late_exercise", "seq", "rule", "status") == [
        (15, "23.1(c)", "open"),
        (16, "23.1(f)", "excepted"),
    ]
