"""The sender's end of the requests topic."""

from collections.abc import Iterator
from typing import Any

from confluent_kafka import KafkaException, TopicPartition

from strikelog_journal import JournalError
from strikelog_journal.dialect import current_schema
from strikelog_journal.kafka import KafkaJournal, messages
from strikelog_journal.kafka.cluster import CONNECT_S, PATIENCE_S
from strikelog_journal.kafka.messages import PREFIX_BYTES


class KafkaQueue:
    def __init__(self, location: str) -> None:
        self._journal = KafkaJournal(location)
        self._cluster = self._journal.cluster
        self._prefix = messages.prefix(current_schema("inputs"))
        with self._cluster.reporting("write"):
            self._producer = self._cluster.producer()
        self._groups: dict[str, Any] = {}
        self._ends: dict[int, int] = {}  # the offset after the last request delivered
        self._sequenced: dict[int, int] = {}  # the inputs there were when it had been taken
        self._error: Any = None

    def _delivered(self, error: Any, message: Any) -> None:
        if error is None:
            self._ends[message.partition()] = message.offset() + 1
        self._error = self._error or error

    def _check(self) -> None:
        self._producer.poll(0)
        if self._error is not None:
            raise JournalError(f"cannot write {self._cluster.location}: {self._error.str()}")

    def post(self, unit: int, requests: list[bytes]) -> None:
        topic, sent = self._cluster.topic("requests"), 0
        self._sequenced.pop(unit, None)
        with self._cluster.reporting("write"):
            while sent < len(requests):
                try:
                    value = self._prefix + requests[sent]
                    self._producer.produce(topic, value, None, unit, on_delivery=self._delivered)
                    sent += 1
                except BufferError:
                    self._producer.poll(0.01)
        self._check()

    def _committed(self, service: str, kind: str, unit: int, wait_s: float = 1) -> Any:
        if service not in self._groups:
            self._groups[service] = self._cluster.consumer(service)
        place = TopicPartition(self._cluster.topic(kind), unit)
        return self._groups[service].committed([place], wait_s)[0]

    def is_settled(self) -> bool:
        self._check()
        if len(self._producer):
            return False
        try:
            for unit, end in self._ends.items():
                if unit not in self._sequenced:
                    if self._committed("sequencer", "requests", unit).offset < end:
                        return False
                    self._sequenced[unit] = self._journal.log(unit, "inputs").count
                if (
                    int(self._committed("matcher", "inputs", unit).metadata or 0)
                    < self._sequenced[unit]
                ):
                    return False
        except KafkaException:  # the group's broker is changing
            return False
        return True

    def waiting(self, unit: int) -> Iterator[bytes]:
        cluster, topic = self._cluster, self._cluster.topic("requests")
        if not (end := messages.end_offset(cluster, topic, unit)):
            return
        with cluster.reporting("read"):
            taken = self._committed("sequencer", "requests", unit, PATIENCE_S).offset
        start = max(taken, messages.end_offset(cluster, topic, unit, first=True))
        for some in messages.between(cluster, topic, unit, start, end):
            values = [message.value() or b"" for message in some]
            yield from [v[PREFIX_BYTES:] for v in values if v.startswith(self._prefix)]

    def close(self) -> None:
        self._producer.flush(CONNECT_S)
        for consumer in self._groups.values():
            consumer.close()
