import json
import threading

import pytest

import strikelog
from strikelog import InputError, days
from strikelog.live import archive
from strikelog_journal import LOGS
from strikelog_journal.dialect import current_schema
from tests.live.serving import DAY

MORE = "10:30:00 order id=N member=CUST series=XYZ270319C00050000 side=buy qty=1 price=1.20\n"


@pytest.fixture
def day(tmp_path):
    strikelog.run(DAY, tmp_path / "day", project=False)
    (tmp_path / "more.txt").write_text(MORE)
    return tmp_path / "day"


def append(journal):
    return strikelog.run(journal.parent / "more.txt", journal, append=True, project=False)


def test_a_copy_is_brought_up_to_date_and_keeps_its_runs(day, tmp_path):
    assert strikelog.archive(day, tmp_path / "copy") == strikelog.verify(day).digest
    digest = append(day).digest
    for copy in ("copy", "copy", "fresh"):
        assert strikelog.archive(day, tmp_path / copy) == digest
        again = append(tmp_path / copy)
        assert (again.added, again.digest) == (0, digest)


def test_an_interrupted_copy_goes_on(tmp_path, monkeypatch):
    with (tmp_path / "day.txt").open("w") as out:
        strikelog.simulate(out, events=1200)
    digest = strikelog.run(tmp_path / "day.txt", tmp_path / "day", units=2, project=False).digest
    monkeypatch.setattr(archive, "_COMMIT_BYTES", 1)
    stops = []

    def interrupt(done, total):
        stops.append(done)
        if done < total:
            raise KeyboardInterrupt

    for _ in range(40):
        try:
            assert (
                strikelog.archive(tmp_path / "day", tmp_path / "copy", progress=interrupt) == digest
            )
            break
        except KeyboardInterrupt:
            continue
    assert len(stops) > 4
    assert strikelog.replay(tmp_path / "copy").digest == digest


def test_what_a_live_day_adds_meanwhile_is_left_out_whole(day, tmp_path, monkeypatch):
    digest, read_outputs = strikelog.verify(day).digest, days.read_outputs

    def growing(*arguments):
        monkeypatch.setattr(days, "read_outputs", read_outputs)
        append(day)
        return read_outputs(*arguments)

    monkeypatch.setattr(days, "read_outputs", growing)
    assert strikelog.archive(day, tmp_path / "copy") == digest != strikelog.verify(day).digest


def test_a_matcher_that_is_behind_is_waited_for_and_a_dead_one_is_not(day, tmp_path, monkeypatch):
    digest = strikelog.verify(day).digest
    with days.open_day(day).writing(0) as writers:
        writers["outputs"].set_aside(0)
    with monkeypatch.context() as patch:
        patch.setattr(archive, "_PATIENCE_S", 0)
        assert strikelog.archive(day, tmp_path / "crashed") == strikelog.verify(day).digest
    matcher = threading.Timer(0.7, strikelog.run, [DAY, day], {"project": False})
    matcher.start()
    assert strikelog.archive(day, tmp_path / "copy") == digest
    matcher.join()


def test_another_schema_is_kept_with_its_bytes(tmp_path):
    schemas = {name: current_schema(name) for name in LOGS}
    old = json.loads(schemas["inputs"])
    branches = old["fields"][-1]["type"]
    branches[:] = [branch for branch in branches if branch["name"] == "Tick"]
    old["fields"] = [*old["fields"][:2], old["fields"][-1]]
    days.create_day(tmp_path / "old", 1, 1, schemas | {"inputs": json.dumps(old)})
    source = days.open_day(tmp_path / "old")
    with source.writing(0) as writers:
        writers["inputs"].append(b"\x02\x02\x00\x04\x02\x00", [3, 6])
    assert strikelog.archive(tmp_path / "old", tmp_path / "copy") == source.digest()
    copied = days.open_day(tmp_path / "copy").log(0, "inputs")
    assert (copied.count, json.loads(copied.schema)) == (2, old)


def test_a_target_that_holds_something_else_is_left_alone(day, tmp_path):
    (tmp_path / "other.txt").write_text("07:00:00 day date=2026-12-15\n")
    strikelog.run(tmp_path / "other.txt", tmp_path / "other", project=False)
    strikelog.run(DAY, tmp_path / "wider", units=2, project=False)
    strikelog.run(DAY, tmp_path / "longer", project=False)
    append(tmp_path / "longer")
    causes = {"other": "another day", "wider": "2 unit", "longer": "more inputs", "day": "itself"}
    for name, cause in causes.items():
        before = strikelog.verify(tmp_path / name)
        with pytest.raises(InputError, match=cause):
            strikelog.archive(day, tmp_path / name)
        assert strikelog.verify(tmp_path / name) == before
