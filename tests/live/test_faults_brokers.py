"""Faults that need a cluster or a journal of their own."""

from contextlib import closing

import pytest
from confluent_kafka.admin import NewTopic

from strikelog import days
from strikelog.intake.simulator import simulate
from strikelog.sequencer import run_inputs
from strikelog_journal import JournalError, kafka
from strikelog_journal.kafka import messages
from strikelog_journal.kafka.cluster import Cluster
from tests.cluster import delete_before, post, until
from tests.live.system import System

pytestmark = pytest.mark.services


@pytest.fixture(scope="module")
def three(start_cluster):
    cluster = start_cluster(brokers=3, postgres=True)
    yield cluster
    cluster.remove()


@pytest.mark.parametrize("running", [False, True])
def test_requests_deleted_before_they_were_sequenced_are_damage(broker, tmp_path, running):
    with closing(System(tmp_path, broker.new_journal(), 1, 1000)) as system:
        cluster = system.journal.cluster
        if running:
            system.start("sequencer")
            sequencer = system.frozen("sequencer", "committed")
        post(cluster, "requests", [b"first"])  # a fetch that was already waiting takes this one
        post(cluster, "requests", [b"lost", b"kept"])
        end = cluster.offset(cluster.topic("requests"), 0)
        delete_before(cluster, "requests", end - 1)
        if running:
            sequencer.wake()
        else:
            sequencer = system.start("sequencer")
        assert sequencer.process.wait(120) == 1
        assert "deleted from Kafka before they were" in sequencer.said("damage")[0]["cause"]


@pytest.mark.parametrize(
    ("copies", "cause"), [(1, r"it has 1 replica\(s\), and needs 3"), (3, "min.insync.replicas")]
)
def test_a_topic_with_too_few_copies_is_refused(three, copies, cause):
    cluster = Cluster(three.new_journal())
    until(lambda: len(cluster.admin.list_topics(timeout=60).brokers) == 3)
    topic = NewTopic(cluster.topic("inputs"), 1, copies, config={"retention.ms": "-1"})
    cluster.admin.create_topics([topic])[topic.topic].result()
    with pytest.raises(JournalError, match=cause):
        kafka.create(cluster.location, 1, 1)


def test_one_broker_of_three_is_lost(three, tmp_path):
    with closing(System(tmp_path, three.new_journal(), 1, 2000, three.database)) as system:
        for name in ("sequencer", "matcher", "clearing"):
            system.start(name)
        system.feed(1000)
        system.settle()
        topic = system.journal.cluster.topic("outputs")
        listed = system.journal.cluster.admin.list_topics(topic, 60)
        matcher = system.frozen("matcher", "kafka")
        end = system.journal.cluster.offset(topic, 0)
        three.command("kill", f"broker-{listed.topics[topic].partitions[0].leader}")
        matcher.wake()
        assert messages.end_offset(system.journal.cluster, topic, 0) >= end  # asked of the dead one
        system.feed()
        system.settle()
        system.services["sequencer"].kill()  # a service can also start while one is missing
        system.start("sequencer")
        system.feed(2000)
        system.check()
        run_inputs(simulate(2000, 1), tmp_path / "day")
        calm = days.open_day(tmp_path / "day").log(0, "outputs")
        assert system.journal.log(0, "outputs").digest() == calm.digest()
