"""What the router makes of a venue's odder replies, on a real journal and with no socket."""

import json
import time

import pytest

import strikelog
from strikelog import days
from strikelog.fix import store, wire
from strikelog.gateway.routes import Routes
from strikelog.gateway.venues import Venue
from strikelog.matcher import VERSION
from strikelog_schemas import inputs
from tests.gateway.client import SERIES, Exchange, framed

ROUTED = "09:30:02 order side=buy qty=4 price=1.10 route=destination venue=BOX tif=ioc id="
VENUES = {"BOX": Venue("BOX", "127.0.0.1", 1, "HOME", "BOX", 30, 0, None, None)}


class Router:
    """It has sent the orders A and B to BOX. It is its own queue."""

    def __init__(self, exchange, state):
        self.exchange, self.replies = exchange, []
        self.routes = Routes(days.open_day(exchange.journal), self, state, VENUES)
        self.session = self.routes.sessions["BOX"]
        self.session.connect(time.time_ns())
        self.session.take_logon(self.message("A|98=0|108=30"), time.time_ns(), answer=False)
        self.turn()
        self.a, self.b = (m.get(11) for m in self.written())

    def message(self, text, seq=1):
        return next(wire.Reader().feed(framed(text, seq, "BOX", "HOME")))

    def post(self, _, requests):
        self.replies += [inputs.decode(request)[0] for request in requests]

    def written(self):
        return list(wire.Reader().feed(self.session.pull(time.time_ns())))

    def turn(self, *texts):
        for text in texts:
            self.routes.take("BOX", self.message(text), time.time_ns())
        while self.routes.follow():
            pass
        self.routes.dispatch({"BOX"}, time.time_ns())
        self.routes.commit()
        return [(reply.id, reply.filled, reply.price) for reply in self.replies]

    def journal(self, fields):
        file = self.exchange.folder / "reply.txt"
        file.write_text(f"09:30:03 route_report member=FRMA venue=BOX {fields}\n")
        strikelog.run(file, self.exchange.journal, append=True, project=False)


@pytest.fixture
def router(tmp_path):
    with store.opened(tmp_path / "state", "journal") as state:
        router = Router(Exchange(tmp_path, {}, f"{ROUTED}A\n{ROUTED}B\n"), state)
        yield router
        router.routes.units[0].close()


def errors(capsys):
    lines = map(json.loads, capsys.readouterr().err.splitlines())
    return [line["cause"] for line in lines if line["level"] == "error"]


def test_a_repeated_report_counts_once(router, capsys):
    fill, end = f"8|11={router.a}|39=1|14=1|32=1|31=1.05", f"8|11={router.a}|39=4|14=1"
    assert router.turn(fill, fill) == []
    assert router.turn(end, end, fill) == [("A", 1, 10_500)]
    assert errors(capsys) == []


def test_a_fill_that_was_never_reported_is_taken_from_the_average(router):
    assert router.turn(f"8|11={router.a}|39=2|14=4|32=1|31=1.10|6=1.025") == [("A", 4, 10_250)]


def test_session_and_business_rejects_return_the_order(router):
    assert router.turn("3|45=2", f"j|379={router.a}|380=3") == [("B", 0, None), ("A", 0, None)]


def test_what_cannot_be_applied_is_logged_and_the_route_stays_open(router, capsys):
    unreadable, bust = f"8|11={router.a}|39=2|14=four", f"8|11={router.a}|20=1|39=4|14=0"
    assert router.turn(unreadable, bust, "8|11=OTHER|39=2|14=1") == []
    assert len(errors(capsys)) == 3
    assert [(m.type, m.get(371)) for m in router.written()] == [("3", "14")]


def test_a_reply_that_the_matcher_rejects_is_logged(router, capsys):
    assert router.turn(f"8|11={router.a}|39=2|14=4|32=4|31=9") == [("A", 4, 90_000)]
    router.journal(f"id=A filled=4 price=9 ref={router.replies[0].ref}")
    router.turn()
    assert errors(capsys) == ["impossible_fill"]


def test_a_route_that_an_operator_has_answered_is_not_resent(router, capsys):
    router.journal("id=A filled=0")
    router.turn()
    router.session.receive(router.message("2|7=1|16=0", 2), time.time_ns())
    assert [(m.type, m.get(11)) for m in router.written()] == [("4", None), ("D", router.b)]
    assert router.turn(f"8|11={router.a}|39=2|14=4|32=4|31=1") == []
    assert errors(capsys) == ["it fills no route that awaits a reply"]


def test_a_lost_reply_that_a_later_one_overtakes_goes_again(router):
    router.turn(f"8|11={router.a}|39=2|14=4|32=4|31=1", f"8|11={router.b}|39=4|14=0")
    router.journal(f"id=B filled=0 ref={router.replies[1].ref}")
    router.turn()
    assert router.turn()[2:] == [("A", 4, 10_000)]
    assert router.replies[2].ref == "router/replies:3"


def test_it_can_start_before_the_day(tmp_path):
    days.create_day(str(tmp_path / "journal"), 1, VERSION)
    with store.opened(tmp_path / "state", "journal") as state:
        routes = Routes(days.open_day(str(tmp_path / "journal")), None, state, VENUES)
        Exchange(tmp_path, {}, f"{ROUTED}A series={SERIES}\n")
        while routes.follow():
            pass
        routes.units[0].close()
        assert routes.dispatch({"BOX"}, time.time_ns()) == 1
        assert state.sent("BOX", 1, 1)[0].body.startswith(b"11=261214-0-")
