from datetime import date

import pytest

from strikelog.errors import InputError
from strikelog.values.times import format_time

HEADER = "ts_event,action,side,price,size,order_id,symbol"
ROWS = ["A,B,5.510000000,100,1,ABC", "T,A,5.510000000,40,0,ABC"]
ROWS += ["F,B,5.510000000,40,1,ABC", "C,B,5.510000000,40,1,ABC", "C,B,5.510000000,10,1,ABC"]


def file(*rows, time="2025-07-17T08:05:03.000000007Z"):
    return "\n".join([HEADER, *(f"{time},{row}" for row in rows)]) + "\n"


def test_the_cancel_that_repeats_a_fill_is_not_applied(drive):
    day = drive("mbo", file(*ROWS))
    assert format_time(day.orders[0].time) == "2025-07-17T04:05:03.000000007-04:00"
    assert (day.trades, day.cancels) == ([("1", "X1", 40, 55100)], [("1", 10)])
    assert (day.score, day.rejects) == ((1, 1), [])


def test_a_modify_keeps_priority_only_when_it_lowers_the_size(drive):
    rows = ["A,B,5,10,1,ABC", "A,B,5,10,2,ABC", "A,B,4,10,3,ABC", "F,B,5,4,1,ABC", "M,B,5,6,1,ABC"]
    rows += ["M,B,5,8,1,ABC", "M,B,5,3,2,ABC", "M,B,5,10,3,ABC"]
    day = drive("mbo", file(*rows, "F,B,5,3,2,ABC", "F,B,5,8,1,ABC", "F,B,5,10,3,ABC"))
    assert (day.score, day.rejects) == ((4, 4), [])


def test_a_clear_empties_one_symbol_and_symbols_may_share_an_id(drive):
    day = drive("mbo", file("A,B,5,10,1,ABC", "A,A,7,10,1,DEF", "R,N,,0,0,ABC", "F,A,7,10,1,DEF"))
    assert (day.cancels, day.score, day.rejects) == ([("1", None)], (1, 1), [])


def test_an_order_modified_to_a_sub_cent_price_leaves_the_book(drive):
    day = drive("mbo", file("A,B,5,10,1,ABC", "M,B,5.000000001,10,1,ABC", "C,B,5,10,1,ABC"))
    assert (day.cancels, day.rejects) == ([("1", None)], [])
    assert "fractions of a cent: 2" in day.report


def test_a_given_date_keeps_the_eastern_clock_times(drive):
    day = drive("mbo", file(*ROWS), day=date(2025, 1, 6))
    assert format_time(day.orders[0].time) == "2025-01-06T04:05:03.000000007-05:00"


@pytest.mark.parametrize(
    "text",
    [
        file(*ROWS, time="1752739503000000007").replace("5.510000000", "5510000000"),
        file(*ROWS, time="2025-07-17 04:05:03.000000007-04:00"),
        file(*ROWS, time="7/17/2025 8:05:03.000000007 AM"),
        file(*ROWS).replace(",", ";").replace(".", ",").upper(),
        "\n".join(",".join(reversed(line.split(","))) for line in file(*ROWS).splitlines()),
        file(*ROWS[:2]) + file(*ROWS[2:]),
    ],
)
def test_another_spelling_reads_the_same(drive, text):
    assert drive("mbo", text).inputs == drive("mbo", file(*ROWS)).inputs


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("34200.5,1,11,100,500100,-1\n", "not a Databento MBO file"),
        (file(*ROWS).replace("order_id", "other"), ":1: the header has no order_id column"),
        (file("A,B,5"), ":2: the row ends before"),
        (file("A,B,5,10,1"), ":2: the row ends before its symbol"),
        (file("Z,B,5,10,1,ABC"), ":2: action 'Z'"),
        (file(*ROWS, time="1.75274E+18"), ":2: time .* lost digits"),
        (file(*ROWS) + file(*ROWS, time="2025-07-21T08:05:03Z"), "split it by day"),
    ],
)
def test_a_bad_file_is_refused_with_the_cause(drive, text, cause):
    with pytest.raises(InputError, match=cause):
        drive("mbo", text)
