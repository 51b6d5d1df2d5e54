"""A connection that breaks a limit is dropped, and another session goes on."""

import threading
from contextlib import suppress

import pytest

from strikelog.gateway import acceptor, connection
from strikelog.gateway.allowance import Allowance
from strikelog.gateway.lobby import MAX_STRANGERS, Lobby
from strikelog.live.monitor import Monitor
from tests.gateway.client import LOGON, PASSWORD, Exchange, account, order
from tests.live.serving import eventually


@pytest.fixture
def gateway(tmp_path, monkeypatch):
    """In this process, so that its waits can be shortened, and with no matcher behind it."""
    accounts = {"BAD": account("FRMA"), "GOOD": account("FRMB"), "FEW": account("FRMC", rate=2)}
    settings, monitor = acceptor.Settings(accounts, "127.0.0.1", 0, "STRIKELOG", None), Monitor()
    logged = []
    monkeypatch.setattr(acceptor, "log", lambda _, **fields: logged.append(fields))
    with Exchange(tmp_path, {}) as exchange:
        arguments = exchange.journal, settings, tmp_path / "state", monitor
        thread = threading.Thread(target=acceptor.run_gateway, args=arguments)
        thread.start()
        try:
            exchange.port = eventually(lambda: logged)[0]["port"]
            exchange.dropped = lambda why: any(why in f.get("cause", "") for f in logged)
            good = exchange.log_on("GOOD")
            yield exchange
            good.send("1|112=after")
            good.until("0|112=after")
        finally:
            monitor.stop.set()
            thread.join()


def test_a_garbled_message_is_passed_over_and_asked_for_again(gateway):
    client = gateway.log_on("BAD")
    client.socket.sendall(client.frame(order("X")).replace(b"11=X", b"11=Y"))
    asked = client.ask("0")
    assert (asked.type, asked.get(7)) == ("2", "2")


def test_line_ends_between_messages_never_add_up(gateway, monkeypatch):
    monkeypatch.setattr(connection, "MAX_GARBLED_BYTES", 100)
    client = gateway.log_on("BAD")
    client.socket.sendall(b"\r\n".join(client.frame("0") for _ in range(200)))
    assert client.ask("1|112=x").get(112) == "x"


@pytest.mark.parametrize(
    ("data", "why"),
    [(b"8=FIX.4.2\x019=999999999\x01", "longer than 8,192"), (b"junk" * 5000, "not FIX 4.2")],
    ids=["oversized", "noise"],
)
def test_what_is_not_fix_ends_the_connection(gateway, data, why):
    stranger, member = gateway.connect("BAD"), gateway.log_on("BAD")
    for client in (stranger, member):
        client.socket.sendall(data)
    assert stranger.rest() == []
    assert why in member.until("5").get(58)


def test_a_flood_is_logged_out(gateway):
    client = gateway.log_on("FEW")
    client.send(*["0"] * 200)
    assert "more than 2 messages a second" in client.until("5").get(58)


def test_an_idle_session_saves_up_no_more_than_a_second():
    allowance = Allowance(8, 0)
    for turn in range(1, 641):
        allowance.take(0, turn / 64)
    assert [allowance.take(20, 10), allowance.take(20, 10.5)] == [8, 4]


def test_what_gathered_during_our_own_stall_is_no_flood():
    allowance = Allowance(8, 0)
    assert [allowance.take(count, 5) for count in (0, 20, 20, 20)] == [0, 20, 20, 8]


def test_a_slow_reader_is_dropped(gateway, monkeypatch):
    monkeypatch.setattr(connection, "SLOW_READER_S", 0.2)
    client = gateway.log_on("BAD")
    with suppress(ConnectionError):
        client.send(*["1|112=" + "x" * 8000] * 2000)
    eventually(lambda: gateway.dropped("too slowly"))


def test_idle_strangers_cannot_bar_the_door(gateway, monkeypatch):
    idle = [gateway.connect("BAD") for _ in range(MAX_STRANGERS + 1)]
    assert idle[0].rest() == []
    gateway.log_on("BAD")
    monkeypatch.setattr(connection, "LOGON_S", 0)
    assert idle[-1].rest() == []
    assert gateway.dropped("too many")


def test_a_flood_of_bad_logons_keeps_no_member_out(gateway):
    def flood():
        for _ in range(2 * MAX_STRANGERS):
            with suppress(ConnectionError):
                gateway.connect("FEW", source="127.0.0.2").send(f"{LOGON}|96=wrong")

    flood()
    member = gateway.connect("FEW")
    flood()
    member.send(f"{LOGON}|96={PASSWORD}")
    flood()
    member.until("A")


@pytest.mark.parametrize(
    "flooder",
    [
        lambda n: ("192.0.2.1", "BAD"),
        lambda n: ("192.0.2.1", f"NOBODY{n}"),
        lambda n: ("::ffff:192.0.2.2", "GOOD"),
        lambda n: (f"2001:db8::{n:x}", "GOOD"),
        lambda n: (f"198.51.100.{n}", "GOOD"),
    ],
    ids=["its address", "many names", "its name", "one network", "many addresses"],
)
def test_a_member_that_has_logged_on_before_is_checked_ahead_of_a_flood(flooder):
    lobby = Lobby({"GOOD", "BAD"})

    def arrive(who, host, session):
        evicted = lobby.enter(who, host)
        assert evicted != "member"
        if evicted != who:
            lobby.asks(who, session)

    arrive("member", "192.0.2.1", "GOOD")
    lobby.next_to_check()
    lobby.checked(passed=True)
    for n in range(250):
        if n == 100:
            lobby.next_to_check()
            lobby.checked(passed=False)
            arrive("member", "192.0.2.1", "GOOD")
        arrive(n, *flooder(n))
    assert lobby.next_to_check() == "member"
