import pytest

import strikelog
from strikelog import snapshots
from strikelog.sequencer import run_inputs
from tests.matcher.random_day import RandomDay


@pytest.fixture
def day(tmp_path, monkeypatch):
    monkeypatch.setattr("strikelog.snapshots.store.LEAST_INPUTS", 100)
    events = list(RandomDay(1, 900))
    run_inputs([events[:600], events[600:]], tmp_path / "day")
    return tmp_path / "day"


def test_steps_start_at_a_snapshot_and_give_the_recorded_outputs(day, monkeypatch):
    started = []
    nearest = snapshots.nearest
    monkeypatch.setattr(snapshots, "nearest", lambda *a: started.append(nearest(*a)) or started[0])
    steps = list(strikelog.steps(day, since=700, until=720))
    assert started[0].seq == 600
    assert [step.input for step in steps] == list(strikelog.events(day, inputs=True, seq="700-720"))
    assert [o for step in steps for o in step.outputs] == list(strikelog.events(day, seq="700-720"))


def test_a_part_between_times_holds_both_ends(day):
    asked = list(strikelog.events(day, inputs=True))
    since, until = asked[200]["time"], asked[800]["time"]
    result = strikelog.replay(day, since=since, until=until)
    assert result.inputs == len([each for each in asked if since <= each["time"] <= until])
    assert result.difference is None


def test_a_part_finds_a_matcher_that_differs(day, monkeypatch):
    def forgetful(journal, unit, seq):
        restored = nearest(journal, unit, seq)
        restored.matcher.session.order_id += 1
        return restored

    nearest = snapshots.nearest
    monkeypatch.setattr(snapshots, "nearest", forgetful)
    assert 600 < strikelog.replay(day, since=700).difference.seq < 700
    with pytest.raises(strikelog.DamageError, match="the outputs differ"):
        list(strikelog.steps(day, since=700))


@pytest.mark.parametrize("ends", [{"since": 5000}, {"since": 9, "until": 8}, {"until": "06:00"}])
def test_an_empty_part_is_a_mistake(day, ends):
    with pytest.raises(strikelog.InputError, match="there is no input from"):
        strikelog.replay(day, **ends)
