import io
from datetime import date
from pathlib import Path

import pytest

from strikelog.errors import InputError
from strikelog.values.times import format_time

SAMPLE = """\
S28800011A00000000000AS000100BRK.B 0000619200Y
S28800012A00000000000BB000200BRKB  0000100000Y
S28800013d00000000000CB000300LONGNAME0000200000YMPID
S28800014X00000000000A000040
S28800015E00000000000A00006000000000000Z
S28800016P00000000000DB000100DXD   000049960000000000000Y
S28800017E00000000000C00030000000000000X
S28800018B00000000000X
"""


def test_each_ticker_has_a_series_and_trades_from_eight(drive):
    day = drive("pitch", SAMPLE)
    assert [order.series[:-15] for order in day.orders[:3]] == ["BRKB1", "BRKB", "LONGNA"]
    assert format_time(day.orders[0].time) == "2020-01-02T08:00:00.011000000-05:00"
    assert day.trades == [("X1", "00000000000A", 60, 619200), ("00000000000C", "X2", 300, 200000)]
    assert (day.score, day.rejects, day.cancels) == ((2, 2), [], [("00000000000A", 40)])
    assert "hidden executions: 1\nLeft out messages of other types: 1" in day.report


def test_a_date_and_one_ticker_can_be_chosen(drive):
    day = drive("pitch", SAMPLE, day=date(2008, 7, 4), ticker="brk.b")
    assert (day.inputs[0].date, day.score) == ("2008-07-04", (1, 1))
    assert "other tickers: 3" in day.report


def test_a_copy_saved_from_a_spreadsheet_reads_like_the_original(drive):
    text = "message\r\n" + "".join(f'"{line}",\r\n' for line in SAMPLE.splitlines())
    assert drive("pitch", text, encoding="utf-16").inputs == drive("pitch", SAMPLE).inputs


def test_standard_input_is_read(drive, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(SAMPLE.encode())))
    assert drive("pitch", Path("-")).score == (2, 2)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("34200.5,1,11,100,500100,-1\n", "not an ASCII PITCH file"),
        (SAMPLE + "S28800019A00000000000ES0001\n", ":9: the add order message is cut short"),
        (SAMPLE + "oops\n", ":9: 'oops' does not start with a time"),
    ],
)
def test_a_bad_file_is_refused_with_the_cause(drive, text, cause):
    with pytest.raises(InputError, match=cause):
        drive("pitch", text)
