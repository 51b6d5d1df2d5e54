from datetime import date

from strikelog.values.times import SECOND, eastern, format_time


def test_eastern_time_in_winter_and_summer():
    assert eastern(date(2026, 12, 14), 9, 30) == 1_797_258_600 * SECOND
    assert format_time(1_797_258_600 * SECOND + 1) == "2026-12-14T09:30:00.000000001-05:00"
    assert format_time(eastern(date(2026, 7, 1), 16)) == "2026-07-01T16:00:00.000000000-04:00"
