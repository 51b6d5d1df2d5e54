"""The router, with a second strikelog as the other exchange."""

import json
import socket
import threading

import pytest

import strikelog
from strikelog.gateway.venues import read_venues
from tests.gateway.client import PASSWORD, SERIES, Exchange, account, order
from tests.live.serving import eventually

FULL, PART, NONE = SERIES, "XYZ270319C00055000", "XYZ270319C00060000"
ONLY_AT_HOME = "XYZ270319C00065000"
OFFERS = f"""\
09:30:02 order id=S1 member=MMKA series={FULL} side=sell qty=3 price=1.00
09:30:02 order id=S2 member=MMKA series={FULL} side=sell qty=1 price=1.05
09:30:02 order id=S3 member=MMKA series={PART} side=sell qty=1 price=1.05
"""
BOX = {"host": "127.0.0.1", "port": 1, "sender_comp_id": "HOME", "target_comp_id": "STRIKELOG"}


def two_exchanges(folder, at_home, **options):
    for name in ("home", "away"):
        (folder / name).mkdir()
    home = Exchange(folder / "home", {"CUST": account("CUST")}, at_home, **options)
    return home, Exchange(folder / "away", {"HOME": account("FRMB")}, OFFERS)


def venues_file(folder, port, **others):
    """A route waits for BOX for as long as a test does."""
    (folder / "password").write_text(PASSWORD + "\n")
    box = BOX | {"port": port, "password_file": "password", "wait_ms": 600_000}
    (folder / "venues.json").write_text(json.dumps({"BOX": box} | others))
    return folder / "venues.json"


def journalled(exchange, kind):
    """The inputs of that type that came through a door."""
    return [e for e in strikelog.events(exchange.journal, inputs=True, types=kind) if e.get("ref")]


@pytest.fixture(scope="module")
def market(tmp_path_factory):
    folder = tmp_path_factory.mktemp("routing")
    listing = f"09:30:01 series symbol={ONLY_AT_HOME}\n09:30:02 underlying symbol=XYZ price=50\n"
    home, away = two_exchanges(folder, listing, units=2)
    with home, away, socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        away.match()
        away.start("gateway")
        down = BOX | {"port": deaf.getsockname()[1], "target_comp_id": "DOWN", "wait_ms": 0}
        barred = BOX | {"port": away.port, "target_comp_id": "BARRED", "wait_ms": 0}
        home.start("all", "--venues", venues_file(folder, away.port, DOWN=down, BARRED=barred))
        yield home, away, home.log_on("CUST")


def route(market, client_id, venue, series):
    """An IOC for 4 at 1.10. Returns the member's fills, once the order has ended."""
    client = market[2]
    client.send(order(client_id, 1, 4, "1.10", series) + f"|59=3|9303=R|9400=DIRC|100={venue}")
    client.until(f"8|11={client_id}|151=0")
    reports = [m for m in client.received if m.get(11) == client_id]
    assert reports[0].get(150) == "0", reports[0].body
    return [(m.get(30), m.get(32), m.get(31)) for m in reports if m.get(150) in "12"]


@pytest.mark.parametrize(
    ("name", "series", "fills"),
    [
        ("FULL", FULL, [("BOX", "4", "1.0125")]),
        ("PART", PART, [("BOX", "1", "1.05")]),
        ("NONE", NONE, []),
    ],
)
def test_what_trades_there_is_reported_here(market, name, series, fills):
    assert route(market, name, "BOX", series) == fills
    (sent,) = [e for e in journalled(market[1], "order") if e["series"] == series]
    assert (sent["member"], sent["qty"], sent["price"], sent["tif"]) == ("FRMB", 4, "1.10", "ioc")
    assert "customer" in sent.values()
    assert not any(word in str(sent) for word in ("CUST", "CU1", "C77", name))


@pytest.mark.parametrize(
    ("venue", "series", "why"),
    [
        ("BOX", ONLY_AT_HOME, "series"),
        ("DOWN", FULL, "not logged on"),
        ("BARRED", FULL, "not logged on"),
        ("NOWHERE", FULL, "not in the venues file"),
    ],
)
def test_what_cannot_be_sent_or_is_rejected_comes_back(market, venue, series, why):
    assert route(market, venue, venue, series) == []
    assert why in market[0].servers[0].wait_for(event="returned", id=venue)["cause"]


def test_a_refused_logon_is_logged_and_no_password_is(market):
    home = market[0]
    assert (
        "logon refused" in home.servers[0].wait_for(venue="BARRED", event="disconnected")["cause"]
    )
    home.servers[0].wait_for(event="logon", venue="BOX")
    files = [*home.folder.glob("*.log"), *(home.folder / "state").iterdir()]
    assert [path for path in files if PASSWORD.encode() in path.read_bytes()] == []


def test_a_second_router_on_the_same_state_is_refused(market):
    home, stop = market[0], threading.Event()
    stop.set()
    home.servers[0].wait_for(event="logon", venue="BOX")
    options = {"venues": home.folder.parent / "venues.json", "state": home.folder / "state"}
    with pytest.raises(strikelog.InputError, match="in use by another"):
        strikelog.serve("router", home.journal, stop=stop, **options)


def test_killed_at_each_step_it_routes_once_and_replies_once(tmp_path):
    line = "09:30:02 order member=CUST side=buy price=1.10 tif=ioc route=destination venue=BOX"
    home, away = two_exchanges(tmp_path, f"{line} id=B qty=6\n")

    def queued(exchange):
        return list((exchange.folder / "journal").rglob("*.requests"))

    with home, away:
        away.start("gateway")
        start = "router", "--venues", venues_file(tmp_path, away.port)
        router = home.serve(*start)
        eventually(lambda: queued(away))  # sent, and with no matcher there yet, unanswered
        router.kill()
        away.match()
        eventually(lambda: list(strikelog.events(away.journal, types="cancelled")))
        router = home.serve(*start)
        eventually(lambda: queued(home))  # answered, and not yet in the journal
        router.kill()
        router = home.serve(*start)
        eventually(lambda: len(queued(home)) == 2)
        home.match()
        later = tmp_path / "later.txt"
        later.write_text(f"{line} id=LAST qty=1 series={NONE}\n")
        strikelog.submit(later, home.journal, timeout=90)
        eventually(lambda: journalled(home, "route_report")[-1]["id"] == "LAST")
        assert router.stop() == 0
    replies = [(e["id"], e["filled"], e.get("price")) for e in journalled(home, "route_report")]
    assert replies == [("B", 4, "1.0125"), ("LAST", 0, None)]
    assert [e["qty"] for e in journalled(away, "order")] == [6, 1]


@pytest.mark.parametrize(
    ("given", "why"),
    [
        ("", "lists no venue"),
        ("[]", "a key for each venue"),
        ("{\n\nBOX", "line 3"),
        ("[" * 100_000, "not a venues file"),
        ((" " * 999 + "\n") * 5000, "longer than"),
        ('{"BOX": {}, "BOX": {}}', "given twice"),
        ({"BOX": {"host": "127.0.0.1"}}, "needs port, sender_comp_id"),
        ({"BOX": BOX | {"port": 65_536}}, "port is a whole number"),
        ({"BOX": BOX | {"password": PASSWORD}}, "unknown key 'password'"),
        ({"BOX": BOX | {"password_env": "STRIKELOG_UNSET"}}, "holds no password"),
        ({"BOX": BOX | {"password_file": "none"}}, "cannot be read"),
        ({"BOX": BOX | {"tls": True, "ca_file": "none"}}, "cannot read certificates"),
        ({"BOX": BOX | {"sender_comp_id": "A B"}}, "no space"),
        ({"BOX": BOX, "ISE": BOX}, "'ISE': another venue has its target_comp_id"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_venues_file_is_an_error_before_anything_starts(tmp_path, given, why):
    file, stop = tmp_path / "venues.json", threading.Event()
    stop.set()
    file.write_text(given if isinstance(given, str) else json.dumps(given))
    with pytest.raises(strikelog.InputError, match=why) as raised:
        strikelog.serve("all", tmp_path / "journal", venues=file, stop=stop)
    assert PASSWORD not in str(raised.value)
    assert not (tmp_path / "journal").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_as_people_save_them_read_alike(tmp_path, encoding):
    clean = read_venues(venues_file(tmp_path, 1))
    for path in tmp_path.iterdir():
        path.write_text(path.read_text().replace("600000", '"600000"'), encoding, newline="\r\n")
    assert read_venues(tmp_path / "venues.json") == clean
    assert clean["BOX"].password == PASSWORD
