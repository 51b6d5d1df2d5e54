import re
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

LATER = "10:30:00 order id=L member=FIRM series=XYZ270319C00050000 side=sell qty=2 price=1.00\n"
LOBSTER = "34200.1,1,11,10,1000000,1\n34200.2,1,12,5,1000000,1\n34200.3,4,11,4,1000000,1\n"


def audited(database):
    with closing(sqlite3.connect(database)) as connection:
        rows = connection.execute("select client_id from audit_orders order by received_at")
        return [client_id for (client_id,) in rows]


def test_run_projects_and_prints_only_the_digest(cli):
    done = cli("run day.txt --journal day")
    assert done.status == 0
    assert re.fullmatch(r"[0-9a-f]{64}\n", done.out)
    assert re.fullmatch(r"17 inputs, \d+ outputs: 1 trade, 1 rejected\n", done.err)
    assert audited("day/views.sqlite") == ["A", "A", "C"]


def test_no_project_leaves_the_views_to_project(cli, digest):
    assert not Path("day/views.sqlite").exists()
    assert cli("project day").status == 0
    assert "audit: 0 new outputs" in cli("project day").err
    assert "audit: 0 new outputs" not in cli("project day --rebuild").err
    assert audited("day/views.sqlite") == ["A", "A", "C"]


def test_db_names_another_database(cli):
    assert cli("run day.txt --journal day --db sqlite:///other.db").status == 0
    assert audited("other.db") == ["A", "A", "C"]
    assert not Path("day/views.sqlite").exists()


def test_running_again_adds_nothing(cli, digest):
    again = cli("run day.txt --journal day --no-project")
    assert (again.status, again.out) == (0, digest)
    assert "17 inputs (0 new)" in again.err


def test_other_files_need_append_and_take_the_journals_date(cli, digest):
    Path("later.txt").write_text(LATER)
    refused = cli("run later.txt --journal day")
    assert refused.status == 2
    assert "--append" in refused.err
    appended = cli("run later.txt --journal day --append --no-project")
    assert appended.out == cli("run day.txt later.txt --journal whole --no-project").out != ""


def test_appending_cannot_turn_the_clock_back(cli, digest):
    Path("early.txt").write_text("09:45:00 tick\n")
    assert cli("run early.txt --journal day --append").status == 2
    assert cli("verify day").out == digest


def test_what_precedes_a_bad_line_is_kept_and_projected(cli):
    Path("later.txt").write_text(LATER + LATER.replace("qty=2", "qty=two"))
    done = cli("run day.txt later.txt --journal day")
    assert (done.status, done.out) == (2, "")
    assert done.err.startswith("error: later.txt:2: ")
    assert audited("day/views.sqlite") == ["A", "A", "C", "L"]

    Path("later.txt").write_text(LATER + LATER.replace("id=L", "id=M"))
    assert "19 inputs (1 new)" in cli("run day.txt later.txt --journal day").err


def test_a_seed_gives_one_day(cli):
    first, same, other = (cli(f"simulate --events 1500 --seed {seed}").out for seed in (3, 3, 4))
    assert first == same != other


def test_import_prints_the_day_that_it_would_run(cli):
    name = "XYZ_2012-06-21_34200000_37800000_message_10.csv"
    Path(name).write_text(LOBSTER)
    Path("imported.txt").write_text(cli("import lobster", name).out)
    direct = cli("import LOBSTER --journal direct --no-project", name)
    assert direct.status == 0
    assert "1 of 1" in direct.out
    assert cli("run imported.txt --journal day --no-project").out == cli("replay direct").out != ""


@pytest.mark.parametrize("keep", ["", "--journal kept"])
def test_demo(cli, keep):
    done = cli(f"demo {keep}")
    assert done.status == 0, done.err
    assert re.findall(r"^\d\.", done.out, re.M) == ["1.", "2.", "3.", "4.", "5.", "6.", "7."]
    assert "(none)" not in done.out
    assert sorted(path.name for path in Path().iterdir()) == ["day.txt", *keep.split()[1:]]
    if keep:
        assert done.out.count(cli("replay kept").out) == 2
        for shown in re.findall(r"\$ strikelog ((?:book|audit|clearing) .*)", done.out):
            assert cli(shown).status == 0


def test_import_reports_on_standard_error(cli):
    Path("rows.csv").write_text(LOBSTER + "34200.4,5,0,4,1000000,1\n")
    done = cli("import lobster rows.csv --ticker XYZ --date 2012-06-21")
    assert done.status == 0
    assert done.err.startswith("Read 4 rows for 2012-06-21: 2 orders")
    assert "Left out hidden executions: 1" in done.err
    assert "Left out" not in done.out


def test_import_stops_at_a_spreadsheets_error(cli):
    Path("rows.csv").write_text(LOBSTER.replace("34200.2", "#N/A"))
    done = cli("import lobster rows.csv --ticker XYZ --date 2012-06-21")
    assert (done.status, done.out) == (2, "")
    assert "rows.csv:2: time '#N/A' is not a number" in done.err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("10:00:05 tick", "time goes back"),
        ("10:30:00 cancel id=A", "the cancel has no member (the `default` lines of an earlier run"),
        ("10:30:00 trade qty=1", "unknown type 'trade': it is an output"),
    ],
)
def test_a_refused_append_names_its_line_and_changes_nothing(cli, digest, line, cause):
    Path("more.txt").write_text(f"# more\n{line}\n")
    done = cli("run more.txt --journal day --append")
    assert done.status == 2
    assert f"more.txt:2: {cause}" in done.err
    assert cli("verify day").out == digest


def test_an_append_that_is_repeated_may_start_before_the_journals_end(cli, digest):
    Path("more.txt").write_text(LATER + "11:00:00 tick\n")
    first, again = (cli("run more.txt --journal day --append --no-project") for _ in range(2))
    assert first.out == again.out != digest
    assert "(0 new)" in again.err
