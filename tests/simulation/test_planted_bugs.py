"""The simulation can fail. Each bug is planted in a module that is never compiled."""

import os

import pytest

from strikelog.live import on_files
from strikelog.projectors import following, marks, runner
from strikelog.snapshots import store
from strikelog.timeline import store as timeline
from strikelog_journal.files import disk
from strikelog_journal.files.writer import FileWriter
from tests.simulation.world import SeedError, simulate


def acknowledged_before_fsync(patch):
    def write(self, data):
        with disk.opened(self._segment.path, os.O_WRONLY) as fd:
            while data:
                done = os.pwrite(fd, data, self._offset)
                data, self._offset = data[done:], self._offset + done

    patch.setattr(FileWriter, "_write", write)


def repeats_forgotten_at_a_restart(patch):
    start = on_files._Unit.__init__

    def forgetful(self, *arguments):
        start(self, *arguments)
        self.stamper._numbers = {}

    patch.setattr(on_files._Unit, "__init__", forgetful)


def position_stored_apart_from_its_rows(patch):
    def store_apart(connection, projector, rows, day, unit, mark):
        marks.store(connection, projector, [[] for _ in rows], day, unit, mark)
        for statement in ("COMMIT", "BEGIN"):
            connection.connection.driver_connection.execute(statement)
        marks.store(connection, projector, rows, day, unit, mark)

    patch.setattr(following, "store", store_apart)
    patch.setattr(runner, "store", store_apart)


def snapshot_forgets_the_last_order_id(patch):
    restore = store._restore

    def forgetful(*arguments):
        restored = restore(*arguments)
        if restored is not None:
            restored.matcher.session.order_id = 0
        return restored

    patch.setattr(store, "_restore", forgetful)


def request_altered_in_the_queue(patch):
    read = on_files.Spool.read

    def altered(self, path):
        return [data.replace(b"sim:", b"SIM:") for data in read(self, path)]

    patch.setattr(on_files.Spool, "read", altered)


def index_counts_a_minute_again(patch):
    flush = timeline._flush

    def uncleared(db, unit, filing):
        minutes = filing.minutes
        flush(db, unit, filing)
        filing.minutes = minutes

    patch.setattr(timeline, "_flush", uncleared)


@pytest.mark.parametrize(
    ("plant", "complaint"),
    [
        (acknowledged_before_fsync, "lost: "),
        (repeats_forgotten_at_a_restart, "doubled: "),
        (request_altered_in_the_queue, "digest: "),
        (snapshot_forgets_the_last_order_id, "the outputs differ"),
        (position_stored_apart_from_its_rows, "tables: "),
        (index_counts_a_minute_again, "timeline: "),
    ],
)
def test_a_planted_bug_is_caught(monkeypatch, plant, complaint):
    plant(monkeypatch)
    for seed in range(6, 60, 3):  # those of one unit, which are the quickest
        try:
            simulate(seed)
        except SeedError as error:
            report = str(error).splitlines()
        else:
            continue
        if complaint in report[0]:
            assert report[0].startswith(f"seed {seed}: ")
            assert f"python -m tests.simulation --first {seed} --seeds 1" in report[-1]
            return
    pytest.fail(f"no seed said {complaint!r}")
