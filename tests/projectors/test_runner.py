import os
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from strikelog.errors import DamageError, InputError
from strikelog.projectors import bulk, runner
from strikelog.projectors.address import locate
from strikelog.projectors.columns import metadata
from strikelog.projectors.database import connect
from strikelog.projectors.registry import PROJECTORS
from strikelog.projectors.runner import project
from tests.projectors.sample import append, busy_day, opening, small_day, trade, write_journal


class StopError(Exception):
    pass


def stop(*_):
    raise StopError


def contents(location, db=None):
    with connect(locate(location, db)) as connection:
        return {
            name: connection.execute(table.select().order_by(*table.primary_key)).all()
            for name, table in metadata.tables.items()
        }


def clean(day):
    project(day)
    return contents(day)


def test_a_second_run_adds_only_what_is_new(journal, db):
    events = small_day()
    day = journal(events[:7])
    assert project(day, db) == dict.fromkeys(PROJECTORS, 7)
    assert project(day, db) == dict.fromkeys(PROJECTORS, 0)
    append(day, events[7:])
    assert project(day, db, only=["audit"]) == {"audit": 8}
    assert project(day, db) == dict.fromkeys(PROJECTORS, 8) | {"audit": 0}
    assert contents(day, db) == clean(day)


def test_stopped_after_every_batch_equals_a_clean_run(journal, db, monkeypatch):
    day = journal(busy_day(60), busy_day(25, seed=2))
    expected = clean(day)
    monkeypatch.setattr(runner, "BATCH_OUTPUTS", 7)
    stops = 0
    while True:
        try:
            project(day, db, only=["book"] if stops == 2 else None, progress=stop)
            break
        except StopError:
            stops += 1
    assert stops > 15
    assert contents(day, db) == expected


@pytest.mark.parametrize("table", ["book_changes", "audit_step_rows", "projector_positions"])
def test_a_failure_within_a_batch_keeps_none_of_it(journal, db, monkeypatch, table):
    day = journal(small_day())
    insert = bulk.insert

    def insert_and_fail(connection, into, rows):
        insert(connection, into, rows)
        if into.name == table:
            raise StopError

    with monkeypatch.context() as patch, pytest.raises(StopError):  # noqa: PT012
        patch.setattr(bulk, "insert", insert_and_fail)
        project(day, db)
    assert not any(contents(day, db).values())
    project(day, db)
    assert contents(day, db) == clean(day)


def test_a_run_that_is_overtaken_goes_on_from_the_winner(journal, db, monkeypatch):
    events = busy_day(60)
    day = journal(events)
    monkeypatch.setattr(runner, "BATCH_OUTPUTS", 10)

    def overtake(done, total):
        if done == 10:
            with pytest.raises(StopError):
                project(day, db, progress=stop)

    assert set(project(day, db, progress=overtake).values()) == {len(events) - 10}
    assert contents(day, db) == clean(day)


def test_processes_started_together_store_each_output_once(journal, db):
    events = busy_day(1500)
    day = journal(events)
    code = (
        "import sys; from strikelog.projectors import runner; runner.BATCH_OUTPUTS = 50;"
        "print(runner.project(*sys.argv[1:])['book'])"
    )
    with ThreadPoolExecutor(3) as pool:
        added = pool.map(subprocess.check_output, [[sys.executable, "-c", code, day, db]] * 3)
    assert sum(map(int, added)) == len(events)
    assert contents(day, db) == clean(day)


def test_progress_counts_every_unit(journal):
    seen = []
    project(journal(small_day(), opening()), progress=lambda *step: seen.append(step))
    assert seen == [(15, 18), (18, 18)]


@pytest.mark.parametrize(
    ("first", "message"),
    [
        ([[*opening(), trade(2, 1, 9, 100)]], "from another journal"),
        ([[*small_day(), trade(9, 2, 1, 100)]], "holds 16 outputs .* the journal has 15"),
        ([small_day(), opening()], "with more units"),
    ],
)
def test_another_journal_of_the_day_needs_a_rebuild(journal, db, first, message):
    project(journal(*first), db, only=["clearing"])
    day = journal(small_day())
    with pytest.raises(InputError, match=f"{message}.*--rebuild"):
        project(day, db, only=["book"])
    project(day, db, rebuild=True)
    assert contents(day, db) == clean(day)


def test_a_rebuild_undoes_an_edit_and_leaves_other_days(journal, db, sql):
    day = journal(small_day())
    project(day, db)
    project(journal([*opening(day="2027-01-05"), trade(2, 1, 9, 100)]), db)
    sql("UPDATE clearing_trade_rows SET qty = 77")
    assert project(day, db, rebuild=True)["clearing"] == 15
    assert sql("SELECT day, trade_id, qty FROM clearing_trades ORDER BY day") == [
        ("2027-01-04", 1, 3),
        ("2027-01-05", 1, 77),
    ]


@pytest.mark.parametrize(
    "spoil", [lambda data: b"no database" * 99, lambda data: data[: len(data) // 2]]
)
def test_a_rebuild_replaces_a_corrupt_default_file(journal, spoil):
    day = journal(small_day())
    expected = clean(day)
    file = day / "views.sqlite"
    file.write_bytes(spoil(file.read_bytes()))
    with pytest.raises(DamageError, match=r"views\.sqlite is damaged.*--rebuild"):
        project(day)
    project(day, rebuild=True)
    assert contents(day) == expected


def test_a_rebuild_never_removes_a_file_that_the_user_named(journal, tmp_path):
    notes = tmp_path / "notes.txt"
    notes.write_text("not a database, and not ours\n" * 20)
    with pytest.raises(InputError, match="not a database"):
        project(journal(small_day()), str(notes), rebuild=True)
    assert notes.read_text() == "not a database, and not ours\n" * 20


def test_a_read_only_folder_points_to_db():
    folder = Path(tempfile.mkdtemp())
    folder.chmod(0o755)
    day = write_journal(folder / "day", small_day())
    for path in [day, *day.rglob("*")]:
        path.chmod(0o555)
    user = os.geteuid()
    project(day, str(folder / "elsewhere.sqlite"))
    try:
        os.seteuid(user or 65534)  # root can write anywhere
        with pytest.raises(InputError, match=r"cannot write .*views\.sqlite.*--db"):
            project(day)
    finally:
        os.seteuid(user)
        for path in [day, *day.rglob("*")]:
            path.chmod(0o755)
        shutil.rmtree(folder)


def test_an_unknown_projector_is_refused(journal):
    with pytest.raises(InputError, match="no projector 'books': choose from book, audit"):
        project(journal(opening()), only=["books"])
