"""A day's topics: made with settings that lose nothing, and refused if they have others."""

import time
from typing import Any, Final

from confluent_kafka import KafkaError, KafkaException
from confluent_kafka.admin import ConfigResource
from confluent_kafka.cimpl import NewTopic

from strikelog_journal.errors import JournalError
from strikelog_journal.kafka.cluster import CONNECT_S, PATIENCE_S, Cluster

DAY: Final = "day"  # one partition: the day's description, then a note of each snapshot
KEPT: Final = ("requests", "inputs", "outputs", "trades", "unreadable")
SNAPSHOTS: Final = "snapshots"  # a cache, which may expire
_SAFE: Final = {
    "retention.ms": "-1",
    "retention.bytes": "-1",
    "cleanup.policy": "delete",
    "unclean.leader.election.enable": "false",
}


def exists(cluster: Cluster, kind: str) -> bool:
    error = (
        cluster.admin.list_topics(cluster.topic(kind), CONNECT_S).topics[cluster.topic(kind)].error
    )
    if error is not None and error.code() == KafkaError.TOPIC_AUTHORIZATION_FAILED:
        raise KafkaException(error)
    return error is None or error.code() != KafkaError.UNKNOWN_TOPIC_OR_PART


def _partitions(units: int) -> dict[str, int]:
    return dict.fromkeys([*KEPT, SNAPSHOTS], units) | {DAY: 1}


def make(cluster: Cluster, units: int) -> None:
    copies = min(len(cluster.admin.list_topics(timeout=CONNECT_S).brokers), 3)
    safe = _SAFE | {"min.insync.replicas": str(min(copies, 2))}
    if copies == 1:  # with no replica, only the disk can make a write durable
        safe["flush.messages"] = "1"
    wanted = [
        NewTopic(cluster.topic(kind), count, copies, config={} if kind == SNAPSHOTS else safe)
        for kind, count in _partitions(units).items()
    ]
    for made in cluster.admin.create_topics(wanted, operation_timeout=PATIENCE_S).values():
        try:
            made.result()
        except KafkaException as error:
            if error.args[0].code() != KafkaError.TOPIC_ALREADY_EXISTS:
                raise
    deadline = time.monotonic() + PATIENCE_S
    while not all(_is_led(cluster, topic.topic) for topic in wanted):
        if time.monotonic() > deadline:
            raise JournalError(f"the topics of {cluster.location} have no leaders")
        time.sleep(0.05)
    check(cluster, units)


def _is_led(cluster: Cluster, topic: str) -> bool:
    found = cluster.admin.list_topics(topic, CONNECT_S).topics[topic]
    return found.error is None and all(part.leader >= 0 for part in found.partitions.values())


def check(cluster: Cluster, units: int) -> None:
    listed = cluster.admin.list_topics(timeout=CONNECT_S)
    counts = {cluster.topic(k): count for k, count in _partitions(units).items() if k != SNAPSHOTS}
    for topic in counts:
        if topic not in listed.topics and not _is_led(cluster, topic):
            raise JournalError(f"the topic {topic} is missing")
    asked = [ConfigResource("topic", topic) for topic in counts]
    for resource, answer in cluster.admin.describe_configs(
        asked, request_timeout=CONNECT_S
    ).items():
        topic = resource.name
        found = (
            listed.topics.get(topic) or cluster.admin.list_topics(topic, CONNECT_S).topics[topic]
        )
        settings = {name: entry.value for name, entry in answer.result().items()}
        fault = _fault(found, settings, counts[topic], len(listed.brokers))
        if fault is not None:
            raise JournalError(f"the topic {topic} is not safe to write to: {fault}")


def _fault(found: Any, settings: dict[str, str], partitions: int, brokers: int) -> str | None:
    if len(found.partitions) != partitions:
        return f"it has {len(found.partitions)} partition(s), not {partitions}"
    for name, value in _SAFE.items():
        if settings.get(name) != value:
            return f"{name} is {settings.get(name)}, and must be {value}"
    copies = min(len(part.replicas) for part in found.partitions.values())
    if copies < min(brokers, 3):
        return f"it has {copies} replica(s), and needs {min(brokers, 3)}"
    if int(settings["min.insync.replicas"]) < min(copies, 2):
        return "min.insync.replicas is 1, and must be at least 2"
    return None
