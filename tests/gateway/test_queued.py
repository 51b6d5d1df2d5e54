"""With two units, requests that are still queued when their id, or they themselves, come again."""

import shutil
from contextlib import closing

import pytest

import strikelog
from strikelog.intake.files import read_files
from strikelog.live.client import Client
from tests.gateway.client import SERIES, Exchange, account, order
from tests.gateway.test_recovery import BOTH, SECOND_CLASS
from tests.live.serving import eventually


def two_units(tmp_path, journal=None):
    accounts = {"A": account("FRMA"), "B": account("FRMA")}
    return Exchange(tmp_path, accounts, SECOND_CLASS, units=2, journal=journal)


def queue(client, *texts):
    client.send(*texts, "1|112=queued")
    client.until("0|112=queued")


def entered(exchange):
    found = strikelog.events(exchange.journal, inputs=True, types="order")
    return sorted((e["id"], e["series"]) for e in found if e.get("ref"))


def test_an_id_on_its_way_to_one_unit_is_refused_for_another(tmp_path):
    with two_units(tmp_path) as exchange:
        exchange.start("gateway")
        first, second = exchange.log_on("A"), exchange.log_on("B")
        queue(first, order("X") + "|59=3")
        for client in (first, second):
            queue(client, order("X", series=BOTH[1]))
            assert (client.received[-2].get(150), client.received[-2].get(103)) == ("8", "6")
        exchange.match()
        first.until("8|11=X|150=4")
        assert first.ask(order("X", series=BOTH[1])).get(150) == "0"


@pytest.mark.parametrize("keeps_state", [True, False])
def test_a_restarted_gateway_knows_what_is_queued(tmp_path, keeps_state):
    with two_units(tmp_path) as exchange:
        orders = [order(f"X{n}", series=series) for n, series in enumerate(BOTH)]
        gateway = exchange.start("gateway")
        queue(exchange.log_on("A"), *orders)
        gateway.kill()
        if not keeps_state:
            shutil.rmtree(tmp_path / "state")
        exchange.start("gateway")
        client = exchange.log_on("A")
        queue(client, order("NEW"), *[text + "|97=Y" for text in orders])
        queue(client, "F|11=C0|41=X0", "F|11=C1|41=X1")
        exchange.match()
        assert {client.until("8|150=4").get(41) for _ in orders} == {"X0", "X1"}
        assert "9" not in {m.type for m in client.received}
        assert entered(exchange) == [("NEW", SERIES), ("X0", BOTH[0]), ("X1", BOTH[1])]


@pytest.mark.parametrize("on", ["files", pytest.param("kafka", marks=pytest.mark.services)])
def test_a_client_resends_to_the_unit_whose_queue_has_the_request(tmp_path, request, on):
    journal = request.getfixturevalue("broker").new_journal() if on == "kafka" else None
    files = [tmp_path / "here.txt", tmp_path / "there.txt"]
    for file, series in zip(files, BOTH, strict=True):
        line = f"order id=X member=FRMA series={series} side=buy qty=1 price=1"
        file.write_text(f"2026-12-14T09:30:02-05:00 {line}\n")

    def send(client):
        for batch in read_files(files[:1], live=True):
            client.send(batch)

    with two_units(tmp_path, journal) as exchange:
        with closing(Client(exchange.journal, "desk")) as client:
            send(client)
        strikelog.run(files[1], exchange.journal, append=True, project=False)
        with closing(Client(exchange.journal, "desk")) as client:
            send(client)
            if on == "files":
                exchange.match()
            else:
                exchange.serve("sequencer")
                exchange.serve("matcher")
            eventually(lambda: not client.poll(0.05) and client.is_done())
        assert entered(exchange) == [("X", SERIES)]
