"""Who may connect, what a session may do, and what `serve` refuses at its start."""

import json
import random
import ssl
import subprocess
import threading

import pytest

import strikelog
from strikelog.gateway.accounts import is_password, read_accounts, set_account
from strikelog.gateway.lobby import MAX_STRANGERS
from strikelog.serving.doors import warn_if_exposed
from tests.gateway.client import PASSWORD, SERIES, Exchange, account, order
from tests.live.serving import command


def test_credential_keeps_only_a_hash(tmp_path):
    file = tmp_path / "sessions.json"
    strikelog.credential(file, "DROP", "other", members=["FRMA", "CUST"], drop_copy=True)
    done = command(
        "credential", file, "A", "--member", "FRMA", "--rate", 5, typed=f"{PASSWORD}\r\n"
    )
    assert done.returncode == 0
    assert PASSWORD not in done.stdout + done.stderr + file.read_text()
    assert file.stat().st_mode & 0o077 == 0
    accounts = read_accounts(file)
    assert (list(accounts), accounts["A"].rate) == (["DROP", "A"], 5)
    assert is_password(accounts["A"], PASSWORD)
    for encoding in ("utf-8-sig", "utf-16"):
        typed = file.read_text().replace('"CUST"', '" CUST "').replace(": 5\n", ": 5.0\n")
        (tmp_path / "saved").write_text(typed, encoding, newline="\r\n")
        assert read_accounts(tmp_path / "saved") == accounts


@pytest.mark.parametrize(
    ("file", "name", "password", "members", "why"),
    [
        ("s", "A", "", ["FRMA"], "a password is"),
        ("s", "A B", "p", ["FRMA"], "name is up to"),
        ("s", "A", "p", ["FRMA", "FRMB"], "has one member"),
        ("no/s", "A", "p", ["FRMA"], "cannot write"),
    ],
)
def test_a_bad_credential_is_refused(tmp_path, file, name, password, members, why):
    with pytest.raises(strikelog.InputError, match=why):
        strikelog.credential(tmp_path / file, name, password, members=members)


@pytest.mark.parametrize(
    ("old", "new", "why"),
    [
        ('"rate": 10000', '"rate": true', "session A: the rate"),
        ('"rate": 10000', '"rate": 1' + "0" * 400, "session A: the rate"),
        ('"rate"', '"Rate"', "session A must be an object with only"),
        ('"B"', '"A"', "'A' is given twice"),
    ],
    ids=["flag", "huge", "key", "twice"],
)
def test_a_bad_sessions_file_is_refused(tmp_path, old, new, why):
    file = tmp_path / "sessions.json"
    for name in "AB":
        set_account(file, name, account("FRMA"))
    file.write_text(file.read_text().replace(old, new))
    with pytest.raises(strikelog.InputError, match=why):
        read_accounts(file)


def test_what_is_wrong_at_the_start_is_an_error(exchange, tmp_path):
    stop, bad = threading.Event(), tmp_path / "bad"
    stop.set()
    bad.write_text(json.dumps({"A": {"members": ["FRMA"], "password": PASSWORD}}))
    good = {"sessions": exchange.sessions, "fix": 0}
    for options, why in [
        ({"sessions": None}, "strikelog credential FILE"),
        ({"sessions": tmp_path / "none"}, "cannot be read"),
        ({"sessions": bad}, "not a sessions file"),
        ({"fix": exchange.port}, "cannot listen"),
        ({"comp_id": "A B"}, "--comp-id"),
        ({"tls_cert": bad}, "needs both"),
        ({"tls_cert": bad, "tls_key": bad}, "not a PEM"),
        ({"tls_cert": tmp_path / "none", "tls_key": bad}, "cannot read"),
        ({"state": exchange.folder / "state"}, "in use by another"),
        ({"state": bad}, "cannot keep state"),
    ]:
        with pytest.raises(strikelog.InputError, match=why):
            strikelog.serve("gateway", exchange.journal, stop=stop, **good | options)
    done = command(
        "serve", "all", tmp_path / "j", "--sessions", exchange.sessions, "--fix", exchange.port
    )
    assert (done.returncode, (tmp_path / "j").exists()) == (2, False)


def test_only_a_clear_port_beyond_loopback_is_warned_of(capsys):
    warn_if_exposed("127.0.0.1", None)
    warn_if_exposed("0.0.0.0", ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER))
    assert capsys.readouterr().err == ""
    warn_if_exposed("0.0.0.0", None)
    assert json.loads(capsys.readouterr().err)["event"] == "no_tls"


def test_strangers_are_refused_and_disturb_no_session(exchange):
    member = exchange.log_on("FRMB")
    answers = [exchange.connect(name).log_on("|141=Y", "wrong") for name in ("FRMB", "NOBODY")]
    assert {(m.type, m.get(58)) for m in answers} == {("5", answers[0].get(58))}
    assert exchange.connect("FRMB").log_on("|141=Y") is None
    assert exchange.connect("FRMC").ask(order("EARLY")) is None
    assert member.ask("1|112=still").get(34) == "2"
    assert member.ask("5").type == "5"
    assert member.rest() == []


def test_a_session_acts_only_for_its_member_and_a_drop_copy_only_listens(exchange):
    drop, buyer, seller, other = map(exchange.log_on, ["DROP", "FRMA", "MMKA", "MMKB"])
    assert buyer.ask(order("B", qty=2) + f"|554={PASSWORD}|96={PASSWORD}").get(150) == "0"
    assert other.ask("F|11=C|41=B").type == "9"
    assert other.ask("F|11=C|41=B|115=FRMA").type == "9"
    assert other.ask(order("AS") + "|115=FRMA").get(150) == "8"
    for kind in ("halt", "f", "h", "UCC", "8"):
        assert other.ask(f"{kind}|55={SERIES}|326=2").type == "j"
    seller.send(order("S", side=2))
    fill = buyer.until("8|150=1")
    assert drop.until("8|150=1").get(17) == fill.get(17)
    assert drop.ask(order("D")).type == "j"
    assert {m.get(11) for m in drop.received if m.type == "8"} == {"B"}
    assert not any(b"MMKA" in m.body for m in buyer.received + drop.received)
    entered = [e for e in strikelog.events(exchange.journal, inputs=True) if e.get("ref")]
    assert [(e["type"], e["member"]) for e in entered] == [
        ("order", "FRMA"),
        ("cancel", "MMKB"),
        ("order", "MMKA"),
    ]
    assert PASSWORD not in str(entered)
    files = [path for path in exchange.folder.rglob("*") if path.is_file()]
    assert [path for path in files if PASSWORD.encode() in path.read_bytes()] == []


def test_poss_resend_enters_only_what_is_new(exchange):
    client = exchange.log_on("CUST")
    once = order("ONCE", price="0.05") + "|59=3"
    client.send(once, once + "|97=Y", order("NEW", price="0.05") + "|97=Y")
    client.until("8|11=NEW")
    assert [(m.get(11), m.get(150)) for m in client.received[1:]] == [
        ("ONCE", "0"),
        ("ONCE", "4"),
        ("NEW", "0"),
    ]


def test_fuzzed_requests_do_not_stop_the_gateway(exchange):
    rng, client = random.Random(3), exchange.log_on("FRMC")
    seeds = [
        order("Z") + "|59=6|126=20261214-20:00:00|111=1|110=1|7928=NF|1=X",
        "G|11=Y|41=Z|38=2|44=1.05",
        "F|11=W|41=Z|7700=A|55=XYZ",
        f"S|117=Q|55={SERIES}|132=1|134=1|133=2|135=1",
        "AB|11=C|54=1|38=1|40=2|44=1|555=2|600=000000|623=1|624=1|600=000001|623=1|624=2",
        "D|11=R|9370=1|54=1|38=1|44=1",
    ]
    values = ["0", "-1", "9" * 12, "9" * 18, "é" * 900, "\0", ".", "99991231-23:59:60", "1.00001"]
    for _ in range(600):
        kind, *fields = rng.choice(seeds).split("|")
        at = rng.randrange(len(fields))
        fields[at : at + 1] = rng.choice(
            [[], *[[f"{fields[at].split('=')[0]}={v}"] for v in values]]
        )
        client.send("|".join([kind, *fields]))
    client.send(order("LAST"))
    client.until("8|11=LAST")
    assert exchange.servers[0].logged(level="warning") == []


def test_tls_at_both_ends_and_an_order_before_the_day(tmp_path, monkeypatch):
    cert, key = tmp_path / "cert.pem", tmp_path / "key.pem"
    words = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost"
    line = [
        "openssl",
        *words.split(),
        "-addext",
        "subjectAltName=DNS:localhost,IP:127.0.0.1",
        "-keyout",
        key,
        "-out",
        cert,
    ]
    subprocess.run(line, check=True, capture_output=True)
    with Exchange(tmp_path, {"A": account("FRMA"), "R": account("FRMB")}) as exchange:
        exchange.journal = tmp_path / "empty"
        server = exchange.start("all", "--tls-cert", cert, "--tls-key", key)
        assert exchange.connect("A").log_on() is None
        silent = [exchange.connect("A") for _ in range(MAX_STRANGERS + 1)]
        server.wait_for(cause="too many connections that have not logged on")
        assert silent[0].rest() == []
        client = exchange.connect("A", ssl.create_default_context(cafile=cert))
        assert client.log_on().type == "A"
        assert "the day has not begun" in client.ask(order("X")).get(58)
        venue = {"host": "127.0.0.1", "port": exchange.port, "sender_comp_id": "R", "tls": True}
        trusted = {"target_comp_id": "STRIKELOG", "ca_file": "cert.pem", "password_env": "SECRET"}
        venues = {"TRUSTED": venue | trusted, "OTHER": venue | {"target_comp_id": "OTHER"}}
        (tmp_path / "venues.json").write_text(json.dumps(venues))
        monkeypatch.setenv("SECRET", PASSWORD)
        router = exchange.serve("router", "--venues", tmp_path / "venues.json")
        router.wait_for(event="logon", venue="TRUSTED")
        assert "certificate verify failed" in router.wait_for(venue="OTHER")["cause"]
        assert server.stop() == 0
        assert client.receive().get(58) == "the gateway is shutting down"
        assert server.logged(level="warning") == []
