from datetime import date

from strikelog.projectors.rows import Clock
from strikelog.values.times import SECOND, eastern, format_time


def test_the_clock_agrees_with_format_time_across_a_change_of_offset():
    change = eastern(date(2027, 3, 14), 3)
    times = [0, 5, change - SECOND, change - 1, change - 1, change, change + 1, change - 2, 0]
    clock = Clock()
    assert [clock.text(time) for time in times] == [format_time(time) for time in times]
    assert clock.text(change - 1) == "2027-03-14T01:59:59.999999999-05:00"
