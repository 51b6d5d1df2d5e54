import io
import sqlite3

import pytest

import strikelog
from strikelog.projectors.clearing.fixml import write_fixml
from strikelog.projectors.queries import proof
from tests.projectors.clearing.example import CALL, MORNING, PUT

CLEAN = f"series,side,qty,price\n{CALL},buy,2,1.05\n{CALL},buy,4,1.10\n{PUT},buy,5,3.80\n"


@pytest.mark.parametrize(
    ("edit", "kind"),
    [
        ("UPDATE clearing_trade_rows SET price_e4 = 1 WHERE trade_id = 4", "differs"),
        ("UPDATE clearing_change_rows SET buy_cmta = '1' WHERE trade_id = 3", "position_differs"),
        ("DELETE FROM clearing_trade_rows WHERE trade_id = 4", "missing_from_report"),
        ("DELETE FROM clearing_change_rows WHERE change = 'bust'", "not_in_journal"),
        ("UPDATE clearing_review_rows SET fee_e4 = 0 WHERE fee_e4 > 0", "table_differs"),
    ],
)
def test_an_edit_is_a_break(ran, db, sql, cli, edit, kind):
    day = ran()
    strikelog.project(day, db=db)
    sql(edit)
    done = cli("clearing --reconcile --format csv", day, "--db", db)
    assert done.status == 1
    assert f"\n{kind}," in done.out


def test_a_view_that_hides_a_side_puts_buys_and_sells_out(ran):
    day = ran()
    strikelog.project(day)
    connection = sqlite3.connect(day / "views.sqlite")
    connection.executescript(
        """CREATE TABLE kept AS SELECT * FROM clearing_sides WHERE side = 'buy' OR trade_id < 4;
        DROP VIEW clearing_sides; CREATE VIEW clearing_sides AS SELECT * FROM kept"""
    )
    connection.close()
    found = strikelog.reconcile(day).breaks
    assert [b.series for b in found if b.kind == "buys_and_sells_differ"] == [PUT]


@pytest.mark.parametrize(
    ("right", "wrong", "expected"),
    [
        ('LastPx="3.80"', 'LastPx="3.85"', [("fixml_differs", 4, "price")] * 2),
        ('StrkPx="55"', 'StrkPx="5.5"', [("fixml_differs", 4, "series")] * 2),
        ('ID="00777"', 'ID="777"', [("fixml_differs", 3, "cmta")]),
        ('TotMsg="9"', 'TotMsg="8"', [("fixml_differs", None, None)]),
        (
            'RptRefID="20270319-0-2-1"',
            'RptRefID="20270319-0-2-2"',
            [("only_in_fixml", 2, None)] * 2 + [("fixml_differs", None, None)],
        ),
        (
            'RptRefID="20270319-0-2-1"',
            'RptRefID="20270319-0-4-1"',
            [("missing_from_fixml", 4, None)] * 2
            + [("only_in_fixml", 2, None)] * 2
            + [("fixml_differs", None, None)],
        ),
    ],
)
def test_a_fault_in_the_fixml_is_a_break(ran, monkeypatch, right, wrong, expected):
    def faulty(location, out, ends):
        write_fixml(location, sound := io.BytesIO(), ends=ends)
        out.write(sound.getvalue().replace(right.encode(), wrong.encode()))

    monkeypatch.setattr(proof, "write_fixml", faulty)
    assert [(b.kind, b.trade_id, b.field) for b in strikelog.reconcile(ran()).breaks] == expected


def test_awkward_text_is_no_break_in_the_fixml(ran):
    order = r'15:30 order id="<\u0001\t>" member=CUST account=" é\n&" side=buy qty=1 price=1.10'
    found = strikelog.reconcile(ran(order, MORNING))
    assert (found.breaks, found.controls["fixml"]) == ([], found.controls["journal"])


@pytest.fixture
def breaks(ran, tmp_path):
    def compare(text, encoding="utf-8", **options):
        (tmp_path / "mine.csv").write_text(text, encoding=encoding)
        found = strikelog.reconcile(ran(), tmp_path / "mine.csv", **options).breaks
        return [(b.kind, b.trade_id, b.field, b.line) for b in found]

    return compare


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        "Trades\n\nTrade Date;Clearing;Exec ID;B/S;Quantity;Price ($)\n19.03.2027;103;4;B;5;3,80\n"
        '3/19/27;="00103";1;Bought;2,0;$1,05\n46465;;3;buy to open;4;1,1\nTotal;;;;11;\n',
        "Symbol\tExpiry\tStrike\tP/C\tSide\tQty\tPx\nxyz\t19 Mar 2027\t50\tCall\tB\t4\t1.1\n"
        "XYZ\t2027-03-19\t50.0\tC\tB\t2\t1.05\nXYZ\t3/19/2027\t55\tput\tB\t5\t3.8\n",
        f"series,qty,price\n{CALL},-2,1.05\n{CALL},(4),1.10\n{PUT},-5,3.80\n",
    ],
)
def test_a_file_that_agrees_has_no_breaks(breaks, text):
    assert breaks(text, "utf-16") == []


def test_our_own_report_agrees(ran, cli, breaks):
    assert breaks(cli("clearing --format csv", ran()).out) == []
    assert (
        breaks(f"series,side,qty,price\n{CALL},b,4,1.10", clearing_member="777", carrying=True)
        == []
    )


def test_breaks_without_ids(breaks):
    text = f"series,side,qty,price\n{CALL},buy,4,1.15\n{PUT},buy,5,3.80\n{PUT},buy,5,3.80\n"
    assert breaks(text, member="CUST") == [
        ("differs", 3, "price", 2),
        ("not_at_exchange", None, None, 4),
        ("missing_from_file", 1, None, None),
    ]


def test_breaks_with_ids(breaks):
    text = (
        "trade_id,side,qty,price,account\n1,sell,2,1.05,\n2,b,3,1.10,\n3,b,4,1.10,X\n9,b,5,3.8,\n"
    )
    assert breaks(text, clearing_member="00103") == [
        ("differs", 1, "side", 2),
        ("busted", 2, None, 3),
        ("differs", 3, "account", 4),
        ("not_at_exchange", 9, None, 5),
        ("missing_from_file", 4, None, None),
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no header row"),
        ("side,qty,price\n", "no series or trade_id"),
        ("series,side,qty,price\n", "whose trades"),
        (f"series,qty,price\n{CALL},2,1.05\n", "no side column"),
        (CLEAN.replace("buy,4", "hold,4"), r"mine.csv:3: side: 'hold' is not buy or sell"),
        (CLEAN.replace("1.10", "1,10"), "3: it has more cells"),
        (CLEAN.replace("1.10", ""), "3: price is empty"),
        (CLEAN.replace(PUT, "XYZ"), "4: series: 'XYZ' is not an option symbol"),
    ],
)
def test_a_file_that_cannot_be_read(breaks, text, cause):
    with pytest.raises(strikelog.InputError, match=cause):
        breaks(text)
