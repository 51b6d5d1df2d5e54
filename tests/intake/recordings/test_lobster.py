from datetime import date

import pytest

from strikelog.errors import InputError
from strikelog.values.times import format_time
from strikelog_schemas import inputs

SAMPLE = """\
34200.5,1,11,100,500100,-1
34201.000000001,1,12,50,500100,-1
34202,2,11,30,500100,-1
34203,4,11,70,500100,-1
34204,5,0,10,500050,1
34205,3,7,10,490000,1
34206,3,12,50,500100,-1
"""


def test_an_execution_becomes_an_ioc_and_unusable_rows_are_counted(drive):
    day = drive("lobster", SAMPLE)
    assert [order.id for order in day.orders] == ["11", "12", "X1"]
    assert format_time(day.orders[1].time) == "2024-03-12T09:30:01.000000001-04:00"
    assert day.cancels == [("11", 30), ("12", None)]
    assert (day.trades, day.rejects, day.score) == ([("X1", "11", 70, 500100)], [], (1, 1))
    assert "hidden executions: 1" in day.report
    assert "never added: 1" in day.report


def test_the_matcher_is_not_told_which_order_filled(drive):
    rows = "34200,1,1,9,10000,1\n34201,1,2,9,10000,1\n34202,4,{},5,10000,1\n"
    rows += "34203,3,1,9,10000,1\n34203,3,2,9,10000,1\n"
    in_turn, skipping = drive("lobster", rows.format(1)), drive("lobster", rows.format(2))
    assert in_turn.inputs == skipping.inputs
    assert (in_turn.score, skipping.score) == ((1, 1), (0, 1))
    assert "Skipping an older order in the recording itself: 1" in skipping.report


def test_outputs_seen_again_on_a_resumed_run_count_once(drive):
    day = drive("lobster", SAMPLE)
    day.recording.observe(0, day.outputs)
    assert (day.recording.agreed, day.recording.executions) == (1, 1)
    assert [event for batch in day.recording.batches() for event in batch] == day.inputs


def test_an_order_never_closed_is_cancelled_after_its_last_mention(drive):
    day = drive("lobster", "34200,1,1,9,10000,1\n34201,4,1,4,10000,1\n34202,1,2,9,9000,-1\n")
    assert day.cancels == [("1", None), ("2", None)]
    assert day.trades == [("1", "X1", 4, 10000)]


def test_an_old_order_published_late_queues_by_its_id(drive):
    rows = [f"34200,1,{100 + n},1,10000,1" for n in range(10)] + ["34201,1,5,1,10000,1"]
    rows += [f"34202,4,{order},1,10000,1" for order in (5, *range(100, 110))]
    assert drive("lobster", "\n".join(rows)).score == (11, 11)


def test_renumbered_ids_queue_in_file_order(drive):
    rows = [f"34200,{kind},{order},1,10000,1" for kind in (1, 4) for order in (9, 5, 7)]
    assert drive("lobster", "\n".join(rows)).score == (3, 3)


def test_orders_outlive_a_halt(drive):
    rows = """\
34200,1,1,9,10000,1
34300,7,0,0,-1,-1
34400,7,0,0,0,-1
34401,1,2,9,10100,1
34402,4,1,4,10000,1
34500,7,0,0,1,-1
34500,4,2,9,10100,1
34501,4,1,5,10000,1
"""
    day = drive("lobster", rows)
    assert sum(isinstance(each, inputs.Halt | inputs.Resume) for each in day.inputs) == 2
    assert (day.score, day.rejects) == ((2, 2), [])
    assert "during a halt (their size is cancelled): 1" in day.report


def test_what_the_exchange_would_reject_is_left_out_with_its_later_rows(drive):
    rows = "34200,1,1,9,10050,1\n34201,4,1,9,10050,1\n34202,1,2,5000000,10000,1\n"
    day = drive("lobster", rows + "34203,1,3,9,0,1\n34204,1,4,9,10000,1\n34205,1,4,9,10000,1\n")
    assert ([order.id for order in day.orders], day.rejects) == (["4"], [])
    for count in ("a cent: 2", "size out of range: 1", "price out of range: 1", "already live: 1"):
        assert count in day.report


@pytest.mark.parametrize("day", [date(2024, 3, 10), date(2024, 11, 29), date(2024, 12, 25)])
def test_hours_cover_the_recording_on_any_day(drive, day):
    run = drive("lobster", "14400,1,1,9,10000,1\n72000,4,1,4,10000,1\n71999,4,1,5,10000,1", day=day)
    assert [format_time(each.time)[11:19] for each in run.orders] == ["04:00:00"] + ["20:00:00"] * 2
    assert (run.score, run.rejects) == ((2, 2), [])


def reordered(text):
    return "\n".join(",".join(reversed(line.split(","))) for line in text.splitlines())


HEADER = "Time,Type,Order ID,Size,Price,Direction\n"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (HEADER + SAMPLE, "utf-8-sig"),
        ("My export\n\n" + SAMPLE.replace("\n", "\r\n"), "utf-16"),
        (SAMPLE.replace(",", ";").replace(".", ","), "utf-8"),
        (SAMPLE.replace("500100", '"500,100"'), "utf-8"),
        (SAMPLE.replace("500100", "5.00100E+05").replace("34200.5", "3.42005E+04"), "utf-8"),
        (reordered(HEADER + SAMPLE), "utf-8"),
    ],
)
def test_a_resaved_file_reads_like_the_original(drive, text, encoding):
    assert drive("lobster", text, encoding=encoding).inputs == drive("lobster", SAMPLE).inputs


def test_a_renamed_file_needs_its_ticker_and_date(drive):
    with pytest.raises(InputError, match="give --ticker and --date"):
        drive("lobster", SAMPLE, name="copy.csv")
    named = drive("lobster", SAMPLE, name="copy.csv", ticker="abc", day=date(2024, 3, 12))
    assert named.inputs == drive("lobster", SAMPLE).inputs


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "not a LOBSTER message file"),
        ("5859400,200,5853300,18,5859800,200,5853000,150\n", "not a LOBSTER message file"),
        ("3420x,1,1,9,10000,1\n" + SAMPLE, ":1: time '3420x' is not a number"),
        (SAMPLE + "34207,1,13\n", ":8: a message has 6 columns"),
        (SAMPLE + "34207,9,13,1,100,1\n", ":8: type 9"),
        (SAMPLE + "34207,1,1.61E+07,1,100,1\n", ":8: order id .* lost digits"),
        ("34204,5,0,10,500050,1\n", "no order can be imported; Left out hidden executions: 1"),
    ],
)
def test_a_bad_file_is_refused_with_the_cause(drive, text, cause):
    with pytest.raises(InputError, match=cause):
        drive("lobster", text)
