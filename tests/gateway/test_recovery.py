"""Lost connections and killed processes: each report arrives, and no order is entered twice."""

import shutil
import time
from collections import Counter

import pytest

import strikelog
from strikelog.fix import wire
from tests.gateway.client import LOGON, PASSWORD, SERIES, Exchange, account, order
from tests.live.serving import eventually

SECOND_CLASS = """\
09:30:01 class root=ABC underlying=ABC kind=equity ticks=standard
09:30:01 series symbol=ABC270319C00050000
09:30:01 register member=MMKA class=ABC
09:30:01 underlying symbol=ABC price=50
"""
BOTH = (SERIES, "ABC270319C00050000")


def recover(client, port, sent):
    """Log on again as an engine would: ask for all, and resend all, whatever had arrived."""
    client.connect(port)
    client.send(f"{LOGON}|96={PASSWORD}", "2|7=1|16=0")
    again = f"|43=Y|122={wire.format_time(time.time_ns() - 10**9)}"
    for seq in range(1, client.seq + 1):
        client.send(sent[seq] + again if seq in sent else f"4{again}|123=Y|36={seq + 1}", seq=seq)


def reports(client):
    """By sequence number, which must never have been used for two."""
    found = {}
    for m in client.received:
        if m.type == "8":
            assert found.setdefault(m.number(34), m).get(17) == m.get(17)
    return list(found.values())


def trade_through_kills(exchange, service, series, kills):
    server = exchange.start(service)
    client, sent = exchange.log_on("A"), {}
    for kill in range(kills):
        for n in range(60):
            text = order(f"K{kill}-{n}", 1 + n % 2, series=series[n // 2 % len(series)])
            client.send(text)
            sent[client.seq] = text
            if n == 20:
                client.until(f"8|11=K{kill}-0")
        server.kill()
        server = exchange.start(service)
        recover(client, exchange.port, sent)
    while len(reports(client)) < 2 * len(sent):
        assert client.receive().type not in "35"
    for at, one in enumerate(series):
        client.send(order(f"END{at}", series=one))
        client.until(f"8|11=END{at}")
    ids = [text.split("|")[1][3:] for text in sent.values()]
    ends = [f"END{at}" for at in range(len(series))]
    expected = [(i, kind) for i in ids for kind in "02"] + [(i, "0") for i in ends]
    assert Counter((m.get(11), m.get(150)) for m in reports(client)) == Counter(expected)
    entered = list(strikelog.events(exchange.journal, inputs=True, types="order"))
    assert Counter(e["id"] for e in entered) == Counter(ids + ends)


def test_kill_on_files_with_two_units(tmp_path):
    with Exchange(tmp_path, {"A": account("FRMA")}, SECOND_CLASS, units=2) as exchange:
        trade_through_kills(exchange, "all", BOTH, kills=2)
    assert {e["unit"] for e in strikelog.events(exchange.journal, types="trade")} == {0, 1}


@pytest.mark.services
def test_kill_on_kafka(tmp_path, broker):
    with Exchange(tmp_path, {"A": account("FRMA")}, journal=broker.new_journal()) as exchange:
        exchange.serve("sequencer")
        exchange.serve("matcher")
        trade_through_kills(exchange, "gateway", [SERIES], kills=1)


def test_no_report_before_the_journal_has_the_order_and_a_lost_request_goes_again(tmp_path):
    with Exchange(tmp_path, {"A": account("FRMA")}) as exchange:
        gateway = exchange.start("gateway")
        client = exchange.log_on("A")
        client.send(order("X"), "1|112=first")
        assert client.receive().get(112) == "first"
        assert client.ask("1|112=second").get(112) == "second"
        gateway.kill()
        (queued,) = (tmp_path / "journal" / "requests").rglob("*.requests")
        queued.unlink()  # as a power cut might
        exchange.match()
        exchange.start("gateway")
        recover(client, exchange.port, {2: order("X")})
        client.until("8|11=X|150=0")
        assert len(list(strikelog.events(exchange.journal, inputs=True, types="order"))) == 1


def test_without_its_state_it_reports_again_and_takes_new_orders(tmp_path):
    with Exchange(tmp_path, {"A": account("FRMA")}) as exchange:
        exchange.match()
        gateway = exchange.start("gateway")
        first = exchange.log_on("A").ask(order("X"))
        gateway.kill()
        shutil.rmtree(tmp_path / "state")
        exchange.start("gateway")
        client = exchange.log_on("A")
        assert client.until("8|11=X|97=Y").get(17) == first.get(17)
        assert client.ask(order("Y")).get(150) == "0"


def test_a_lost_request_that_a_later_one_overtakes_is_refused_once(tmp_path):
    with Exchange(tmp_path, {"A": account("FRMA")}) as exchange:
        gateway = exchange.start("gateway")
        client = exchange.log_on("A")
        for client_id in ("LOST", "KEPT"):
            client.send(order(client_id), "1|112=queued")
            client.until("0|112=queued")
        gateway.kill()
        min((tmp_path / "journal" / "requests").rglob("*.requests")).write_bytes(b"")
        exchange.match()
        for last in ("FIRST", "SECOND"):
            server = exchange.start("gateway")
            recover(client, exchange.port, {2: order("LOST"), 4: order("KEPT")})
            client.send(order(last))
            client.until(f"8|11={last}")
            client.send("1|112=done")
            client.until("0|112=done")
            server.kill()
        assert sorted((m.get(11), m.get(150)) for m in reports(client)) == [
            ("FIRST", "0"),
            ("KEPT", "0"),
            ("LOST", "8"),
            ("SECOND", "0"),
        ]


def test_cancel_on_disconnect_however_the_connection_ends(tmp_path):
    accounts = {"A": account("MMKA", cancel_on_disconnect=True), "KEEPS": account("MMKA")}
    with Exchange(tmp_path, accounts) as exchange:

        def cancelled():
            return [e["id"] for e in strikelog.events(exchange.journal, types="cancelled")]

        def rest_an_order(session, client_id):
            client = exchange.log_on(session)
            client.send(order(client_id))
            client.until(f"8|11={client_id}|150=0")
            return client

        exchange.match()
        gateway = exchange.start("gateway")
        rest_an_order("KEEPS", "KEPT").close()
        client = rest_an_order("A", "CUT")
        client.send(order("FLYING"), f"S|117=Q|55={SERIES}|132=1|134=1|133=2|135=1")
        client.close()
        eventually(lambda: sorted(cancelled()) == ["CUT", "FLYING", "Q", "Q"])
        rest_an_order("A", "KILLED")
        gateway.kill()
        gateway = exchange.start("gateway")
        eventually(lambda: "KILLED" in cancelled())
        rest_an_order("A", "STOPPED")
        assert gateway.stop() == 0
        eventually(lambda: "STOPPED" in cancelled())
        assert "KEPT" not in cancelled()
