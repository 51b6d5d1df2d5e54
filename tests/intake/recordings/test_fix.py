import gzip
from datetime import date

import pytest

import strikelog
from strikelog.errors import InputError
from strikelog.values.times import format_time
from tests.live.serving import command

C50, C55 = "XYZ270319C00050000", "XYZ270319C00055000"
LEGS = f"555=2|654=a|600={C50}|623=1|624=2|654=b|600={C55}|623=1|624=1"
# Sender, target and the rest. They are a second apart, from 09:30:01 Eastern.
MESSAGES = [
    ("MM", "EX", "A|98=0|108=30|96=secret"),
    ("MM", "EX", f"S|117=Q|55={C50}|132=1.00|134=10|133=1.20|135=10"),
    ("EX", "MM", "b|117=Q|297=0"),
    ("CU", "EX", "D|11=A|55=XYZ|200=202703|205=19|201=1|202=50|54=1|38=3|40=2|44=1.25|47=C|1=Zoë"),
    ("EX", "CU", "8|11=A|17=1|20=0|150=0|39=0|54=1"),
    ("EX", "CU", "8|11=A|17=2|20=0|150=2|39=2|54=1|32=3|31=1.20"),
    ("EX", "MM", "8|11=Q|17=3|20=0|150=1|39=1|54=2|32=3|31=1.20"),
    ("CU", "EX", f"D|11=B|55={C50}|54=1|38=5|40=2|44=1.05"),
    ("CU", "EX", "G|11=C|41=B|38=4|44=1.10"),
    ("CU", "EX", "F|11=D|41=C"),
    ("CU", "EX", f"AB|11=X|54=1|38=2|40=2|44=-0.50|9303=BL|{LEGS}"),
    ("MM", "EX", f"AB|11=Y|54=2|38=2|40=2|44=-0.50|9303=BL|{LEGS}"),
    ("EX", "CU", "8|11=X|17=4|20=0|150=2|39=2|54=1|32=2|31=-0.50|442=3"),
    ("EX", "CU", "8|11=X|17=5|20=0|150=2|39=2|54=2|32=2|31=1.10|442=2"),
]


def line(number, sender, target, text):
    kind, _, fields = text.partition("|")
    sent = f"20261214-14:30:{number:02}.000"
    body = f"35={kind}|34={number}|49={sender}|52={sent}|56={target}|{fields}|"
    return f"8=FIX.4.2|9={len(body)}|{body}10=000|\n"


LINES = [line(number, *message) for number, message in enumerate(MESSAGES, 1)]
LOG = "".join(LINES)
SOH = LOG.replace("|", "\x01")


def test_both_directions_in_one_log(drive):
    day = drive("fix", LOG)
    asked = [(e.TYPE, e.member, e.id) for e in day.inputs[-7:]]
    assert asked == [
        ("quote", "MM", "Q"),
        ("order", "CU", "A"),
        ("order", "CU", "B"),
        ("replace", "CU", "B"),
        ("cancel", "CU", "C"),
        ("complex", "CU", "X"),
        ("complex", "MM", "Y"),
    ]
    assert format_time(day.orders[0].time) == "2026-12-14T09:30:04.000000000-05:00"
    assert (day.orders[0].series, day.orders[0].party.account) == (C50, "Zoë")
    assert (day.trades[0], day.score, day.rejects) == (("A", "Q", 3, 12000), (3, 3), [])
    assert "Left out session messages: 1" in day.report


SPELLINGS = {
    "SOH": SOH,
    "caret": LOG.replace("|", "^A"),
    "escaped": LOG.replace("|", "\\x01"),
    "spaced": LOG.replace("|", " | "),
    "no line ends": SOH.replace("\n", ""),
    "QuickFIX": "".join(f"20261214-14:31:00.123 : {x}\n" for x in SOH.splitlines()),
    "logger": "".join(f"INFO <FIX.4.2:A->B, incoming> ({x})\r\n" for x in SOH.splitlines()),
    "other lines": f"Session log\n\n# 35=D is an order\n{LOG}Disconnected\n",
    "spreadsheet": "".join(f'"{x}",\r\n' for x in LOG.splitlines()),
    "no last separator": LOG.replace("|\n", "\n"),
    "both ends merged": "".join(x + x for x in LINES),
    "resent": LOG + LINES[3].replace("|11=", "|43=Y|11=") + LINES[5].replace("|11=", "|43=Y|11="),
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_each_spelling_reads_like_the_plain_one(drive, name):
    day = drive("fix", SPELLINGS[name])
    assert (day.inputs, day.score) == (drive("fix", LOG).inputs, (3, 3))


def test_encodings(drive, tmp_path):
    (tmp_path / "log.gz").write_bytes(gzip.compress(SOH.encode()))
    plain = drive("fix", LOG).inputs
    assert drive("fix", tmp_path / "log.gz").inputs == plain
    for encoding in ("utf-16", "utf-8-sig"):
        assert drive("fix", SOH, encoding=encoding).inputs == plain
    with pytest.raises(InputError, match=":4: the line is not UTF-8"):
        drive("fix", SOH, encoding="cp1252")


def test_a_message_with_no_time_takes_the_loggers(drive):
    (order,) = drive("fix", f"2026-12-14 15:00:01.5 35=D|49=A|11=A|55={C50}|54=1|38=1|40=1").orders
    assert format_time(order.time) == "2026-12-14T10:00:01.500000000-05:00"


def test_a_fill_that_differs_is_named_by_its_line(drive):
    day = drive("fix", LOG.replace("54=2|32=3|31=1.20", "54=2|32=3|31=1.25"))
    assert day.score == (2, 3)
    assert "The first that does not is on line 7" in day.report


def test_a_date_and_one_ticker_can_be_chosen(drive):
    other = line(20, "CU", "EX", "D|11=O|55=ABC270319C00050000|54=1|38=1|40=2|44=1")
    log = LOG + other + line(21, "CU", "EX", "F|11=P|41=O")
    day = drive("fix", log, day=date(2026, 7, 1), ticker="xyz")
    assert format_time(day.orders[0].time) == "2026-07-01T09:30:04.000000000-04:00"
    assert (day.score, day.rejects) == ((3, 3), [])
    assert "other tickers: 2" in day.report


def test_a_bad_request_that_the_log_shows_refused_is_left_out(drive):
    bad = line(20, "CU", "EX", f"D|11=BAD|55={C50}|54=9|38=1|40=1")
    for answer in ("8|11=BAD|150=8|39=8", "3|45=20"):
        day = drive("fix", LOG + bad + line(21, "EX", "CU", answer))
        assert day.inputs == drive("fix", LOG).inputs
        assert "the log shows refused: 1" in day.report


@pytest.mark.parametrize(
    ("old", "new", "error"),
    [
        ("38=5", "38=five", ":8: tag 38: it is not a number"),
        ("|38=5", "", ":8: tag 38: it is required"),
        ("38=5", "38", ":8: a field is not TAG=VALUE"),
        ("38=5", "38=5|38=50", ":8: tag 38: it appears more than once"),
        ("44=1.05|10=000|", "44=1.0", ":8: a message is cut short"),
        ("44=1.05|10=000|\n", "44=1.0|", ":8: a message is cut short"),
        (f"11=B|55={C50}", "11=B|55=IBM", ":8: 'IBM' names no option"),
        ("20261214-14:30:08", "20261314-14:30:08", ":8: tag 52: it is not a UTC time"),
        ("20261214-14:30:08", "20261216-14:30:08", ":8: it is over 25 hours"),
        ("1=Zoë", f"1={'x' * 5000}", ":4: tag 1: it is longer than"),
        ("32=2|31=-0.50", "32=2|31=free", ":13: tag 31"),
        ("|35=F", "", ":10: a message has no MsgType"),
        ("|", ";", ":1: a message's fields are not separated"),
        (LOG, "time,price\n1,2\n", "holds no FIX order or quote"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_line_is_named(drive, old, new, error):
    with pytest.raises(InputError, match=error):
        drive("fix", LOG.replace(old, new))


def test_the_command_writes_a_day_that_runs_and_holds_no_password(tmp_path):
    done = command("import", "fix", "-", typed=SOH)
    assert (done.returncode, "secret" in done.stdout + done.stderr) == (0, False)
    (tmp_path / "day.txt").write_text(done.stdout)
    strikelog.run(tmp_path / "day.txt", tmp_path / "day", project=False)
    assert len(list(strikelog.events(tmp_path / "day", types="trade"))) == 3
    bad = command("import", "fix", "-", typed=SOH.replace("38=5", "38=five"))
    assert (bad.returncode, bad.stdout, ":8: tag 38" in bad.stderr) == (2, "", True)
