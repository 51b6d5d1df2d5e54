"""Faults that need a cluster or a journal of their own."""

from contextlib import closing

import pytest
from confluent_kafka import ConsumerGroupTopicPartitions, TopicPartition
from confluent_kafka.admin import NewTopic

from strikelog import days
from strikelog.intake.simulator import simulate
from strikelog.sequencer import run_inputs
from strikelog_journal import JournalError, kafka
from strikelog_journal.dialect import current_schema
from strikelog_journal.kafka import messages, topics
from strikelog_journal.kafka.cluster import Cluster
from tests.cluster import delete_before, post, until
from tests.live.system import System

pytestmark = pytest.mark.services


@pytest.fixture(scope="module")
def three(start_cluster):
    cluster = start_cluster(brokers=3, postgres=True)
    yield cluster
    cluster.remove()


def reset_group(cluster, offset):
    group, place = f"strikelog.{cluster.name}.sequencer", (cluster.topic("requests"), 0, offset)
    asked = ConsumerGroupTopicPartitions(group, [TopicPartition(*place)])
    answer = cluster.admin.alter_consumer_group_offsets([asked])[group].result()
    assert answer.topic_partitions[0].error is None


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
        if not running:  # the remedy that it names
            reset_group(cluster, end - 1)
            system.start("sequencer")
            until(lambda: system.committed("unreadable", 0))
            assert [message.value() for message in system.committed("unreadable", 0)] == [b"kept"]


def test_requests_count_once_whatever_becomes_of_the_groups_offsets(broker, tmp_path):
    with closing(System(tmp_path, broker.new_journal(), 1, 1000)) as system:
        cluster, prefix = system.journal.cluster, messages.prefix(current_schema("inputs"))
        topic, day = cluster.topic("requests"), system.day
        assert not any(event.ref for event in day)

        def queue(*events):
            post(cluster, "requests", [prefix + e.to_bytes() if e else b"junk" for e in events])

        def sequence(count):
            sequencer = system.start("sequencer")
            with closing(cluster.consumer("sequencer")) as asker:
                place, end = [TopicPartition(topic, 0)], cluster.offset(topic, 0)
                until(lambda: sequencer.units() and asker.committed(place, 60)[0].offset == end)
            sequencer.stop()
            return system.journal.log(0, "inputs").count == count

        queue(*day[:3])
        assert sequence(3)
        queue(None)
        assert sequence(3)
        run_inputs([day[3:20]], system.location, append=True)  # it leaves no place in the inputs
        group = f"strikelog.{cluster.name}.sequencer"
        cluster.admin.delete_consumer_groups([group])[group].result()
        assert sequence(20)
        assert len(system.committed("unreadable", 0)) == 1
        queue(day[20], day[21])
        reset_group(cluster, 5)  # past one that is waiting
        assert sequence(22)

        cluster.admin.delete_topics([topic])[topic].result()
        until(lambda: not topics.exists(cluster, "requests"))
        topics.make(cluster, 1)
        queue(*day[22:32])
        sequencer = system.start("sequencer")
        assert sequencer.process.wait(120) == 1
        assert "`archive` the day to a new NAME" in sequencer.said("damage")[0]["cause"]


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
