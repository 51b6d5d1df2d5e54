import shutil
import tracemalloc
import zlib

import pytest

from strikelog import days, snapshots
from strikelog.live.stamping import Stamper
from strikelog.review.replay import replay
from strikelog.sequencer import run_inputs
from strikelog.snapshots import kinds, store
from tests.sequencer.flow import batched, day


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(store, "LEAST_INPUTS", 300)
    monkeypatch.setattr(store, "_INPUTS_PER_OBJECT", 0)
    run_inputs(batched(day(2000)[:1000]), tmp_path / "day")
    return tmp_path / "day"


def start(folder, seq=None):
    return snapshots.nearest(days.open_day(folder), 0, seq).seq


def test_they_are_taken_and_chosen_by_themselves(folder):
    assert [start(folder, seq) for seq in (299, 300, 899, None)] == [0, 300, 600, 900]


def test_an_append_reads_only_the_tail_and_gives_the_same_digest(folder, tmp_path, monkeypatch):
    whole, starts, read = run_inputs([day(2000)], tmp_path / "whole"), [], days.read_inputs

    def spy(journal, unit, start=0):
        starts.append(start)
        return read(journal, unit, start)

    with monkeypatch.context() as patch:
        patch.setattr(days, "read_inputs", spy)
        assert run_inputs([day(2000)[1000:]], folder, append=True).digest == whole.digest
    assert starts[-1] == 900
    assert replay(folder).difference is None


@pytest.mark.parametrize("at", [0, 40, -1])
def test_a_damaged_one_is_passed_over(folder, at):
    path = folder / "snapshots" / "matcher-0-900.snapshot"
    data = bytearray(path.read_bytes())
    data[at] ^= 1
    path.write_bytes(data)
    assert start(folder) == 600


def test_those_of_another_day_or_other_code_are_ignored(folder, tmp_path, monkeypatch):
    run_inputs([day(700, seed=2)], tmp_path / "other")
    shutil.rmtree(tmp_path / "other" / "snapshots")
    shutil.copytree(folder / "snapshots", tmp_path / "other" / "snapshots")
    assert start(tmp_path / "other") == 0
    monkeypatch.setattr(kinds, "layout", lambda: "another")
    assert start(folder) == 0


@pytest.mark.parametrize(
    "state",
    [
        b"",
        b"\x02\xfe\x7f\x00",  # an object of no kind
        b"\x02\x03\x00\x00\x02\x00",  # and of a negative one
        b"\x02\x00\x00\x00\x02" + b"\x02\x14" * 5000,  # tuples within tuples
        b"\x02\x04\x00\x00\x02\x04\x0a\x00\x00\x00",  # a dict that is its own key
        b"\xfe" + b"\xff" * 8 + b"\x01",  # more objects than bytes
    ],
    ids=["empty", "kind", "negative", "deep", "key", "length"],
)
def test_one_with_a_good_checksum_and_no_state_is_passed_over(folder, state):
    journal = days.open_day(folder)
    header = store._header(journal, 0, 900, snapshots.nearest(journal, 0).outputs)
    for data in (state, b"\x01" + state, header + state, header + zlib.compress(state, 0)):
        store.save(journal, 0, store.KIND, 900, data)
        assert start(folder) == 600


def test_so_is_such_a_one_of_the_sequencer(folder):
    journal = days.open_day(folder)
    store.save(journal, 0, "sequencer", 900, b"\xff")
    assert Stamper(journal, 0, None, "given")._last_snapshot() == (0, {})


def test_one_that_inflates_without_end_is_not_inflated(folder):
    journal = days.open_day(folder)
    header = store._header(journal, 0, 900, snapshots.nearest(journal, 0).outputs)
    store.save(journal, 0, store.KIND, 900, header + zlib.compress(bytes(40_000_000)))
    tracemalloc.start()
    assert start(folder) == 600
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30_000_000
