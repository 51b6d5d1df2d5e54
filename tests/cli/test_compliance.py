import csv
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from openpyxl import load_workbook

SOURCE = Path(__file__).parents[1] / "projectors" / "audit" / "reviewed_day.txt"


@pytest.fixture(autouse=True)
def day(cli):
    assert cli("run --journal day", SOURCE).status == 0


def test_exports_keep_formulas_and_clearing_numbers_as_text(cli):
    assert cli("audit day --customer C2 --out a.XLSX") == (0, "", "")
    names, cells = load_workbook("a.XLSX").active.rows
    row = {name.value: (c.value, c.data_type) for name, c in zip(names, cells, strict=True)}
    assert (row["client_id"], row["clearing_member"]) == (("=1+1", "s"), ("0792", "s"))
    assert row["price"] == (1, "n")
    assert cli("audit day --trade-data --account 008 --out a.csv").status == 0
    (row,) = csv.DictReader(Path("a.csv").read_text().splitlines())
    assert (row["client_id"], row["clearing_member"]) == ("'=1+1", "0792")


def test_verify_names_an_edit_and_exits_with_1(cli):
    assert cli("audit day --verify").out.startswith("The tables equal a rebuild of 2027-01-05")
    with closing(sqlite3.connect("day/views.sqlite")) as connection, connection:
        connection.execute("UPDATE audit_review_rows SET fee_e4 = 'waived' WHERE fee_e4 > 0")
    done = cli("audit day --verify")
    assert done.status == 1
    assert "edited, fee_e4 is 'waived', the journal gives 5000000\n1 difference from" in done.out


def test_mistakes_are_named_and_keep_the_last_export(cli):
    Path("last.csv").write_text("kept")
    for options, message in {
        "--halts --reviews": "give one of",
        "--verify --member MM": "no option but --db",
        "--from soon --out last.csv": "bad time",
        "--out nowhere/a.csv": "no folder nowhere",
        "--out day": "belongs to the journal",
        "--out day/views.sqlite": "belongs to the journal",
        "--verify --db none.sqlite": "no rows of 2027-01-05",
    }.items():
        done = cli(f"audit day {options}")
        assert (done.status, message in done.err) == (2, True), done.err
    assert Path("last.csv").read_text() == "kept"
    assert not Path("none.sqlite").exists()
