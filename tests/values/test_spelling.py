from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from strikelog.values.prices import format_price
from strikelog.values.spelling import normal_symbol, parse_date, parse_int, parse_price, parse_time
from strikelog.values.times import SECOND, format_time

DAY = date(2026, 12, 14)
OPEN = 1_797_258_600 * SECOND


@pytest.mark.parametrize(
    ("price", "texts"),
    [
        (11_000, ["1.10", "1.1", "+1.100000000", "$1.10", " 1,10 ", "11e-1"]),
        (10_050, ["1.005"]),
        (-500, ["-.05", "-$0.05", "\u22120.05"]),
        (12_345_000, ["1,234.50", "1.234,50", "1 234,5", "1'234.5"]),
        (2**63 - 1, ["922337203685477.5807"]),
    ],
)
def test_prices(price, texts):
    assert [parse_price(text) for text in texts] == [price] * len(texts)


def test_whole_numbers():
    texts = ["007", "-1", "+5", "5.0", "1,000", "1e3", str(-(2**63))]
    assert [parse_int(text) for text in texts] == [7, -1, 5, 5, 1000, 1000, -(2**63)]


@pytest.mark.parametrize(
    ("parse", "cause", "texts"),
    [
        (parse_price, "not a number", ["", ".", "nan", "inf", "1_0", "\u0661", "1.2.3", "1e99999"]),
        (parse_price, "four decimals", ["1.00001", "1e-999"]),
        (parse_price, "64 bits", ["922337203685477.5808", "1e999"]),
        (parse_price, "ambiguous", ["1,234"]),
        (parse_int, "whole number", ["1.5"]),
        (parse_int, "ambiguous", ["1.000"]),
        (parse_int, "64 bits", [str(2**63)]),
        (parse_int, "too many digits", ["9" * 5000]),
        (parse_date, "ambiguous", ["01/02/2026", "26-12-14"]),
        (parse_date, "not a date", ["2026-02-30", "soon", ""]),
    ],
)
def test_refusals(parse, cause, texts):
    for text in texts:
        with pytest.raises(ValueError, match=cause):
            parse(text)


def test_dates():
    texts = ["2026-12-14", "20261214", "2026/12/14", "12/14/2026", "12/14/26", "14/12/2026"]
    texts += ["14.12.2026", "Dec 14, 2026", "14-Dec-26", "Mon Dec 14 2026", "2026-12-14 00:00:00"]
    assert {parse_date(text) for text in texts} == {DAY}


def test_times():
    texts = ["09:30:00", "9:30", "9:30:00 AM", "2026-12-14T09:30:00", "2026-12-14 09:30"]
    texts += ["2026-12-14T14:30:00Z", "2026-12-14T09:30:00-05:00", "2026-12-14T20:00:00+0530"]
    assert {parse_time(text, DAY) for text in texts} == {OPEN}
    assert parse_time("09:30:00.000000001", DAY) == OPEN + 1
    assert parse_time("12:30 PM", DAY) == OPEN + 3 * 3600 * SECOND


@pytest.mark.parametrize(
    ("day", "utc"),
    [
        ("2026-03-06", "14:30"),
        ("2026-03-08", "13:30"),
        ("2026-03-09", "13:30"),
        ("2026-10-30", "13:30"),
        ("2026-11-01", "14:30"),
        ("2026-11-02", "14:30"),
    ],
)
def test_the_open_around_each_clock_change(day, utc):
    assert parse_time("09:30", date.fromisoformat(day)) == parse_time(f"{day}T{utc}Z", None)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("09:30:00", "has no date"),
        ("2026-12-14", "not a time"),
        ("2026-12-14T24:00:00", "not a time of day"),
        ("2026-12-14T09:30:00+99:00", "not a time of day"),
        ("2026-12-14T09:30:00.0000000001", "nanosecond"),
        ("0001-01-01T00:00:00", "outside the years"),
        ("9999-12-31T23:59:59", "outside the years"),
        ("2026-03-08T02:30:00", "does not exist"),
        ("2026-11-01T01:30:00", "comes twice"),
    ],
)
def test_bad_times(text, cause):
    with pytest.raises(ValueError, match=cause):
        parse_time(text, None)


@given(st.integers(-(2**63), 2**63 - 1), st.integers(0, 4_102_444_800 * SECOND))
def test_what_is_printed_reads_back(price, time_ns):
    assert parse_price(format_price(price)) == price
    assert parse_time(format_time(time_ns), None) == time_ns


@pytest.mark.parametrize("root", ["XYZ", "BABA2"])
def test_symbols(root):
    forms = ["{:6}260320C00052500", "{}260320c00052500", "O:{}260320C00052500", "{} 260320C52.5"]
    forms += [".{}260320C52.5", "-{}260320C52.50", "{}_032026C52.5", "{} 3/20/2026 52.5 Call"]
    forms += ["{} 03/20/2026 52.50 C"]
    assert {normal_symbol(form.format(root.lower())) for form in forms} == {
        f"{root}260320C00052500"
    }


def test_a_short_strike_is_dollars():
    assert normal_symbol("XYZ270319P50") == "XYZ270319P00050000"


@pytest.mark.parametrize(
    "text", ["", "xyz", "XYZ271319C50", "XYZ270319C0005000", "XYZ270319C00050", "XYZ270319C1.0001"]
)
def test_what_is_no_symbol_is_left_alone(text):
    assert normal_symbol(text) == text
