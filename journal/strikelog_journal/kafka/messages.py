"""Reading a partition's committed messages, and how a record is framed in one."""

import json
import time
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, Final

from confluent_kafka import Consumer, KafkaError, KafkaException

from strikelog_journal.chain import Mark, unpack_mark
from strikelog_journal.errors import DamagedError, JournalError
from strikelog_journal.kafka.cluster import PATIENCE_S, Cluster

CHECKPOINT: Final = "strikelog.checkpoint"
PREFIX_BYTES: Final = 10
_MOST: Final = 8192
_DELETED: Final = (KafkaError._AUTO_OFFSET_RESET, KafkaError.OFFSET_OUT_OF_RANGE)


@cache
def prefix(schema: str) -> bytes:
    """What Avro's single-object encoding puts before a record of this schema."""
    from fastavro.schema import fingerprint, to_parsing_canonical_form

    canonical = to_parsing_canonical_form(json.loads(schema))
    return b"\xc3\x01" + bytes.fromhex(fingerprint(canonical, "CRC-64-AVRO"))


def mark_of(message: Any) -> Mark | None:
    for name, value in message.headers() or ():
        if name == CHECKPOINT and value is not None and len(value) == len(Mark().pack()):
            return unpack_mark(value)
    return None


def deleted(topic: str, unit: int) -> DamagedError:
    return DamagedError(f"{topic}, partition {unit}: its history has been deleted from Kafka")


def take(consumer: Consumer, wait_s: float) -> list[Any]:
    """What has arrived, as soon as anything has. End-of-partition notices are among it."""
    first = consumer.poll(wait_s)
    return [] if first is None else [first, *consumer.consume(_MOST, 0)]


def is_end(notice: Any) -> bool:
    """For a message that holds an error. The client recovers by itself from those passed over."""
    error = notice.error()
    if error.code() in _DELETED:
        raise deleted(notice.topic(), notice.partition())
    if error.fatal() or error.code() == KafkaError.TOPIC_AUTHORIZATION_FAILED:
        raise KafkaException(error)
    return bool(error.code() == KafkaError._PARTITION_EOF)


def between(cluster: Cluster, topic: str, unit: int, start: int, end: int) -> Iterator[list[Any]]:
    """The committed messages in that range of offsets. An open transaction is waited for."""
    if start >= end:
        return
    with cluster.reporting("read"), cluster.reader(topic, unit, start) as consumer:
        deadline, at = time.monotonic() + PATIENCE_S, start
        while at < end:
            messages = []
            for message in take(consumer, 0.5):
                if message.error() is None:
                    at = message.offset() + 1
                    if at <= end:
                        messages.append(message)
                elif is_end(message):
                    at = message.offset()
            if messages:
                yield messages
                deadline = time.monotonic() + PATIENCE_S
            elif time.monotonic() > deadline:
                raise JournalError(
                    f"{topic}, partition {unit}: nothing could be read past offset {at} for "
                    f"{PATIENCE_S:.0f} s. A transaction is open there, or its broker is down"
                )


def end_offset(cluster: Cluster, topic: str, unit: int, *, first: bool = False) -> int:
    """As `Cluster.offset`, waiting while a partition changes leader."""
    deadline = time.monotonic() + PATIENCE_S
    with cluster.reporting("read"):
        while True:
            try:
                return cluster.offset(topic, unit, first=first)
            except KafkaException:
                if time.monotonic() > deadline:
                    raise
                time.sleep(0.1)


def last(
    cluster: Cluster, topic: str, unit: int, is_wanted: Callable[[Any], bool] = lambda _: True
) -> Any:
    """A partition's last committed message of those wanted, or None."""
    end, window = end_offset(cluster, topic, unit), 4
    while end > 0:
        start, found = max(end - window, 0), None
        for some in between(cluster, topic, unit, start, end):
            found = next(filter(is_wanted, reversed(some)), found)
        if found is not None:
            return found
        end, window = start, window * 4
    return None
