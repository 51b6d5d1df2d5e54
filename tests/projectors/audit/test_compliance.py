"""Reviews, trade data, halts and filters, on a day that went through the matcher."""

from pathlib import Path

import pytest

from strikelog import InputError, api
from strikelog.api.compliance import audit_table
from strikelog.projectors import runner
from tests.projectors.sample import pick, small_day

SOURCE = Path(__file__).with_name("reviewed_day.txt")
CALL, PUT = "XYZ270319C00050000", "ABC270319P00020000"


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reviewed") / "day"
    api.run(SOURCE, folder, project=False)
    return folder


@pytest.fixture
def rows(day, db):
    return lambda report, columns, **filters: pick(audit_table(day, report, db, **filters), columns)


def test_each_step_of_a_review_is_a_row_and_is_in_its_orders_lives(rows):
    assert rows("reviews", "trade_id event reason member price new_price fee") == [
        "1 error_claim_rejected unknown_trade FIRM - - -",
        "2 give_up_changed - BRK 3.00 - -",
        "1 error_claim_rejected not_a_party BRK - - -",
        "1 reviewed obvious_error FIRM 3.00 2.15 -",
        "2 reviewed obvious_error BRK 3.00 - -",
        "3 reviewed terms_proposed BRK 1.00 - -",
        "3 reviewed mutual_agreement MM 1.00 - -",
        "3 busted mutual_agreement - 1.00 - -",
        "1 adjusted obvious_error - 2.15 - -",
        "1 reviewed appealed MM 2.15 - -",
        "1 reviewed decision_upheld MM 2.15 - 500.00",
        "2 reviewed appealed MM 3.00 - -",
        "2 busted obvious_error - 3.00 - -",
        "2 reviewed panel_ruling - 3.00 3.00 -",
        "2 reinstated panel_ruling - 3.00 - -",
    ]
    assert rows("history", "event price detail", order="F1") == [
        "accepted 3.00 DAY",
        "trade 3.00 -",
        "error_claim_rejected - claim NOSY by BRK",
        "reviewed 3.00 claim E1 by FIRM, theoretical 2.00, price 2.15,"
        " until 2027-01-05T09:47:00.000000000-05:00",
        "adjusted 2.15 was 3.00",
        "reviewed 2.15 by MM",
        "reviewed 2.15 fee 500.00 charged to MM",
    ]
    steps = rows("history", "event member trade_id detail")
    assert [step for step in steps if step.startswith(("give_up", "busted", "reinstated"))] == [
        "give_up_changed BRK 2 clearing 0792 to 0005, account 007 to 009",
        "busted MM 3 -",
        "busted BRK 3 -",
        "busted BRK 2 -",
        "busted MM 2 -",
        "reinstated BRK 2 -",
        "reinstated MM 2 -",
    ]
    assert steps.count("error_claim_rejected FIRM 1 claim EARLY by FIRM") == 1


def test_trade_data_has_each_side_as_it_stands_and_fills_elsewhere(rows):
    columns = "clearing_member contra_clearing_member side open_close qty price account"
    assert rows("trade_data", f"trade_id {columns} market_center status") == [
        "1 0161 0017 buy open 2 2.15 F1 strikelog adjusted",
        "1 0017 0161 sell open 2 2.15 M1 strikelog adjusted",
        "2 0005 0017 buy close 3 3.00 009 strikelog executed",
        "2 0017 0005 sell open 3 3.00 M1 strikelog executed",
        "3 0017 0792 buy open 1 1.00 M1 strikelog busted",
        "3 0792 0017 sell close 1 1.00 008 strikelog busted",
        "- 0161 - buy open 4 2.50 F1 EXA executed",
    ]
    assert rows("trade_data", "day series expiration strike put_call", customer="C2") == [
        f"2027-01-05 {CALL} 2027-03-19 50.00 call"
    ]


def test_filters(rows):
    assert rows("orders", "client_id", account="007") == ["B1"]
    assert rows("orders", "client_id", account="7") == []
    assert rows("orders", "client_id", customer="C2", member="BRK") == ["=1+1"]
    assert rows("orders", "client_id", customer="C2", member="FIRM") == []
    assert rows("orders", "client_id", since="09:33", until="09:34") == ["B1", "=1+1"]
    assert rows("orders", "client_id", since="09:33:00.000000001", until="09:35") == ["=1+1"]
    life = rows("history", "event", order="B1")
    assert (life[0], life[-1]) == ("accepted", "cancel_rejected")
    assert rows("history", "event", account="007") == life
    assert rows("history", "event", customer="C1", since="10:22") == ["cancel_rejected"]
    assert rows("history", "event", account="009")[:2] == ["trade", "give_up_changed"]
    assert rows("history", "event", account="M1", until="09:31").count("quoted") == 2
    assert rows("history", "event client_id", account="M2") == ["quote_rejected Q2"]
    assert set(rows("reviews", "trade_id", account="008")) == {"3"}
    assert set(rows("reviews", "trade_id", member="FIRM")) == {"1"}
    assert rows("reviews", "claim_id", member="BRK", until="09:37") == ["-", "NOSY"]
    assert rows("reviews", "claim_id", order="F1", until="09:37") == ["NOSY", "E1"]
    assert rows("reviews", "trade_id", series=PUT) == []
    assert rows("halts", "scope", series=PUT) == ["market", "series"]
    assert rows("halts", "scope", since="11:03", until="12:00") == ["class", "market"]
    with pytest.raises(InputError, match="runs backwards"):
        rows("orders", "seq", since="10:00", until="09:00")
    with pytest.raises(InputError, match="a halt has no member"):
        rows("halts", "scope", member="MM")


@pytest.mark.parametrize("units", [1, 2])
def test_each_halt_has_its_length_once(tmp_path, db, units):
    lines = [line for line in SOURCE.read_text().splitlines(True) if "trade_id" not in line]
    (tmp_path / "noon.txt").write_text("".join(lines[:-1]))
    (tmp_path / "close.txt").write_text(lines[-1])
    day, columns = tmp_path / "day", "scope root seconds status regulatory cause"
    api.run(tmp_path / "noon.txt", day, units=units, project=False)
    ended = [
        "class XYZ 300.25 resumed 1 other fast_market",
        "market - 900 resumed 0 circuit_breaker",
    ]
    assert pick(audit_table(day, "halts", db), columns) == [*ended, "series ABC - in_force 0 other"]
    api.run(tmp_path / "close.txt", day, append=True, project=False)
    halts = audit_table(day, "halts", db)
    assert pick(halts, columns) == [*ended, "series ABC 1800 in_force_at_close 0 other"]
    assert pick(halts, "ended_at")[-1] == "2027-01-05T16:00:00.000000000-05:00"


def test_one_database_holds_many_days(day, journal, db, sql, tmp_path):
    (tmp_path / "next.txt").write_text(SOURCE.read_text().replace("2027-01-05", "2027-01-06"))
    api.run(tmp_path / "next.txt", tmp_path / "next", project=False)
    days = [tmp_path / "next", journal(small_day()), day]
    for each in days:
        runner.project(each, db)
    assert sql("SELECT day, count(*) FROM audit_orders GROUP BY day ORDER BY day") == [
        ("2027-01-04", 3),
        ("2027-01-05", 4),
        ("2027-01-06", 4),
    ]
    for report in ("orders", "history", "reviews", "trade_data", "halts"):
        assert list(api.audit(day, report=report, db=db)) == list(api.audit(day, report=report))
    sql("UPDATE audit_order_rows SET qty = 99 WHERE day = '2027-01-04'")
    assert [api.verify_tables(each, db=db).differences for each in days] == [0, 3, 0]
