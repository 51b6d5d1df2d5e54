"""Keeps today's formats as a numbered release: `python -m tests.compatibility.release NUMBER`."""

import argparse
import json
import shutil
import sqlite3
import sys
import tempfile
import zipfile
from contextlib import closing
from pathlib import Path
from unittest.mock import patch

import strikelog
from strikelog.intake.files import read_files
from strikelog.sequencer import run_inputs
from strikelog.snapshots import store
from tests.compatibility import readings
from tests.gateway.client import PASSWORD, Client, order
from tests.live.serving import Server

HERE = Path(__file__).parent
FIXTURES = HERE / "released"
SCHEMAS = HERE.parents[1] / "schemas" / "released"
CURRENT_SCHEMAS = HERE.parents[1] / "schemas" / "strikelog_schemas"
_KEPT = ("day/unit-*/*.avro", "day/snapshots/*", "day/views.sqlite", "day/state/*.sqlite", "*.json")


def _run_day(day):
    """In small batches and segments, so that a short day has several, and snapshots."""
    events = [event for batch in read_files([HERE / "day.txt"]) for event in batch]
    batches = [events[start : start + 20] for start in range(0, len(events), 20)]
    with patch.multiple(store, LEAST_INPUTS=25, _INPUTS_PER_OBJECT=0):
        run_inputs(batches, day, units=2, segment_bytes=1000)
    strikelog.project(day)


def _use_fix(day, scratch):
    """A member's order and the router's logon. No sequencer runs, so the logs stay as they are."""
    sessions, venues = scratch / "sessions.json", scratch / "venues.json"
    for name in ("CUST", "FRMB"):
        strikelog.credential(sessions, name, PASSWORD, members=[name])
    door = "gateway", "--journal", day, "--sessions", sessions, "--fix", 0
    with Server(scratch / "gateway.log", *door) as gateway, closing(Client("CUST")) as client:
        port = gateway.wait_for(event="listening", service="gateway")["port"]
        client.connect(port).log_on()
        client.send(order("LATE"), "1|112=done")
        client.until("0|112=done")
        (scratch / "password").write_text(PASSWORD)
        venue = {"host": "127.0.0.1", "port": port, "password_file": "password"}
        venue |= {"sender_comp_id": "FRMB", "target_comp_id": "STRIKELOG"}
        venues.write_text(json.dumps({"BOX": venue}))
        routing = "router", "--journal", day, "--venues", venues
        with Server(scratch / "router.log", *routing) as router:
            router.wait_for(event="logon", venue="BOX")
            assert router.stop() == 0
        assert gateway.stop() == 0


def _counters(path):
    with closing(sqlite3.connect(path)) as db:
        return dict(db.execute("SELECT name, value FROM counters"))


def make(number, fixtures=FIXTURES, schemas=SCHEMAS):
    fixture, kept_schemas = fixtures / f"{number}.zip", schemas / str(number)
    for path in (fixture, kept_schemas):
        if path.exists():
            raise FileExistsError(f"{path} is released, and never changes: use the next number")
    with tempfile.TemporaryDirectory() as first, tempfile.TemporaryDirectory() as scratch:
        folder, day = Path(first), Path(first) / "day"
        _run_day(day)
        _use_fix(day, Path(scratch))
        expected = {
            "digest": strikelog.verify(day).digest,
            "logs": readings.from_the_logs(day),
            "tables": readings.from_the_tables(day),
            "counters": {path.name: _counters(path) for path in day.glob("state/*.sqlite")},
        }
        (folder / "expected.json").write_text(json.dumps(expected, indent=1), encoding="utf-8")
        fixtures.mkdir(exist_ok=True)
        with zipfile.ZipFile(fixture, "x", zipfile.ZIP_DEFLATED) as archive:
            for path in sorted(path for pattern in _KEPT for path in folder.glob(pattern)):
                archive.write(path, path.relative_to(folder))
    kept_schemas.mkdir(parents=True)
    for path in CURRENT_SCHEMAS.glob("*.avsc"):
        shutil.copyfile(path, kept_schemas / path.name)
    return expected["digest"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("number", type=int)
    number = parser.parse_args().number
    try:
        digest = make(number)
    except FileExistsError as error:
        parser.error(str(error))
    print(f'Add this to DIGESTS in tests/compatibility/test_releases.py:\n{number}: "{digest}",')


if __name__ == "__main__":
    sys.exit(main())
