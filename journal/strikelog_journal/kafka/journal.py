"""Creating and opening a day's topics, and its snapshots."""

import json
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, Final

from confluent_kafka import KafkaException

from strikelog_journal.dialect import current_schema
from strikelog_journal.errors import DamagedError, JournalError, NoJournalError
from strikelog_journal.kafka import messages, topics
from strikelog_journal.kafka.cluster import PATIENCE_S, Cluster
from strikelog_journal.kafka.reader import KafkaLog
from strikelog_journal.kafka.writer import KafkaWriter
from strikelog_journal.log import LOGS, Journal, LogName, LogWriter, check_units

FORMAT: Final = 1
_CHUNK_BYTES: Final = 1 << 19


def _notes(cluster: Cluster) -> Iterator[bytes]:
    with cluster.reporting("reach"):
        cluster.connect()
        if not topics.exists(cluster, topics.DAY):
            return
    topic = cluster.topic(topics.DAY)
    for some in messages.between(cluster, topic, 0, 0, messages.end_offset(cluster, topic, 0)):
        yield from [message.value() or b"" for message in some]


def _send(cluster: Cluster, kind: str, unit: int, key: bytes, values: list[bytes]) -> list[int]:
    """Outside any transaction. Returns the offsets."""
    reports: list[tuple[Any, Any]] = []
    with cluster.reporting("write"):
        producer = cluster.producer()
        for value in values:
            producer.produce(
                cluster.topic(kind), value, key, unit, on_delivery=lambda *r: reports.append(r)
            )
        if producer.flush(PATIENCE_S):
            raise JournalError(f"cannot write {cluster.location}: the brokers do not answer")
        for error, _ in reports:
            if error is not None:
                raise KafkaException(error)
    return [message.offset() for _, message in reports]


class KafkaJournal(Journal):
    def __init__(self, location: str) -> None:
        self.cluster = Cluster(location)
        self.location = location
        self._logs: dict[tuple[int, LogName], KafkaLog] = {}
        self._checked = False
        first = next(_notes(self.cluster), None)
        if first is None:
            raise NoJournalError(f"there is no journal in {location}")
        try:
            day = json.loads(first)
            if day["format"] > FORMAT:
                raise JournalError(f"{location} is in format {day['format']}: upgrade strikelog")
            self.identity = str(day["journal"])
            self.units, self.matcher_version = int(day["units"]), int(day["matcher"])
            self._schemas = {name: str(day[name]) for name in LOGS}
        except (ValueError, LookupError, TypeError, RecursionError):
            topic = self.cluster.topic(topics.DAY)
            raise DamagedError(f"{topic}: its first message describes no journal") from None

    def log(self, unit: int, name: LogName) -> KafkaLog:
        if not 0 <= unit < self.units:
            raise JournalError(f"{self.location} has no unit {unit}: the last is {self.units - 1}")
        if (unit, name) not in self._logs:
            self._logs[unit, name] = KafkaLog(self.cluster, unit, name, self._schemas[name])
        return self._logs[unit, name]

    def check_topics(self) -> None:
        if not self._checked:
            with self.cluster.reporting("check"):
                topics.check(self.cluster, self.units)
        self._checked = True

    def writer(self, unit: int, name: LogName) -> KafkaWriter:
        """Become one log's only writer. Whoever was is fenced."""
        self.check_topics()
        return KafkaWriter(self.log(unit, name))

    @contextmanager
    def writing(
        self, unit: int, matcher_version: int | None = None
    ) -> Iterator[dict[LogName, LogWriter]]:
        writers = [self.writer(unit, name) for name in LOGS]
        try:
            yield dict(zip(LOGS, writers, strict=True))
        finally:
            for writer in writers:
                writer.transactor.usable = False

    def save_snapshot(self, unit: int, kind: str, seq: int, data: bytes) -> None:
        key = os.urandom(8).hex()
        chunks = [data[at : at + _CHUNK_BYTES] for at in range(0, len(data) + 1, _CHUNK_BYTES)]
        offsets = _send(self.cluster, topics.SNAPSHOTS, unit, key.encode(), chunks)
        note = [unit, kind, seq, key, offsets[0], offsets[-1] + 1]
        _send(self.cluster, topics.DAY, 0, b"snapshot", [json.dumps(note).encode()])

    def _snapshot_notes(self, unit: int, kind: str) -> dict[int, tuple[str, int, int]]:
        found = {}
        for text in _notes(self.cluster):
            try:
                of_unit, of_kind, seq, key, start, end = json.loads(text)
                if (of_unit, of_kind) == (unit, kind):
                    found[int(seq)] = (str(key), int(start), int(end))
            except (ValueError, TypeError, RecursionError):
                continue
        return found

    def snapshots(self, unit: int, kind: str) -> Sequence[int]:
        return sorted(self._snapshot_notes(unit, kind))

    def load_snapshot(self, unit: int, kind: str, seq: int) -> bytes | None:
        key, start, end = self._snapshot_notes(unit, kind).get(seq, ("", 0, 0))
        topic = self.cluster.topic(topics.SNAPSHOTS)
        try:
            found = messages.between(self.cluster, topic, unit, start, end)
            chunks = [m.value() for some in found for m in some if m.key() == key.encode()]
        except DamagedError:  # it has expired
            return None
        return b"".join(chunks) if chunks else None


def create(
    location: str, units: int, matcher_version: int, schemas: Mapping[LogName, str] | None = None
) -> None:
    """Start an empty journal, by default with today's schemas."""
    check_units(units)
    cluster, identity = Cluster(location), os.urandom(16).hex()
    if next(_notes(cluster), None) is None:
        with cluster.reporting("create"):
            topics.make(cluster, units)
        day = {"format": FORMAT, "journal": identity, "units": units, "matcher": matcher_version}
        day |= {name: schemas[name] if schemas else current_schema(name) for name in LOGS}
        if _send(cluster, topics.DAY, 0, b"day", [json.dumps(day).encode()]) == [0]:
            return
    raise JournalError(f"there is already a journal in {location}")
