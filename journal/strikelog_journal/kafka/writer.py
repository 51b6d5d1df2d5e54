"""Transactions, and appending to one log in them."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from confluent_kafka import KafkaError, KafkaException

from strikelog_journal.chain import Mark
from strikelog_journal.errors import FencedError, JournalError
from strikelog_journal.kafka import messages
from strikelog_journal.kafka.cluster import PATIENCE_S, Cluster
from strikelog_journal.kafka.reader import KafkaLog
from strikelog_journal.log import LogWriter
from strikelog_schemas.wire import Reader

_FENCED = (KafkaError._FENCED, KafkaError.PRODUCER_FENCED, KafkaError.INVALID_PRODUCER_EPOCH)


class Transactor:
    """The only producer with its name: making it fences the last, and aborts what that left open.

    After an error it is of no more use. Whether that transaction committed is known only by
    making another and reading what is there.
    """

    def __init__(self, cluster: Cluster, name: str) -> None:
        self._cluster = cluster
        self._name = name
        self.usable = True
        self._open = False
        with cluster.reporting("write"):
            self._producer = cluster.producer(name)
            _patiently(self._producer.init_transactions)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Commits on leaving. One inside another is part of it."""
        if not self.usable:
            raise JournalError(f"cannot write {self._cluster.location}: open the journal again")
        if self._open:
            yield
            return
        self._open = True
        committed = False
        with self._cluster.reporting("write"):
            try:
                self._producer.begin_transaction()
                yield
                _patiently(self._producer.commit_transaction)
                committed = True
            except KafkaException as error:
                if error.args[0].code() not in _FENCED and "fenced" not in error.args[0].str():
                    raise
                raise FencedError(
                    f"another process has taken over {self._name} of {self._cluster.location}, "
                    "or this one stalled past its transaction's time-out"
                ) from None
            finally:
                self._open, self.usable = False, committed
                if not committed:
                    with suppress(KafkaException):
                        self._producer.abort_transaction(1)

    def send(self, topic: str, unit: int, values: Sequence[bytes], headers: Any = None) -> None:
        """Within a transaction. The headers go on the last message."""
        produce, sent = self._producer.produce, 0
        while sent < len(values):
            try:
                for value in values[sent:-1]:
                    produce(topic, value, None, unit)
                    sent += 1
                produce(topic, values[-1], None, unit, headers=headers)
                sent += 1
            except BufferError:
                self._producer.poll(0.01)

    def consumed(self, offsets: list[Any], group: Any) -> None:
        """Within a transaction: a consumer group's offsets commit with it."""
        _patiently(
            lambda timeout: self._producer.send_offsets_to_transaction(offsets, group, timeout)
        )


def _patiently(call: Callable[[float], object]) -> None:
    deadline = time.monotonic() + PATIENCE_S
    while True:
        try:
            call(5.0)
            return
        except KafkaException as error:
            if not error.args[0].retriable() or time.monotonic() > deadline:
                raise


class KafkaWriter(LogWriter):
    def __init__(self, log: KafkaLog) -> None:
        self._log = log
        self._prefix = messages.prefix(log.schema)
        self.transactor = Transactor(log.cluster, f"{log.name}-{log.unit}")
        self.headers: dict[str, bytes] = {}  # the caller's own, to go beside each checkpoint
        log.check_closed()
        self._chain = log.chain_at(log.count)

    def append(self, data: bytes, ends: Sequence[int], run: int = 1) -> None:
        log, chain, prefix = self._log, self._chain, self._prefix
        starts = [0, *ends]
        with self.transactor.transaction():
            first = 0
            while first < len(ends):
                stop = min(first + chain.room, len(ends))
                chain.add(data[starts[first] : starts[stop]], stop - first)
                values = [prefix + data[starts[at] : ends[at]] for at in range(first, stop)]
                envelope = Reader(values[-1][messages.PREFIX_BYTES :])
                mark = Mark(chain.position, envelope.long(), envelope.long(), run, chain.digest)
                headers = {messages.CHECKPOINT: mark.pack(), **self.headers}
                self.transactor.send(log.topic, log.unit, values, headers)
                first = stop

    def set_aside(self, position: int) -> None:
        """Never needed after a crash, since Kafka tears no write."""
        raise JournalError(f"{self._log.place(position)}: Kafka cannot take records back")
