from pathlib import Path

import pytest

from strikelog import InputError, api
from strikelog.projectors import verification
from strikelog.projectors.columns import metadata
from strikelog.projectors.runner import project
from strikelog.projectors.verification import verify_tables
from strikelog_schemas import outputs as o
from strikelog_schemas.enums import Reason
from tests.projectors.sample import append, at, busy_day, small_day

KEY = "day=2027-01-04, unit=0"


def test_an_edited_a_deleted_and_an_added_row_are_named_and_left(journal, db, sql):
    day = journal([*small_day(), o.Rejected(*at(8), "a\0b", "FRMA", Reason.BAD_ID, "cancel")])
    project(day, db)
    assert verify_tables(day, db).named == []
    sql("UPDATE audit_order_rows SET account = 'X' WHERE client_id = 'B1'")
    sql("DELETE FROM audit_step_rows WHERE position = 4")
    sql("INSERT INTO book_series VALUES ('2027-01-04', 0, 'AAA', 'A')")
    for _ in range(2):
        assert sorted(verify_tables(day, db).named) == [
            f"audit_order_rows ({KEY}, position=5): edited,"
            " account is 'X', the journal gives 'A-1'",
            f"audit_step_rows ({KEY}, position=4, part=0): deleted",
            f"book_series ({KEY}, series=AAA): added",
        ]
    project(day, db, rebuild=True)
    assert verify_tables(day, db).named == []


def test_every_table_with_rows_is_compared(tmp_path, db, sql):
    day = tmp_path / "day"
    api.run(Path(__file__).parent / "audit" / "reviewed_day.txt", day, project=False)
    project(day, db)
    names = set(metadata.tables) - {"projector_positions"}
    counts = {name: sql(f"SELECT count(*) FROM {name}")[0][0] for name in names}
    for name in names:
        sql(f"DELETE FROM {name}")
    assert verify_tables(day, db).differences == sum(counts.values()) > 100


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("UPDATE projector_positions SET position = 999", "edited, position is 999"),
        ("UPDATE projector_positions SET digest = 'f'", "edited, digest is 'f'"),
        ("DELETE FROM projector_positions", ": added"),
        ("DROP TABLE audit_closes", "audit_closes: the table was dropped"),
        ("DROP VIEW audit_orders", "audit_orders: the view was dropped"),
        (
            "DROP VIEW audit_orders; CREATE VIEW audit_orders AS SELECT * FROM audit_order_rows",
            "audit_orders: the view was redefined",
        ),
    ],
)
def test_other_tampering_is_found(journal, db, sql, statement, message):
    day = journal(small_day())
    project(day, db)
    for each in statement.split(";"):
        sql(each)
    assert message in verify_tables(day, db).named[0]


def test_a_projector_that_is_behind_is_compared_as_far_as_it_got(journal, db):
    events = busy_day(40)
    day = journal(events[:-9])
    with pytest.raises(InputError, match="no rows of 2027-01-04"):
        verify_tables(day, db)
    project(day, db)
    append(day, events[-9:])
    project(day, db, only=["audit"])
    verdict = verify_tables(day, db)
    assert (verdict.differences, verdict.behind["book"], verdict.behind.get("audit")) == (
        0,
        9,
        None,
    )
    assert project(day, db)["book"] == 9


def test_only_the_projectors_named_are_rebuilt_and_compared(journal, db, sql, monkeypatch):
    day = journal(small_day())
    project(day, db)
    sql("UPDATE audit_order_rows SET account = 'X'")
    sql("UPDATE projector_positions SET digest = 'f' WHERE projector = 'book'")
    sql("DROP VIEW audit_orders")
    rebuilt, rebuild = [], verification.project_up_to

    def watched(location, scratch, names, *rest):
        rebuilt.extend(names)
        rebuild(location, scratch, names, *rest)

    monkeypatch.setattr(verification, "project_up_to", watched)
    assert verify_tables(day, db, only=["clearing"]).named == []
    assert rebuilt == ["clearing"]
    sql("UPDATE clearing_trade_rows SET qty = 9")
    (edit,) = verify_tables(day, db, only=["clearing"]).named
    assert edit.endswith("qty is 9, the journal gives 3")
