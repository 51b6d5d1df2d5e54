import os
import shutil

import pytest

from strikelog import days
from strikelog.errors import DamageError, InputError
from strikelog.review.verify import verify
from strikelog.sequencer import run_inputs
from tests.journal.samples import blocks_of, new_folder, write
from tests.sequencer.flow import batched, day


@pytest.fixture
def folder(tmp_path):
    run_inputs(batched(day(100)), tmp_path, units=2, segment_bytes=1)
    return tmp_path


def test_a_sound_day(tmp_path):
    ran = run_inputs(batched(day(300), 20), tmp_path, segment_bytes=1)
    assert len(list(tmp_path.glob("unit-0/inputs-*.avro"))) > 10
    assert verify(tmp_path) == (ran.inputs, ran.outputs, ran.digest)
    assert days.day_of(days.open_day(tmp_path)).date == "2027-01-04"


def test_each_segment_flipped_or_missing_is_named(folder):
    for path in sorted(folder.glob("unit-*/*.avro")):
        whole = path.read_bytes()
        for offset in (40, len(whole) - 90, len(whole) - 1, None):
            if offset is None:
                path.unlink()
            else:
                path.write_bytes(whole[:offset] + bytes([whole[offset] ^ 4]) + whole[offset + 1 :])
            with pytest.raises(DamageError, match=rf"{path.parent.name}/{path.name}: \w+ seq \d"):
                verify(folder)
        path.write_bytes(whole)


def test_a_missing_unit(folder):
    shutil.rmtree(folder / "unit-1")
    with pytest.raises(DamageError, match=r"unit-1/inputs-000001\.avro.*missing"):
        verify(folder)


@pytest.mark.parametrize(("extra", "message"), [(0, "outputs go on to"), (5, "unfinished")])
def test_inputs_cut_short(folder, extra, message):
    path = max(folder.glob("unit-1/inputs-*"))
    os.truncate(path, blocks_of(path)[1][-1].offset + extra)
    with pytest.raises(DamageError, match=f"{path.name}.*{message}"):
        verify(folder)


def test_a_gap_in_the_sequence(tmp_path):
    journal = new_folder(tmp_path)
    write(journal, 0, 5)
    write(journal, 6, 9)
    with pytest.raises(DamageError, match=r"000001\.avro: record 6: seq 7 follows seq 5"):
        verify(tmp_path)


def test_no_journal_is_the_user_s_mistake(tmp_path):
    with pytest.raises(InputError, match="no journal"):
        verify(tmp_path / "absent")
