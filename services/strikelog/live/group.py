"""Spreading a service's units over its processes, by a Kafka consumer group."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, Final, Generic, TypeVar

from confluent_kafka import Consumer, KafkaError, KafkaException

from strikelog.live.monitor import Monitor
from strikelog_journal.kafka import KafkaJournal, messages

W = TypeVar("W")
SESSION_MS: Final = 6000  # the least that a broker allows by default


class Group(Generic[W]):
    """This process's membership. It has a worker for each unit that it is given, or is a standby.

    Membership only decides who should work. It is the worker's own fencing that makes it safe.
    """

    def __init__(
        self,
        consumer: Consumer,
        start: Callable[[int], W],
        finish: Callable[[int, W], None],
    ) -> None:
        self.consumer = consumer
        self.workers: dict[int, W] = {}
        self._start = start
        self._finish = finish
        self.has_joined = False
        self._given: list[int] = []

    def assigned(self, consumer: Consumer, partitions: list[Any]) -> None:
        consumer.incremental_assign(partitions)
        consumer.pause(partitions)
        self.has_joined = True
        self._given += [partition.partition for partition in partitions]

    def revoked(self, consumer: Consumer, partitions: list[Any]) -> None:
        for unit in [partition.partition for partition in partitions]:
            if unit in self._given:
                self._given.remove(unit)
            if unit in self.workers:
                self._finish(unit, self.workers.pop(unit))

    def poll(self, wait_s: float) -> None:
        """Keeps up with the group. Workers read for themselves, each from its own place."""
        for message in messages.take(self.consumer, wait_s):
            if (error := message.error()) is not None:
                if error.code() == KafkaError.GROUP_AUTHORIZATION_FAILED:
                    raise KafkaException(error)  # or it would pass for a healthy standby
                messages.is_end(message)
        while self._given:
            unit = self._given.pop(0)
            self.workers[unit] = self._start(unit)


@contextmanager
def joined(
    journal: KafkaJournal,
    service: str,
    kind: str,
    monitor: Monitor,
    start: Callable[[int], W],
    finish: Callable[[W], None] = lambda _: None,
) -> Iterator[Group[W]]:
    """Join the service's group on the topic of that kind."""

    def started(unit: int) -> W:
        worker = start(unit)
        monitor.holding(service, unit, True)
        return worker

    def finished(unit: int, worker: W) -> None:
        finish(worker)
        monitor.holding(service, unit, False)

    cluster = journal.cluster
    with cluster.reporting("use"):
        consumer = cluster.consumer(
            service,
            partition_assignment_strategy="cooperative-sticky",
            session_timeout_ms=SESSION_MS,
            heartbeat_interval_ms=500,
            auto_offset_reset="earliest",
        )
        group = Group(consumer, started, finished)
        try:
            consumer.subscribe([cluster.topic(kind)], group.assigned, group.revoked, group.revoked)
            yield group
        finally:
            with suppress(KafkaException):
                consumer.close()
            while group.workers:
                finished(*group.workers.popitem())
