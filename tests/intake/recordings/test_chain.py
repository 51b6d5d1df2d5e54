from datetime import date

import pytest

from strikelog.errors import InputError
from strikelog_schemas import inputs, outputs

TITLES = '\nAbc Holdings,Last: 50.25,Change:  0.5\n"Date: May 16, 2025 at 7:23 PM EDT",Bid: 50.2\n'
TABLE = """\
Expiration Date,Calls,Last Sale,Net,Bid,Ask,Strike,Puts,Last Sale,Net,Bid,Ask
Fri May 16 2025,ABC250516C00045000,5.3,0.1,5.21,5.33,45.00,ABC250516P00045000,0,0,0,0.01
Fri Jun 20 2025,ABC1250620C00050000,2,0,1.9,0,50.00,ABC1250620P00050000,1.5,0,1.6,1.5
"""


def test_the_open_books_show_the_chain(drive):
    day = drive("chain", TITLES + TABLE)
    booked = [each for each in day.outputs if isinstance(each, outputs.Booked)]
    assert [(each.series, each.side, each.display_price) for each in booked] == [
        ("ABC250516C00045000", "buy", 52100),
        ("ABC250516C00045000", "sell", 53300),
        ("ABC250516P00045000", "sell", 100),
        ("ABC1250620C00050000", "buy", 19000),
    ]
    closes = [each.previous_close for each in day.inputs if isinstance(each, inputs.Series)]
    classes = [(e.root, e.underlying) for e in day.inputs if isinstance(e, inputs.Class)]
    assert (closes, classes) == ([53000, None, 20000, 15000], [("ABC", "ABC"), ("ABC1", "ABC")])
    assert (day.inputs[0].date, day.rejects) == ("2025-05-16", [])
    assert "locked or crossed: 1" in day.report


def test_a_later_date_leaves_out_what_has_expired(drive):
    day = drive("chain", TITLES + TABLE, day=date(2025, 5, 18))
    assert ("expired series: 2" in day.report, day.rejects) == (True, [])


def test_without_titles_the_report_says_what_was_assumed(drive):
    report = drive("chain", TABLE).report
    assert "on ABC at 50.33 for 2025-05-16" in report
    assert "No title row gives the date" in report


@pytest.mark.parametrize(
    "text",
    [
        "ABC (Abc Holdings),50.25,0.5\nMay 16 2025 @ 20:42 ET,Bid,0\n" + TABLE,
        "Saved 2025-06-02\n" + TITLES + TABLE.lower(),
        "Abc;Last: 50,25\nDate: 16.05.2025\n" + TABLE.replace(",", ";").replace(".", ","),
        TITLES + "\n".join(",".join(reversed(line.split(","))) for line in TABLE.splitlines()),
    ],
)
def test_another_spelling_reads_the_same(drive, text):
    assert drive("chain", text, encoding="utf-16").inputs == drive("chain", TITLES + TABLE).inputs


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("34200.5,1,11,100,500100,-1\n", "not a Cboe option chain"),
        (TABLE.splitlines()[0], "has no series"),
        (TABLE.replace("5.21", "x"), ":2: bid 'x' is not a number"),
        (TABLE.replace("ABC250516P", "ABC251316P"), ":2: .* is not an OSI option symbol"),
        (TABLE.replace("ABC250516P00045000", "期权"), ":2: .* is not an OSI option symbol"),
        (TABLE[:-10], ":3: the row is cut short"),
        ("Date: 05/06/2025\n" + TABLE, "ambiguous.*give --date"),
    ],
)
def test_a_bad_file_is_refused_with_the_cause(drive, text, cause):
    with pytest.raises(InputError, match=cause):
        drive("chain", text)
