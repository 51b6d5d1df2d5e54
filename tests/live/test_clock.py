from types import SimpleNamespace

import pytest

from strikelog.live.clock import Clock

NOON = 1_797_267_600 * 10**9  # 2026-12-14, Eastern


@pytest.fixture
def wall(monkeypatch):
    wall = SimpleNamespace(ns=NOON)
    monkeypatch.setattr("time.time_ns", lambda: wall.ns)
    return wall


def started(mode, date="2026-12-14", last_ns=0):
    made = Clock(mode, last_ns)
    made.start_day(date)
    return made


def test_auto_is_the_wall_clock_only_on_its_own_day(wall):
    assert started("auto").stamp(5) == NOON
    assert started("auto", "2026-12-11").stamp(5) == 5
    assert started("wall", "2026-12-11").stamp(5) == NOON
    assert started("given").stamp(5) == 5


def test_time_never_goes_back(wall):
    machine = started("wall")
    machine.stamp(0)
    wall.ns -= 1000
    assert machine.stamp(0) == NOON
    assert started("given", last_ns=70).stamp(50) == 70


def test_a_given_clock_runs_from_a_request_with_no_time(wall):
    given = started("given", last_ns=100)
    assert given.now() is None
    assert given.stamp(0) == 100
    wall.ns += 7
    assert (given.now(), given.stamp(500)) == (107, 500)
    wall.ns += 3
    assert given.now() == 503
