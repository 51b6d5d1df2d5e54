import io

from strikelog.projectors.queries.clearing import matched_trades, totals
from strikelog.projectors.tabular import write_table
from strikelog_schemas.groups import Fill, Party
from tests.projectors.sample import ALICE, BOB, opening, pick, small_day, trade

TOTALS = "clearing_member sides bought sold premium_paid premium_received net_premium"


def test_the_report_has_a_row_for_each_side(journal, db):
    out = io.StringIO()
    write_table(matched_trades(journal(small_day()), db), out, "csv")
    shared = "2027-01-04,0,1,2027-01-04T09:30:04.000000000-05:00,XYZ270319C00050000"
    assert out.getvalue().splitlines() == [
        "clearing_member,day,unit,trade_id,traded_at,series,side,qty,price,multiplier,premium,"
        "member,client_id,account,capacity,open_close,cmta,contra_clearing_member,"
        "package,strategy,net_price",
        f"0161,{shared},sell,3,1.10,100,330.00,FRMB,S1,B-2,market_maker,close,,0792,,,",
        f"0792,{shared},buy,3,1.10,100,330.00,FRMA,B2,A-1,customer,open,0005,0161,,,",
    ]


def test_totals_across_units_and_multipliers(journal, db, sql):
    alice, bob, nobody = (Fill(1, 0, 0, 0, party) for party in (ALICE, BOB, Party()))
    day = journal(
        [*opening(), trade(2, 1, 3, 11000), trade(3, 2, 1, 11000)],
        [*opening(), trade(4, 1, 2, 500, bob, alice, 10), trade(5, 2, 1, 100, nobody, alice)],
    )
    assert pick(totals(day, db), TOTALS) == [
        "0161 3 2 4 1.00 440.00 439.00",
        "0792 4 4 3 440.00 2.00 -438.00",
        "- 1 1 0 1.00 0.00 -1.00",
    ]
    assert pick(totals(day, db, clearing_member="0161"), "net_premium") == ["439.00"]
    report = matched_trades(day, db, clearing_member="0161")
    assert pick(report, "unit trade_id side") == ["0 1 sell", "0 2 sell", "1 1 buy"]
    assert sql("SELECT count(*), sum(premium) FROM clearing_trades") == [(4, 442)]


def test_premium_is_exact_beyond_64_bits(journal, db, sql):
    largest = [trade(n, n, 999_999, 9_999_999_900, multiplier=1_000_001) for n in (2, 3)]
    day = journal(opening() + largest)
    assert set(pick(matched_trades(day, db), "premium")) == {"999999989999000000.01"}
    assert pick(totals(day, db), "net_premium") == [
        "1999999979998000000.02",
        "-1999999979998000000.02",
    ]
    assert sql("SELECT count(*) FROM clearing_trades WHERE premium > 9e17") == [(2,)]


def test_a_day_without_trades_has_empty_reports(journal, db):
    day = journal(opening())
    assert list(matched_trades(day, db).rows) == list(totals(day, db).rows) == []
