import pytest

from strikelog.projectors.queries.audit import history, orders
from strikelog.projectors.runner import project
from strikelog_schemas import outputs as o
from strikelog_schemas.catalog import event_types
from strikelog_schemas.enums import Mtp, Reason, Tif
from strikelog_schemas.groups import Handling, Party
from tests.projectors.sample import ALICE, BOB, BUY, CALL, OPEN, PUT, at, opening, pick, small_day

STORY = "seq event client_id qty price leaves reason rule"
B1_STORY = [
    "3 accepted B1 3 1.00 3 - -",
    "3 booked B1 3 1.00 3 posted 21.8",
    "4 unbooked B1 - - - replaced 21.6(b)",
    "4 replaced B2 3 1.10 3 replaced 21.6(b)",
    "4 trade B2 3 1.10 0 - -",
    "5 cancel_rejected B2 - - - unknown_order 21.6(c)",
]


def accepted(seq, name="B1", price=10000, tif=Tif.DAY, party=ALICE, handling=None):
    return o.Accepted(*at(seq), seq, name, "FRMA", CALL, BUY, "XYZ", 9, price, tif, party, handling)


def test_every_item_of_rule_20_7(journal, db, sql):
    project(journal(small_day()), db)
    assert sql(
        """SELECT order_id, underlying, open_close, clearing_member, member, capacity, entered_by,
            customer, account, side, qty, expiration, put_call, instructions, received_at
        FROM audit_orders WHERE client_id = 'B1' AND strike = 50 AND price = 1.00"""
    ) == [(
        2, "XYZ", "open", "0792", "FRMA", "customer", "desk7", "CUST1", "A-1", "buy", 3,
        "2027-03-19", "call", "DAY", "2027-01-04T09:30:03.000000000-05:00",
    )]  # fmt: skip


def test_one_row_for_each_order_received(journal, db):
    columns = "order_id client_id underlying expiration strike put_call price status reason rule"
    assert pick(orders(journal(small_day()), db), columns) == [
        "1 S1 XYZ 2027-03-19 50.00 call 1.10 accepted - -",
        "2 B1 XYZ 2027-03-19 50.00 call 1.00 accepted - -",
        "3 B3 - 2027-01-15 52.50 put - rejected unknown_series 19.6(a)",
    ]


def test_dollars_compare_as_numbers(journal, db, sql):
    cents = [7, 29, 57, 110, 435, 999, 1000, 99_999_999]
    project(journal(opening() + [accepted(n, price=n * 100) for n in cents]), db)
    for n in cents:
        assert sql(f"SELECT seq FROM audit_orders WHERE price = {n / 100:.2f}") == [(n,)]
    assert sql("SELECT seq FROM audit_orders WHERE price = '1.10'") == [(110,)]
    assert sql("SELECT count(*) FROM audit_orders WHERE price > 9 AND strike > 6") == [(3,)]


def test_a_rejected_order_keeps_whatever_was_sent(journal, db):
    terms = 1, "NONSENSE", None, BUY, -(2**63), 2**63 - 1
    day = journal([*opening(), o.Rejected(*at(2), "", "", Reason.BAD_ID, "order", *terms)])
    assert pick(orders(day, db), "series strike qty price") == [
        "NONSENSE - -9223372036854775808 922337203685477.5807"
    ]


def test_instructions_read_as_text(journal, db):
    handling = Handling(
        expires=OPEN + 1, display=5, discretion=1000, post_only=True, mtp=Mtp.OLDEST
    )
    day = journal([*opening(), accepted(2, tif=Tif.GTD, handling=handling)])
    assert pick(orders(day, db), "instructions") == [
        "GTD expires=2027-01-04T09:30:00.000000001-05:00 display=5 discretion=0.10 post_only"
        " mtp=oldest"
    ]


@pytest.mark.parametrize("name", ["B1", "B2"])
def test_either_id_finds_a_replaced_order(journal, db, name):
    day = journal(small_day())
    assert pick(history(day, db, member="FRMA", order=name), STORY) == B1_STORY
    assert pick(orders(day, db, order=name), "client_id") == ["B1"]
    assert pick(history(day, db, member="FRMB", order=name), STORY) == []


def test_filters_by_series_and_member(journal, db):
    day = journal(small_day())
    assert pick(history(day, db, member="FRMA", series=CALL), STORY) == B1_STORY
    assert pick(history(day, db, member="FRMB", series=CALL), "event leaves trade_id") == [
        "accepted 5 -",
        "booked 5 -",
        "trade 2 1",
    ]
    assert pick(orders(day, db, member="FRMA"), "client_id") == ["B1", "B3"]
    assert pick(history(day, db, order="B3"), STORY) == [
        "6 rejected B3 1 - 0 unknown_series 19.6(a)"
    ]


def test_an_order_id_of_another_day_is_another_order(journal, db):
    project(journal([*opening(day="2027-01-05"), accepted(1, "B1"), accepted(2, "Z")]), db)
    assert pick(history(journal(small_day()), db, order="B1"), STORY) == B1_STORY


def test_a_quote_has_its_own_table_and_a_life_for_each_side(journal, db, sql):
    day = journal([
        *small_day(),
        o.Rejected(*at(8), "Q2", "FRMB", Reason.CROSSED_QUOTE, "quote", series=PUT, party=BOB),
        o.Quoted(*at(9), "Q3", "FRMB", PUT, "XYZ", None, 0, 0, 6, 500, 1, BOB, None),
    ])  # fmt: skip
    assert pick(history(day, db, series=PUT), "event client_id order_id side qty price rule") == [
        "quoted Q1 4 buy 10 2.00 -",
        "quoted Q1 5 sell 20 2.10 -",
        "booked Q1 4 buy 10 2.00 21.8",
        "booked Q1 5 sell 20 2.10 21.8",
        "quote_rejected Q2 - - - - 22.6(b)",
        "quoted Q3 6 sell 1 0.05 -",
    ]
    assert sql("SELECT client_id, status, bid_e4, ask_qty FROM audit_quotes ORDER BY seq") == [
        ("Q1", "accepted", 20000, 20),
        ("Q2", "rejected", None, None),
        ("Q3", "accepted", 0, 1),
    ]


def long_life():
    it = (2, "B1", "FRMA", CALL, BUY)
    return [
        accepted(2),
        o.Held(*at(2), *it, 9, Reason.AWAITING_STOP),
        o.Released(*at(3), *it, 9, Reason.STOP_ELECTED),
        o.Booked(*at(3), *it, 9, 10000, 9500, 2, Reason.SLID),
        o.Resized(*at(4), *it, 8, 9500, 0),
        o.Routed(*at(5), *it, "AWAY", 8, 10000, True, Reason.REROUTED),
        o.Rejected(*at(6), "B1", "FRMA", Reason.ORDER_IS_AWAY, "replace"),
        o.CancelPending(*at(7), *it, Reason.REQUESTED),
        o.RouteReturned(*at(8), *it, "AWAY", 3, 9900, 5, 5),
        o.Cancelled(*at(8), *it, 5, 0, 0, 0, Reason.REQUESTED),
    ]


def test_every_step_of_a_long_life(journal, db):
    day = journal(opening() + long_life())
    assert pick(history(day, db, order="B1"), "seq event qty price leaves rule detail") == [
        "2 accepted 9 1.00 9 - DAY",
        "2 held 9 - 9 21.1(d)(11) -",
        "3 released 9 - 9 21.1(d)(11) -",
        "3 booked 9 1.00 9 21.1(h) displays 2 at 0.95",
        "4 resized - - 8 - -",
        "5 routed 8 1.00 - 21.9(a)(3) to AWAY as an ISO",
        "6 replace_rejected - - - 21.9(b) -",
        "7 cancel_pending - - - 21.6(c) -",
        "8 route_returned 3 0.99 5 - AWAY filled 3 and returned 5",
        "8 cancelled 5 - 0 21.6(c) -",
    ]


def test_every_output_about_an_order_is_audited(journal):
    """A new output type with an order's id fails here until the trail covers it."""
    types = event_types("outputs").values()
    about_orders = {t.name for t in types if any(f.endswith("order_id") for f in t.fields)}
    # test_complex.py follows these through the trail.
    about_orders -= {"complex_accepted", "complex_trade", "legged", "auction_started"}
    # test_compliance.py follows these.
    about_orders -= {"busted", "adjusted", "reinstated", "give_up_changed", "trade_reviewed"}
    assert set(pick(history(journal(small_day() + long_life())), "event")) >= about_orders


def test_units_are_merged_in_time_order(journal, db):
    day = journal([*opening(), accepted(2), accepted(4)], [*opening(), accepted(3)])
    assert pick(orders(day, db), "seq unit") == ["2 0", "3 1", "4 0"]


@pytest.mark.parametrize("text", ["'); DROP TABLE x; --", 'a"\n\r\t\\N', "%s ? :x", "\\.", "é日🙂"])
def test_a_members_text_stays_text(journal, db, text):
    day = journal([*opening(), accepted(2, text, party=Party(account=text)), accepted(3)])
    assert pick(orders(day, db, order=text), "client_id account") == [f"{text} {text}"]


def test_a_nul_does_not_stop_the_trail(journal, db):
    day = journal([*opening(), accepted(2), accepted(3, "a\0b")])
    stored = "a\N{SYMBOL FOR NULL}b" if db.startswith("postgres") else "a\0b"
    assert pick(orders(day, db), "client_id") == ["B1", stored]
    assert pick(orders(day, db, order="a\0b"), "seq") == ["3"]
