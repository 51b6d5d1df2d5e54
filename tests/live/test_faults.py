"""One exchange of two units suffers each fault in turn, and is checked in full after each."""

import re
from contextlib import closing
from urllib.request import ProxyHandler, build_opener

import pytest

from strikelog import days
from strikelog.intake.simulator import simulate
from strikelog.live.client import Client
from strikelog.projectors.registry import PROJECTORS
from strikelog.sequencer import run_inputs
from strikelog_journal.dialect import current_schema
from strikelog_journal.kafka import messages
from tests.cluster import free_ports, post, until
from tests.live.system import System

pytestmark = pytest.mark.services
EVENTS, BOTH = 6400, {0, 1}


@pytest.fixture(scope="module")
def postgres(start_cluster):
    cluster = start_cluster(brokers=0, postgres=True)
    yield cluster
    cluster.remove()


@pytest.fixture(scope="module")
def system(broker, postgres, tmp_path_factory):
    folder = tmp_path_factory.mktemp("faults")
    with closing(System(folder, broker.new_journal(), 2, EVENTS, postgres.database)) as system:
        for name in ["sequencer", "matcher", *PROJECTORS]:
            system.start(name)
        system.feed(1500)
        system.settle()
        until(lambda: all(service.units() == BOTH for service in system.services.values()))
        system.check()
        yield system


@pytest.mark.parametrize(
    ("name", "moment"),
    [
        *[(name, "kafka") for name in ("sequencer", "matcher", "clearing")],
        *[(name, "committed") for name in ("sequencer", "matcher", "clearing")],
        *[(name, "sql") for name in PROJECTORS],
    ],
)
def test_a_service_is_killed_in_mid_transaction(system, name, moment):
    system.frozen(name, moment).kill()
    system.start(name)
    system.check()


@pytest.mark.parametrize("name", ["matcher", "sequencer"])
def test_a_paused_writer_wakes_after_its_standby_has_taken_over(system, name):
    paused = system.frozen(name, "kafka")
    restarts = len(paused.said("restarting"))
    standby = system.start(name)
    system.feed(100)
    system.settle()
    paused.wake()
    until(lambda: paused.said("restarting")[restarts:])
    # It joins again, and the two units are spread over the two processes.
    until(
        lambda: sorted([*paused.units(), *standby.units()]) == [0, 1] and len(paused.units()) == 1
    )
    system.feed(100)
    system.settle()
    paused.stop()
    system.feed(50)
    system.check()


def test_a_stall_past_the_transaction_time_out(system):
    stalled = system.frozen("matcher", "kafka")
    restarts = len(stalled.said("restarting"))
    for unit in BOTH:
        system.committed("outputs", unit)  # returns once the broker has aborted the transaction
    stalled.wake()
    system.check()
    assert stalled.said("restarting")[restarts:]


def test_the_broker_is_killed_and_restarts(system, broker):
    matcher = system.frozen("matcher", "kafka")
    try:
        broker.command("kill")
        matcher.wake()
        system.feed()
    finally:
        broker.command("up")
    system.check()


def test_postgresql_restarts(system, postgres):
    audit = system.frozen("audit", "sql")
    try:
        postgres.command("down")
        audit.wake()
        system.feed()
        system.settle()
    finally:
        postgres.command("up")
    system.check()


def test_undecodable_requests_are_set_aside_and_the_rest_go_on(system):
    prefix, good = messages.prefix(current_schema("inputs")), system.day[-1].to_bytes()
    bad = [b"order id=1", None, prefix + good[:-3], prefix + good + good, prefix + bytes(70_000)]
    system.feed(20)
    post(system.journal.cluster, "requests", bad)
    system.feed(20)
    until(lambda: len(system.committed("unreadable", 0)) >= len(bad))
    system.check()
    aside = system.committed("unreadable", 0)
    assert [message.value() for message in aside] == [value or b"" for value in bad]
    causes = ["single-object", "single-object", "ends|cut|short", "2 records", "longer than"]
    for message, cause in zip(aside, causes, strict=True):
        assert re.search(cause, dict(message.headers())["cause"].decode())


def test_a_restart_reads_only_the_tail_after_a_snapshot(system):
    system.services["matcher"].stop()
    taken = [system.journal.snapshots(unit, "matcher")[-1] for unit in BOTH]
    port = free_ports(1)
    system.start("matcher", "--http", f"127.0.0.1:{port}")
    system.feed()
    system.check()
    with build_opener(ProxyHandler({})).open(f"http://127.0.0.1:{port}/metrics") as page:
        counts = re.findall(r"(?m)^strikelog_records_total\S+ (\S+)", page.read().decode())
    inputs = sum(system.journal.log(unit, "inputs").count for unit in BOTH)
    assert 0 < sum(map(float, counts)) < inputs
    if not system.services["matcher"].said("restarting", "released"):
        assert sum(map(float, counts)) == inputs - sum(taken)


def test_the_day_is_resent_and_ends_as_it_does_on_files(system, tmp_path):
    system.feed(EVENTS)
    system.settle()
    system.services["sequencer"].kill()
    system.start("sequencer")
    with closing(Client(system.location, "desk")) as again:
        for batch in simulate(EVENTS, 1):
            again.send(batch)
        system.settle(again)
    system.check()
    # As the client addressed them: `run` would reject a cancel of a finished order in unit 0.
    run_inputs([system.day], tmp_path / "day", units=2)
    for unit in BOTH:
        calm = days.open_day(tmp_path / "day").log(unit, "outputs")
        assert system.journal.log(unit, "outputs").digest() == calm.digest()
    for service in system.services.values():
        service.stop()
