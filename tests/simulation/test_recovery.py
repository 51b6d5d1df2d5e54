"""Sequences of faults that a careless recovery gets wrong, each spelled out on the model disk."""

import os
from contextlib import closing
from random import Random

import pytest

import strikelog
from strikelog import days
from strikelog.errors import InputError
from strikelog.intake.files import read_files
from strikelog.live.client import Client
from strikelog.live.on_files import run_exchange
from strikelog.live.projecting import check_tables
from strikelog.live.spool import Spool
from strikelog.matcher import VERSION
from strikelog.sequencer import run_inputs
from strikelog_journal.files.disk import sync
from tests.sequencer.flow import batched, day
from tests.simulation.disk import Disk
from tests.simulation.faults import FAILED_FSYNC, FULL_DISK, KILL, Faults
from tests.simulation.world import Turns


class Script(Faults):
    """Each fault strikes the next such call on a file whose name ends so. None passes one over."""

    def __init__(self):
        super().__init__(Random(0), 0)
        self.due = []

    def choose(self, call, name):
        if self.due and self.due[0][0] == call and name.endswith(self.due[0][1]):
            return self.due.pop(0)[2]
        return None

    def loses_pages(self):
        return True


@pytest.fixture
def script():
    return Script()


@pytest.fixture
def disk(tmp_path, script):
    with Disk(tmp_path, script).mounted() as disk:
        yield disk


def survives(disk, script, segment_bytes):
    """Runs a day until the script is used up and then to its end, and cuts the power."""
    folder = disk.root / "day"
    for _ in range(len(script.due)):
        with script.process("exchange"):
            run_inputs(batched(day(60), 20), folder, segment_bytes=segment_bytes)
    assert not script.due
    digest = run_inputs(batched(day(60), 20), folder, segment_bytes=segment_bytes).digest
    disk.cut_power(worst=True)
    return strikelog.verify(folder).digest == digest


@pytest.mark.parametrize("log", ["inputs", "outputs"])
def test_a_seal_that_was_never_synced(disk, script, log):
    script.due = [
        ("replace", f"{log}-000002.avro.tmp", None),
        ("fsync", f"{log}-000001.avro", KILL),
    ]
    assert survives(disk, script, 1)


@pytest.mark.parametrize(
    "faults",
    [
        [("fsync", KILL), ("fsync", FAILED_FSYNC)],
        [("fsync", FAILED_FSYNC), ("truncate", KILL)],
    ],
    ids=["in recovery", "not taken back"],
)
@pytest.mark.parametrize("log", ["inputs", "outputs"])
def test_bytes_left_readable_by_a_failed_fsync(disk, script, log, faults):
    steps = [("write", None), *faults]
    script.due = [(call, f"{log}-000001.avro", fault) for call, fault in steps]
    assert survives(disk, script, 1 << 20)


def test_a_seal_that_was_taken_back_can_return(disk, script):
    """So the segment that it promises must stay until the taking back is durable."""
    folder, script.loses_pages = disk.root / "day", lambda: False
    script.due = [("replace", "inputs-000002.avro.tmp", None)]
    script.due += [("fsync", "inputs-000001.avro", fault) for fault in (FAILED_FSYNC, KILL)]
    for _ in range(2):
        with script.process("exchange"):
            run_inputs(batched(day(60), 20), folder, segment_bytes=1)
    assert not script.due
    sync(folder / "unit-0")
    disk.cut_power(worst=True)
    assert survives(disk, script, 1)


def test_a_queued_request_is_whole_after_a_power_cut(disk):
    """A later one would raise the client's number, and this one's resend would be dropped."""
    location, events = str(disk.root / "day"), day(5)
    days.create_day(location, 1, VERSION)
    with closing(Client(location, "C")) as client:
        disk.make_safe(disk.root)
        client.send(events[:3])
        client.send(events[3:])
    disk.cut_power(worst=True)
    spool = Spool(location, 0)
    queued = [request for path in spool.waiting() for request in spool.read(path)]
    assert queued == [event.to_bytes() for event in events]


@pytest.mark.parametrize("step", [("create", "unit-0"), ("write", "")])
def test_a_client_on_a_full_disk_is_told_so(disk, script, step):
    location = str(disk.root / "day")
    days.create_day(location, 1, VERSION)
    script.due = [(*step, FULL_DISK)]
    with script.process("client"), pytest.raises(InputError, match="No space left"):
        Client(location, "C").send(day(5))


@pytest.mark.parametrize("lost", [["outputs"], ["outputs", "inputs"]])
def test_tables_may_be_ahead_by_what_the_matcher_will_write_again(tmp_path, lost):
    run_inputs([day(60)[:30]], tmp_path)
    paths = [tmp_path / f"unit-0/{log}-000001.avro" for log in lost]
    sizes = [path.stat().st_size for path in paths]
    run_inputs([day(60)], tmp_path)
    strikelog.project(tmp_path)
    for path, size in zip(paths, sizes, strict=True):
        os.truncate(path, size)
    if "inputs" in lost:
        with pytest.raises(InputError, match="is ahead of the journal"):
            check_tables(str(tmp_path), None)
    else:
        check_tables(str(tmp_path), None)
        run_inputs([day(60)], tmp_path)
        assert strikelog.verify_tables(tmp_path).differences == 0


def test_a_resent_request_goes_to_the_unit_that_has_it(tmp_path):
    """The second order goes to the first one's unit, but only while that order is live."""
    lines = ["day date=2026-12-14", "member id=A capacity=firm"]
    symbols = ["XYZ270319C00050000", "IDX270319C00050000"]  # in different units
    lines += [line for s in symbols for line in (f"class root={s[:3]}", f"series symbol={s}")]
    lines += [f"order id=O member=A series={s} side=buy qty=1 price=1" for s in symbols]
    lines += ["cancel id=O member=A"]
    (tmp_path / "day.txt").write_text("".join(f"09:31:00 {line}\n" for line in lines))
    location, digests = str(tmp_path / "day"), []
    days.create_day(location, 2, VERSION)
    for _ in range(2):
        with closing(Client(location, "C")) as client:
            for event in [e for batch in read_files([tmp_path / "day.txt"]) for e in batch]:
                client.send([event])
                run_exchange(location, "given", Turns(lambda: True))
                client.poll(0)
        digests.append(strikelog.verify(location).digest)
    assert digests[0] == digests[1]
