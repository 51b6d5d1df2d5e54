"""What each event publishes, and what it does not."""

import pytest

import strikelog
from strikelog.projectors.feeds import layouts
from strikelog.projectors.feeds.framing import Framer
from tests.projectors.feeds.receiver import Receiver, split

C50, C55, P50 = "XYZ270319C00050000", "XYZ270319C00055000", "XYZ270319P00050000"
SPREAD = f"legs=+1:{C50},-1:{C55}"
QUOTED = f"""
09:45:00 quote id=Q1 member=MMKA bid=6.00 bid_qty=10 ask=6.50 ask_qty=10
09:45:01 quote id=Q2 member=MMKB series={C55} bid=3.00 bid_qty=10 ask=3.30 ask_qty=10
"""


@pytest.fixture
def told(ran, published):
    """The named fields of each message from 10:00. A strict subscriber reads them all first."""

    def tell(kind, fields, lines, rules="current"):
        file, receiver = published(ran(lines, rules), kind), Receiver(kind)
        for datagram in split(file.read_bytes()):
            receiver.take(datagram)
        return [
            " ".join(
                str(m[f]).lstrip("0") or "0"
                for f in ["type", *fields.split()]
                if m.get(f, "") != ""
            )
            for m in strikelog.feed_messages(file)
            if m.get("time", "") >= "10"
        ]

    return tell


def test_the_bytes_of_an_order(ran, published):
    day = ran("10:00:01.5 order id=B1 side=buy qty=7 price=1.10")
    datagrams = list(split(published(day, "pitch").read_bytes()))
    assert datagrams[0] == b"\x2e\0\1\1\0\0\0\0\x26\x2e000000XYZ   270319C00050000NXYZ     "
    assert datagrams[-1].hex(" ") == (
        "28 00 02 01 0b 00 00 00 06 20 a1 8c 00 00 "
        "1a 22 00 65 cd 1d 01 00 00 00 00 00 00 00 42 07 00 30 30 30 30 30 30 6e 00 01"
    )


def test_a_reserve_order_refills_under_a_new_id(told):
    lines = """
    10:00:01 order id=R1 side=sell qty=100 price=1.10 display=10
    10:00:03 order id=B1 member=FRMB side=buy qty=25 price=1.10
    """
    assert told("pitch", "order_id side qty price exec_id", lines) == [
        "add_order_short 1 S 10 1.10",
        "order_executed 1 10 1",
        "trade_short 2 B 15 1.10 2",
        "add_order_short 3 S 10 1.10",
    ]


@pytest.mark.parametrize("kind", ["pitch", "top", "complex"])
def test_hidden_interest_changes_no_byte(ran, published, kind):
    auction = f"10:00:06 complex id=C1 {SPREAD} side=buy qty=10 price=3.00"
    plain = f"""{QUOTED}
    10:00:01 order id=A series={P50} side=buy qty=10 price=5.10
    10:00:02 order id=B series={P50} side=buy qty=5 price=5.10
    10:00:03 order id=C series={P50} side=sell qty=5 price=7.00
    {auction}
    10:00:07 tick
    """
    hiding = f"""{QUOTED}
    10:00:00 order id=X side=buy qty=9 price=9.00 stop=8.00
    10:00:00 order id=Y side=buy qty=9 price=1.00 tif=ioc
    10:00:01 order id=A series={P50} side=buy qty=900 price=5.10 display=10
    10:00:02 order id=B series={P50} side=buy qty=5 price=5.14
    10:00:03 order id=C series={P50} side=sell qty=5 price=7.00 discretion=0.30
    10:00:04 cancel id=A qty=100
    10:00:05 cancel id=X
    {auction}
    10:00:06.1 response id=R member=MMKA auction=1 side=sell qty=1 price=2.95
    10:00:06.2 cancel id=R member=MMKA
    10:00:07 tick
    """
    feeds = [published(ran(lines), kind).read_bytes() for lines in (plain, hiding)]
    assert feeds[0] == feeds[1]
    assert feeds[0] != published(ran(QUOTED), kind).read_bytes()


def test_a_slid_order_shows_its_ranked_price_only_by_trading(told):
    lines = """
    10:00:00 away venue=CBOE bid=1.00 bid_qty=20 ask=1.20 ask_qty=20
    10:00:01 order id=B1 side=buy qty=5 price=1.50
    10:00:02 order id=S1 member=FRMB side=sell qty=2 price=1.15
    """
    assert told("pitch", "qty remaining_qty price", lines) == [
        "add_order_short 5 1.15",
        "order_executed_at_price 2 3 1.20",
    ]


LARGE = """
10:00:01 order id=A side=buy qty=65535 price=655.30
10:00:02 replace id=A price=655.40
10:00:03 replace id=A qty=200000 price=1.00
10:00:04 cancel id=A qty=65536
10:00:05 cancel id=A qty=1
10:00:06 replace id=A qty=5 price=1.05
10:00:07 cancel id=A
10:00:08 order id=B side=sell qty=900000 price=2.00 display=65536
10:00:09 order id=C member=FRMB side=buy qty=200000 price=2.00
10:00:10 quote id=Q member=MMKA series=XYZ270319P00050000 bid=1.00 bid_qty=1 ask=700 ask_qty=1
"""


def test_long_forms_only_when_needed(told):
    assert told("pitch", "order_id qty price", LARGE)[:10] == [
        "add_order_short 1 65535 655.30",
        "modify_order_long 1 65535 655.40",
        "modify_order_long 1 200000 1.00",
        "reduce_size_long 1 65536",
        "reduce_size_short 1 1",
        "modify_order_short 1 5 1.05",
        "delete_order 1",
        "add_order_long 2 65536 2.00",
        "order_executed 2 65536",
        "trade_long 3 134464 2.00",
    ]
    top = told("top", "price bid ask", LARGE)
    assert top[:2] + top[-1:] == [
        "single_side_short 655.30",
        "single_side_long 655.40",
        "two_side_long 1.00 700.00",
    ]


@pytest.mark.parametrize(
    ("rules", "adds", "customers"),
    [
        ("current", ["short", "expanded FRMA N", "expanded C", "short"], "3"),
        ("launch", ["short"] * 4, "0"),
    ],
)
def test_attribution_and_customers(told, rules, adds, customers):
    lines = """
    09:40:00 member id=FRMAX clearing=1 capacity=firm account=A user=u open_close=open
    10:00:01 order id=A side=buy qty=1 price=1.00 capacity=professional customer=P
    10:00:02 order id=B side=buy qty=2 price=1.00 attributable=true
    10:00:03 order id=C member=CUST side=buy qty=3 price=1.00
    10:00:04 order id=D member=FRMAX side=buy qty=4 price=1.00 attributable=true
    """
    found = told("pitch", "participant_id customer", lines, rules)
    assert found == [f"add_order_{add}" for add in adds]
    assert told("top", "qty customer_qty", lines, rules)[-1] == f"single_side_short 10 {customers}"


def test_top_replaces_on_queue_and_sends_prices_first(told):
    lines = f"""
    09:50:01 order id=A member=FRMB side=buy qty=1 price=0.50
    09:50:02 order id=B side=buy qty=2 price=0.50
    09:50:03 order id=C series={P50} side=buy qty=3 price=1.00
    09:50:04 order id=D series={P50} side=buy qty=3 price=1.05
    09:50:05 order id=E series={P50} side=buy qty=3 price=1.10
    09:50:06 order id=F series={P50} side=buy qty=3 price=1.15
    10:00:00 order id=G series={P50} member=FRMB side=sell qty=6 price=1.10 iso=true tif=ioc
    10:00:01 mass_cancel member=FRMA
    """
    assert told("top", "symbol qty total_volume condition", lines) == [
        "top_trade 3 3 3 S",
        "top_trade 3 3 6 S",
        "single_side_short 3 3",
        "single_side_short 3 0",
        "single_side_short 0 1",
    ]


def test_an_adjustment_is_a_break_and_a_new_trade(told):
    lines = """
    09:50:01 away venue=CBOE bid=1.00 bid_qty=20 ask=1.10 ask_qty=20
    09:50:02 order id=S1 side=sell qty=10 price=2.00
    09:50:03 order id=B1 member=FRMB side=buy qty=10 price=2.00 iso=true tif=ioc
    09:55:00 error_claim id=E1 member=FRMB trade_id=1
    10:15:00 tick
    """
    assert told("pitch", "price exec_id", lines) == ["trade_break 1", "trade_short 1.20 44UD8G1"]
    assert told("top", "price total_volume condition", lines) == [
        "top_trade 2.00 0 X",
        "top_trade 1.20 10 I",
    ]


def test_an_auction_trades_in_part_and_its_rest_is_booked(told):
    lines = f"""{QUOTED}
    10:00:01.7 complex id=C1 member=CUST {SPREAD} side=buy qty=10 price=3.20 attributable=true
    10:00:01.8 response id=R1 member=MMKA auction=1 side=sell qty=4 price=3.10
    10:00:03 tick
    """
    fields = "auction_id side qty price customer participant_id end_offset_ns condition legs"
    assert told("complex", fields, lines) == [
        "complex_definition +1:000000,-1:000001",
        "trading_status",
        "trading_status",
        "auction_notification 1 B 10 3.20 C CUST 1200000000",
        "trade_short B 4 3.10 f",
        "auction_trade 1 4 3.10",
        "auction_cancel 1",
        "add_order_expanded B 6 3.20 C CUST",
    ]
    assert told("pitch", "qty condition", lines) == ["trade_short 4 f"] * 2


def test_a_credit_is_a_negative_price(told):
    legs = f"legs=+1:{C50},-1:{P50} coa=false"
    lines = f"""
    10:00:01 complex id=A {legs} side=buy qty=1 price=-327.68
    10:00:02 complex id=B {legs} side=buy qty=1 price=-327.69
    10:00:03 complex id=C {legs} side=sell qty=1 price=327.68
    """
    assert told("complex", "price", lines)[-3:] == [
        "add_order_short -327.68",
        "add_order_long -327.69",
        "add_order_long 327.68",
    ]


def test_a_halt_a_reopening_and_the_close(told):
    lines = f"""
    10:00:00 away venue=CBOE bid=1.00 bid_qty=20 ask=1.20 ask_qty=20
    10:00:01 halt series={C50} regulatory=true
    10:00:02 order id=B side=buy qty=5 price=1.15
    10:00:03 order id=S member=FRMB side=sell qty=5 price=1.05
    10:00:04 resume series={C50}
    """
    day = [
        "trading_status H",
        "trading_status T",
        "trade_short 5 1.10 O",
        "auction_summary H 5 1.10",
    ]
    fields = "status opening_type qty price condition"
    assert told("pitch", fields, lines) == day
    closed = told("pitch", fields, lines + "16:00:00 tick")
    assert closed == [*day, *["trading_status H"] * 4, "end_of_session"]


def test_a_strategy_with_no_orders_halts_and_reopens_with_its_legs(told):
    lines = f"""{QUOTED}
    09:50:00 complex id=C1 {SPREAD} side=buy qty=1 price=3.00 coa=false
    09:50:01 cancel id=C1
    10:00:01 halt series={C55}
    10:00:02 resume series={C55}
    """
    assert told("complex", "status", lines) == ["trading_status H", "trading_status T"]


def test_a_long_step_fills_datagrams_and_the_sequence_wraps_to_one():
    framer = Framer(0)
    framer.sequence = 2**32 - 244
    for _ in range(300):
        framer.send(layouts.UNIT_CLEAR)
    headers = [layouts.HEADER.unpack_from(datagram.data) for datagram in framer.drain()]
    assert headers == [(1472, 244, 1, 2**32 - 244), (350, 57, 1, 1)]
