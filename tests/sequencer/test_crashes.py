import multiprocessing
import os
import random
import resource
import shutil
import signal
import time

import pytest

from strikelog import days
from strikelog.errors import DamageError, InputError
from strikelog.review.replay import replay
from strikelog.review.verify import verify
from strikelog.sequencer import run_inputs
from strikelog_schemas import inputs, outputs
from tests.journal.samples import blocks_of
from tests.sequencer.flow import OPEN, batched, day, events_of, opening, order, trading

FORK = multiprocessing.get_context("fork")


def assert_whole(folder, digest):
    assert verify(folder).digest == digest
    assert replay(folder)[2:] == (digest, None)


@pytest.mark.parametrize("append", [False, True])
@pytest.mark.parametrize("units", [1, 3])
def test_kill_9_at_random_moments(tmp_path, units, append):
    whole = run_inputs([day(1500)], tmp_path / "whole", units=units)
    folder, chance = tmp_path / "killed", random.Random(units)
    if append:
        run_inputs([opening()], folder, units=units)

    def run(progress=None):
        batches = batched(trading(1500) if append else day(1500), 20)
        options = {"units": units, "append": append, "segment_bytes": 2000}
        return run_inputs(batches, folder, progress=progress, **options)

    def child(pipe, goal):
        run(lambda done, _: done >= goal and pipe.send(done))
        signal.pause()

    for goal in range(20, 1200, 150):
        ours, theirs = FORK.Pipe()
        process = FORK.Process(target=child, args=(theirs, goal))
        process.start()
        theirs.close()
        acknowledged = ours.recv()
        time.sleep(chance.random() / 200)
        process.kill()
        process.join()
        assert process.exitcode == -signal.SIGKILL
        assert len(events_of(folder, "inputs")) >= acknowledged
    assert run().digest == whole.digest
    assert_whole(folder, whole.digest)


@pytest.mark.parametrize("log", ["inputs", "outputs"])
def test_a_cut_last_block_is_made_whole(tmp_path, log):
    whole = run_inputs(batched(day(23), 20), tmp_path / "whole")
    name = f"unit-0/{log}-000001.avro"
    last = blocks_of(tmp_path / "whole" / name)[1][-1]
    for cut in range(last.offset, last.offset + last.length, 7):
        folder = shutil.copytree(tmp_path / "whole", tmp_path / str(cut))
        os.truncate(folder / name, cut)
        assert run_inputs([day(23)], folder).digest == whole.digest
        os.truncate(folder / name, (folder / name).stat().st_size - 1)
        assert_whole(folder, run_inputs([[order(OPEN + 99, "Z")]], folder, append=True).digest)


def test_a_greater_loss_of_inputs_is_not_repaired(tmp_path):
    run_inputs([day(700)], tmp_path)
    path = tmp_path / "unit-0/inputs-000001.avro"
    os.truncate(path, blocks_of(path)[1][0].offset)
    with pytest.raises(DamageError, match="outputs go on far beyond"):
        run_inputs([day(700)], tmp_path)


def killed_between_units(folder, lagging, events):
    """As if the last batch had reached the inputs of the units before `lagging` only."""
    run_inputs([opening()], folder, units=3)
    sizes = {path: path.stat().st_size for path in folder.glob("unit-*/*.avro")}
    result = run_inputs([events], folder, append=True)
    for path, size in sizes.items():
        if path.name.startswith("outputs") or path.parent.name >= f"unit-{lagging}":
            os.truncate(path, size)
    return result


@pytest.mark.parametrize("lagging", [1, 2, 3])
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_killed_between_units(tmp_path, lagging, seed):
    whole = killed_between_units(tmp_path, lagging, trading(200, seed))
    assert run_inputs(batched(trading(200, seed), 9), tmp_path, append=True).digest == whole.digest
    assert_whole(tmp_path, whole.digest)


def test_a_halt_that_missed_some_units_reaches_them_before_other_inputs(tmp_path):
    killed_between_units(tmp_path, 1, [inputs.Halt(OPEN + 1)])
    assert_whole(tmp_path, run_inputs([[inputs.Tick(OPEN + 2)]], tmp_path, append=True).digest)
    every = days.merged(days.open_day(tmp_path), "outputs")
    assert [unit for unit, event in every if isinstance(event, outputs.Halted)] == [0, 1, 2]


def test_a_file_that_cannot_grow_loses_nothing_acknowledged(tmp_path):
    whole = run_inputs([day(1500)], tmp_path / "whole")
    folder, events = tmp_path / "full", day(1500)
    ours, theirs = FORK.Pipe()

    def child():
        limit = (tmp_path / "whole/unit-0/outputs-000001.avro").stat().st_size - 5000
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))
        done = []
        try:
            run_inputs(batched(events), folder, progress=lambda n, _: done.append(n))
        except InputError as error:
            theirs.send((done[-1], str(error)))

    process = FORK.Process(target=child)
    process.start()
    theirs.close()
    acknowledged, message = ours.recv()
    process.join()
    assert "cannot write" in message
    assert acknowledged <= verify(folder).inputs < len(events)
    assert run_inputs([events], folder).digest == whole.digest
