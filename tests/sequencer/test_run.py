import gc

import pytest

from strikelog.errors import InputError
from strikelog.review.replay import replay
from strikelog.sequencer import run_inputs
from strikelog_schemas import inputs, outputs
from tests.sequencer.flow import OPEN, batched, contents, day, events_of, opening, order, trading

both = pytest.mark.parametrize("units", [1, 3])


def test_inputs_are_numbered_from_one_and_none_is_added(tmp_path):
    seen, threshold = [], gc.get_threshold()
    result = run_inputs(batched(day(200)), tmp_path, on_outputs=lambda _, new: seen.extend(new))
    expected = day(200)
    for seq, event in enumerate(expected, 1):
        event.seq = seq
    assert events_of(tmp_path, "inputs") == expected
    assert events_of(tmp_path, "outputs") == seen
    assert (result.inputs, result.added, result.outputs) == (len(expected),) * 2 + (len(seen),)
    assert result.trades == sum(isinstance(event, outputs.Trade) for event in seen) > 0
    assert result.rejected == sum(isinstance(event, outputs.Rejected) for event in seen) > 0
    assert gc.get_threshold() == threshold


@both
def test_running_again_adds_only_what_is_new(tmp_path, units):
    first = run_inputs(batched(day(200)), tmp_path / "a", units=units)
    before = contents(tmp_path)
    assert run_inputs(batched(day(200), 7), tmp_path / "a") == first._replace(added=0)
    assert run_inputs([day(100)], tmp_path / "a").digest == first.digest
    assert contents(tmp_path) == before
    more = run_inputs([day(300)], tmp_path / "a")
    assert more == run_inputs([day(300)], tmp_path / "b", units=units)._replace(added=100)


@both
@pytest.mark.parametrize("other", [lambda: day(300, seed=2), lambda: [order(OPEN + 999, "X")]])
def test_other_inputs_need_append(tmp_path, units, other):
    run_inputs([day(200)], tmp_path, units=units)
    before = contents(tmp_path)
    with pytest.raises(InputError, match="--append"):
        run_inputs(batched(other()), tmp_path)
    assert contents(tmp_path) == before


@both
def test_a_repeated_append_adds_nothing(tmp_path, units):
    whole = run_inputs([day(300)], tmp_path / "whole", units=units)
    run_inputs([opening()], tmp_path / "a", units=units)

    def append(events):
        return run_inputs(batched(events), tmp_path / "a", append=True)

    assert append(trading(102)).added == 102
    assert append(trading(102)).added == 0
    assert append(trading(200)[102:]).added == 98  # it starts at the journal's last time
    assert append(trading(300)[102:]).added == 100
    assert append(trading(102)).added == 0
    assert append(day(300)) == whole._replace(added=0)


@both
def test_an_append_that_only_starts_like_the_last_is_new(tmp_path, units):
    run_inputs([[*opening(), order(OPEN, "X")]], tmp_path, units=units)
    for names in ("XY", "XZ"):
        seen = []
        result = run_inputs(
            [[order(OPEN, name)] for name in names],
            tmp_path,
            append=True,
            on_outputs=lambda _, new, seen=seen: seen.extend(new),
        )
        assert (result.added, result.rejected, result.outputs) == (2, 1, len(seen))
    assert [e.id for e in events_of(tmp_path, "inputs")[-5:]] == list("XXYXZ")


@both
def test_time_never_goes_back(tmp_path, units):
    with pytest.raises(InputError, match=r"input 21 .*time goes back"):
        run_inputs([[*opening(), order(OPEN + 9, "X"), order(OPEN, "Y")]], tmp_path, units=units)
    assert events_of(tmp_path, "inputs")[-1].id == "X"
    before = contents(tmp_path)
    with pytest.raises(InputError, match="time goes back"):
        run_inputs([[order(OPEN, "Y", "BBB")]], tmp_path, append=True)
    assert contents(tmp_path) == before


def failing_after(*batches):
    yield from batches
    raise InputError("day.txt:9: unknown type")


def test_all_before_a_bad_line_is_kept(tmp_path):
    with pytest.raises(InputError, match=r"day\.txt:9"):
        run_inputs(failing_after(day(30)), tmp_path)
    assert replay(tmp_path)[::3] == (len(day(30)), None)


@pytest.mark.parametrize("batches", [failing_after(), [], [[]], [[inputs.Tick(OPEN)]]])
def test_no_journal_without_a_day(tmp_path, batches):
    with pytest.raises(InputError, match="day"):
        run_inputs(batches, tmp_path / "new")
    assert not (tmp_path / "new").exists()


def test_bad_places_and_unit_counts(tmp_path):
    (tmp_path / "file").touch()
    run_inputs([opening()], tmp_path / "a")
    for name, units, message in [
        ("file", 1, "is a file"),
        ("file/below", 1, "cannot create"),
        ("b", 0, "from 1 to 256"),
        ("a", 2, "has 1 unit"),
    ]:
        with pytest.raises(InputError, match=message):
            run_inputs([opening()], tmp_path / name, units=units)


def test_a_second_run_is_locked_out(tmp_path):
    def intrude(done, total):
        run_inputs([opening()], tmp_path)

    with pytest.raises(InputError, match="another process"):
        run_inputs([opening()], tmp_path, progress=intrude)
