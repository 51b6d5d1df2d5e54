import io
import json
import subprocess
import sys
from pathlib import Path

import pytest
from confluent_kafka import TopicPartition
from confluent_kafka.admin import AlterConfigOpType, ConfigEntry, ConfigResource

import strikelog
from strikelog import days
from strikelog.live.trade_topic import publish
from strikelog_journal.kafka import KafkaJournal
from tests.live.serving import (
    DAY,
    Server,
    eventually,
    is_projected,
    output_digests,
    simulate_two_units,
)

pytestmark = pytest.mark.services
ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def simulated(tmp_path_factory):
    return simulate_two_units(tmp_path_factory.mktemp("simulated"), 1500)


def read_trades(journal):
    servers, name = journal.split("/")[2:]
    example, schema = ROOT / "examples" / "read_trades.py", ROOT / "schemas" / "trades.avsc"
    line = [sys.executable, example, servers, name, schema]
    return subprocess.run(line, capture_output=True, text=True, timeout=60)


def keys(records):
    return sorted((r["unit"], r["number"], r["type"], r["trade_id"], r["qty"]) for r in records)


def assert_streamed(journal, folder):
    done = read_trades(journal)
    assert done.returncode == 0, done.stderr
    expected = keys(strikelog.trade_stream(folder))
    assert len(expected) > 50
    assert keys(map(json.loads, done.stdout.splitlines())) == expected


def test_a_day_is_the_same_on_kafka_for_every_command(broker, simulated, tmp_path):
    inputs, folder = simulated
    journal, digest = broker.new_journal(), strikelog.verify(folder).digest
    assert strikelog.run(inputs, journal, units=2).digest == digest
    assert strikelog.replay(journal) == strikelog.replay(folder)
    assert strikelog.verify(journal).digest == digest
    for report in (strikelog.events, strikelog.audit, strikelog.clearing, strikelog.surveil):
        assert list(report(journal)) == list(report(folder))
    trade = next(strikelog.events(folder, types="trade"))
    books = [strikelog.book(day, trade["series"], at=trade["time"]) for day in (journal, folder)]
    assert books[0] == books[1]
    rolled = io.StringIO(), io.StringIO()
    strikelog.roll(journal, rolled[0])
    strikelog.roll(folder, rolled[1])
    assert rolled[0].getvalue() == rolled[1].getvalue()
    assert strikelog.archive(journal, tmp_path) == digest

    strikelog.project(journal)
    assert_streamed(journal, folder)
    cluster = KafkaJournal(journal).cluster
    for deleted in cluster.admin.delete_records(
        [TopicPartition(cluster.topic("trades"), 0, 2)]
    ).values():
        deleted.result()
    done = read_trades(journal)
    assert (done.returncode, done.stderr) == (1, "unit 0: expected record 1, found 3\n")


def test_serve_all(broker, simulated, tmp_path):
    inputs, folder = simulated
    journal = broker.new_journal()
    with Server(tmp_path / "log", "all", "--journal", journal, "--units", 2) as server:
        server.wait_for(event="active", service="matcher", unit=1)
        assert strikelog.submit(inputs, journal).sequenced == 1500
        server.wait_for(event="active", service="trades", unit=1)
        publish(journal)
        assert_streamed(journal, folder)
        eventually(lambda: is_projected(journal))
        assert server.get("/health")[0] == 200
        assert server.stop() == 0
        assert server.logged(event="restarting") == []
    assert output_digests(journal) == output_digests(folder)
    assert strikelog.verify_tables(journal).differences == 0


def test_a_day_goes_to_kafka_but_not_to_unsafe_topics(broker, tmp_path):
    journal, digest = broker.new_journal(), strikelog.run(DAY, tmp_path, project=False).digest
    assert strikelog.archive(tmp_path, journal) == digest
    assert days.open_day(journal).log(0, "inputs").last_run == 1
    cluster = KafkaJournal(journal).cluster
    expiry = ConfigEntry("retention.ms", "9999999", incremental_operation=AlterConfigOpType.SET)
    topic = ConfigResource("topic", cluster.topic("trades"), incremental_configs=[expiry])
    cluster.admin.incremental_alter_configs([topic])[topic].result()
    eventually(
        lambda: (
            cluster.admin.describe_configs([topic])[topic].result()["retention.ms"].value
            == "9999999"
        )
    )
    with pytest.raises(strikelog.InputError, match=r"trades is not safe .* retention\.ms"):
        strikelog.serve("matcher", journal)
