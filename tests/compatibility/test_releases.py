"""Every later version reads what each release wrote. If a test fails, mend the code, not these."""

import io
import json
import re
import sqlite3
import zipfile
from contextlib import closing

import pytest

import strikelog
from strikelog import days, snapshots
from strikelog.fix import store
from strikelog.snapshots import kinds
from strikelog_journal import LOGS
from strikelog_schemas.records import encode
from tests.compatibility import readings, release
from tests.live.serving import DAY, command
from tests.review.test_replay import events_of, older_journal

DIGESTS = {
    1: "d812d5abcb85ea4936f59c025d5c4a3bab241ce7e845d243366f922c35f064b1",
}


@pytest.fixture(params=DIGESTS)
def number(request):
    return request.param


@pytest.fixture
def day(number, tmp_path):
    with zipfile.ZipFile(release.FIXTURES / f"{number}.zip") as archive:
        archive.extractall(tmp_path)
    return tmp_path / "day"


@pytest.fixture
def expected(day):
    return json.loads(day.with_name("expected.json").read_text(encoding="utf-8"))


def assert_reads_as(found, pinned):
    """A later version may add fields to a row, and nothing else."""
    for name, rows in pinned.items():
        pairs = zip(found[name], rows, strict=True)
        assert [{key: new.get(key, ...) for key in old} for new, old in pairs] == rows, name


def test_every_release_has_its_fixture_schemas_and_digest():
    assert {int(path.stem) for path in release.FIXTURES.iterdir()} == DIGESTS.keys()
    assert {int(path.name) for path in release.SCHEMAS.iterdir()} == DIGESTS.keys()


def test_it_verifies_and_replays(day, number):
    assert strikelog.verify(day).digest == DIGESTS[number]
    assert strikelog.replay(day)[2:] == (DIGESTS[number], None)


def test_its_events_are_unchanged(day, expected):
    assert_reads_as(readings.from_the_logs(day), expected["logs"])


def test_it_has_the_released_schemas_and_every_type_in_them(day, number):
    journal = days.open_day(day)
    assert journal.units == 2
    for log in LOGS:
        schema = json.loads((release.SCHEMAS / f"{number}/{log}.avsc").read_bytes())
        assert json.loads(journal.log(0, log).schema) == schema
        used = {type(event).__name__ for _, event in days.merged(journal, log)}
        assert used == {branch["name"] for branch in schema["fields"][-1]["type"]}


def test_its_database_is_used_as_it_is(day, expected):
    added = strikelog.project(day)
    assert [added[name] for name in ("book", "audit", "clearing", "surveillance")] == [0] * 4
    assert_reads_as(readings.from_the_tables(day), expected["tables"])
    done = command("audit", day, "--verify")
    assert done.returncode == 0, done.stdout + done.stderr
    with closing(sqlite3.connect(day / "views.sqlite")) as db:
        assert db.execute("PRAGMA integrity_check").fetchall() == [("ok",)]


def test_the_reports_come_from_the_stored_rows(day):
    with closing(sqlite3.connect(day / "views.sqlite")) as db, db:
        db.execute("UPDATE clearing_trade_rows SET qty = 777")
    assert {row["qty"] for row in strikelog.clearing(day)} == {777}


def test_a_rebuild_gives_the_same_reports(day, expected):
    assert min(strikelog.project(day, rebuild=True).values()) > 0
    assert_reads_as(readings.from_the_tables(day), expected["tables"])


def test_its_inputs_can_be_run_into_a_new_journal(day, tmp_path):
    (tmp_path / "inputs.txt").write_text(command("events", day, "--inputs").stdout, "utf-8")
    assert strikelog.run(tmp_path / "inputs.txt", tmp_path / "new", units=2, project=False).trades
    assert strikelog.diff(day, tmp_path / "new").trades == []


def test_an_order_is_explained(day):
    (story,) = strikelog.explain(day, member="CUST", order="B2")
    assert (story.unit, story.series) == (1, "XYZ270319C00050000")
    assert [step.trade_id for step in story.steps if step.trade_id] == [4, 5]


@pytest.mark.parametrize("stale", [False, True])
def test_a_snapshot_goes_on_exactly_or_is_ignored(day, monkeypatch, stale):
    if stale:
        monkeypatch.setattr(kinds, "layout", lambda: "that of a later matcher")
    journal = days.open_day(day)
    for unit in range(journal.units):
        assert journal.snapshots(unit, "matcher")
        matcher, seq, given = snapshots.nearest(journal, unit)
        assert not (stale and seq)
        asked = [event for batch in days.read_inputs(journal, unit, seq) for event in batch]
        kept = [event for batch in days.read_outputs(journal, unit, given) for event in batch]
        dialect = journal.log(unit, "outputs").dialect
        answers = dialect.known(matcher.apply_all(asked))
        assert dialect.downgrade(encode(answers)) == dialect.downgrade(encode(kept))
    assert strikelog.replay(day, since="11:00:00").difference is None


def test_the_fix_sessions_are_remembered(day, expected):
    identity = days.open_day(day).identity
    for name in ("gateway.sqlite", "router.sqlite"):
        counters = expected["counters"][name]
        assert counters
        with store.opened(day / "state" / name, identity) as state:
            assert {key: state.counter(key) for key in counters} == counters
    with store.opened(day / "state/gateway.sqlite", identity) as state:
        assert "8" in [sent.type for sent in state.sent("CUST", 1, 100)]
        (waiting,) = state.requests_after("CUST", 1, 0)
        assert (waiting.client_id, b"\x0111=LATE\x01" in waiting.message) == ("LATE", True)


def test_it_is_small_and_names_no_folder(day, number):
    assert (release.FIXTURES / f"{number}.zip").stat().st_size < 200_000
    files = [path for path in day.parent.rglob("*") if path.is_file()]
    folder = re.compile(rb"/(?:tmp|home|root|work|var|Users)/")
    assert [path.name for path in files if folder.search(path.read_bytes())] == []


def test_a_release_is_made_once(tmp_path):
    places = tmp_path / "fixtures", tmp_path / "schemas"
    digest = release.make(7, *places)
    made = (places[0] / "7.zip").read_bytes()
    zipfile.ZipFile(io.BytesIO(made)).extractall(tmp_path)
    assert strikelog.replay(tmp_path / "day")[2:] == (digest, None)
    assert len(list(places[1].glob("7/*.avsc"))) == 3
    with pytest.raises(FileExistsError, match="never changes"):
        release.make(7, *places)
    assert (places[0] / "7.zip").read_bytes() == made


def test_a_day_with_older_schemas_can_be_used_and_moved_but_not_added_to(tmp_path):
    new, moved, tick = tmp_path / "new", tmp_path / "moved", tmp_path / "tick.txt"
    tick.write_text("16:00:00 tick\n")
    ran = strikelog.run([DAY, tick], new)
    old = older_journal(tmp_path / "old", {log: events_of(new, log) for log in LOGS})
    assert readings.from_the_tables(old)["clearing trades"] != []
    for read in (strikelog.clearing, strikelog.trade_stream):
        assert list(read(old)) == list(read(new))
    assert strikelog.explain(old, trade=1) == strikelog.explain(new, trade=1)
    assert strikelog.whatif(old, drop=15).trades == strikelog.whatif(new, drop=15).trades != []
    assert strikelog.whatif(old, add="10:00:05 tick").divergence is None
    extracts = [io.StringIO(), io.StringIO()]
    for journal, out in zip((old, new), extracts, strict=True):
        strikelog.extract(journal, out, member="CUST", order="C")
    assert extracts[0].getvalue() == extracts[1].getvalue()
    assert strikelog.roll(old, io.StringIO()) == strikelog.roll(new, io.StringIO())
    assert strikelog.archive(old, tmp_path / "copy") == strikelog.verify(old).digest != ran.digest

    tick.write_text("17:00:00 tick\n")
    with pytest.raises(strikelog.InputError, match="not add to it"):
        strikelog.run(tick, old, append=True)
    (tmp_path / "inputs.txt").write_text(command("events", old, "--inputs").stdout)
    assert strikelog.run(tmp_path / "inputs.txt", moved).digest == ran.digest
    assert strikelog.diff(old, moved).trades == []
    assert strikelog.run(tick, moved, append=True).added == 1
