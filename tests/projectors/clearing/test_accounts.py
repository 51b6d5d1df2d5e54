import re

import pytest

import strikelog
from strikelog.days import merged, open_day
from strikelog.projectors.clearing.positions import closing_positions
from tests.projectors.clearing.example import CALL, MORNING, PAGE, PUT, TANGLED, cells
from tests.projectors.test_docs import spelt


def test_the_manuals_queries_give_the_rows_shown(ran, db, sql):
    strikelog.project(ran(), db=db)
    examples = re.findall(r"```sql\n(.*?)```", PAGE, re.DOTALL)
    assert len(examples) >= 5
    for example in examples:
        query, *shown = example.rstrip().split("\n-- ")
        assert [" | ".join(map(spelt, row)) for row in sql(query)] == shown


def test_reports_show_trades_as_they_stand(ran, db):
    day = ran()

    def report(names, **options):
        return cells(strikelog.clearing(day, db=db, **options), names)

    assert report("trade_id price premium cmta", member="CUST") == [
        "1 1.05 210.00 None",
        "3 1.10 440.00 00777",
        "4 3.80 190.00 None",
    ]
    carried = report("carrying_member net_premium", totals=True, carrying=True)
    assert carried == ["00103 -400.00", "00201 840.00", "00777 -440.00"]
    assert report("clearing_member trade_id fee", report="fees") == ["00103 4 500.00"]
    moved = report("trade_id change buy_cmta", report="changes", clearing_member="00777")
    assert moved == ["3 trade None", "3 give_up 00777"]
    assert report("client_id status", report="exercises")[1:] == ["A1 effective", "A2 too_late"]


def test_positions_follow_every_kind_of_change(ran, db):
    day, last = ran(text=TANGLED), "XYZ270319C00012500"
    expected = [
        f"00103 CU1 {last} 40", f"00103 CU1 {PUT} 5", f"00201 MA1 {last} -22",
        f"00201 MA1 {PUT} -5", f"00999 MA2 {last} -7",
    ]  # fmt: skip
    rows = strikelog.clearing(day, report="positions", db=db)
    assert cells(rows, "carrying_member account series closing") == expected
    held = closing_positions(e for _, e in merged(open_day(day), "outputs"))
    assert [f"{h.party.clearing} {h.party.account} {h.series} {h.qty}" for h in held] == expected
    assert strikelog.reconcile(day, db=db).breaks == []


@pytest.mark.parametrize(
    ("price", "advice", "expected"),
    [
        ("50.01", "", ["22 22 exercised"]),
        ("50.0099", "", []),
        ("50.01", "qty=30 kind=contrary_abandon", ["22 0 abandoned"]),
        ("49", "qty=5 kind=contrary_exercise", ["22 5 partly_exercised"]),
        ("49", "qty=30 kind=contrary_exercise", ["22 22 exercised"]),
        ("49", "qty=5 kind=contrary_abandon", ["22 0 expires"]),
    ],
)
def test_expiry_is_by_the_last_print_and_the_advices(ran, price, advice, expected):
    more = f"15:59 underlying symbol=XYZ price={price}\n"
    day = ran(more + (advice and f"17:00 exercise id=A member=CUST {advice}\n"), MORNING)
    rows = list(strikelog.clearing(day, report="expiry", clearing_member="00103"))
    calls = [row for row in rows if row["series"] == CALL]
    assert cells(calls, "position exercises outcome") == expected
    assert cells(rows[-1:], "series outcome") == [f"{PUT} exercised"]


def test_at_expiry_one_customers_short_hides_no_others_long(ran, db):
    more = f"""15:00 position member=CUST account=ALL customer=ANN qty=10
15:00 position member=CUST account=ALL customer=BOB qty=-10
15:00 position member=CUST account=ALL customer=BOB series={PUT} qty=3
17:00 exercise id=A member=CUST account=ALL customer=ANN qty=4 kind=contrary_abandon
17:00 exercise id=B member=CUST account=ALL series={PUT} qty=1 kind=contrary_abandon
"""
    rows = strikelog.clearing(ran(more, MORNING), report="expiry", db=db)
    shared = [row for row in rows if row["account"] == "ALL"]
    assert cells(shared, "customer position exercises") == ["ANN 10 6", "BOB -10 0", "BOB 3 2"]


@pytest.mark.parametrize(("date", "outcomes"), [("19", ["no_print"] * 2), ("18", [])])
def test_expiry_without_a_print_or_a_day_early(ran, date, outcomes):
    day = ran(text=MORNING[: MORNING.index("09:30")].replace("03-19", f"03-{date}"))
    assert cells(strikelog.clearing(day, report="expiry"), "outcome") == outcomes


def test_control_totals_end_the_table_and_stay_out_of_the_csv(ran, cli):
    day, line = ran(), "Control totals: 6 sides, 11 bought for 840.00, 11 sold for 840.00\n"
    table, csv = cli("clearing", day), cli("clearing --format csv", day)
    assert line in table.out
    assert "Appeal fees" in table.out
    assert (len(csv.out.splitlines()), csv.err) == (7, line)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--totals --positions", "different jobs"),
        ("--format fixml --totals", "different jobs"),
        ("mine.csv", "add --reconcile"),
        ("--from 1 --member CUST", "does not take --member"),
        ("--from 1 --format csv", "jsonl or avro"),
        ("--from 0", "numbered from 1"),
        ("--from 9", "will be 8"),
        ("--from 1 --unit 1", "no unit 1"),
        ("--reconcile --member CUST", "whole day"),
    ],
)
def test_mistakes(ran, cli, options, cause):
    done = cli(f"clearing {ran()} {options}")
    assert (done.status, done.out) == (2, "")
    assert cause in done.err


def test_a_clearing_number_without_its_zeros_is_pointed_out(cli, ran):
    day = ran()
    assert "Did you mean 00103?" in cli("clearing --totals --clearing-member 103", day).err
    assert cli("clearing --totals --clearing-member 00777", day).err == "No trade is under 00777.\n"
    assert cli("clearing --totals --carrying --clearing-member 00777", day).err == ""
