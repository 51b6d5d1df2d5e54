"""Where a day's topics are, and the clients that reach them."""

import logging
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any, Final

from confluent_kafka import Consumer, IsolationLevel, KafkaException, Producer, TopicPartition
from confluent_kafka.admin import AdminClient, OffsetSpec

from strikelog_journal.errors import JournalError

CONFIG_VARIABLE: Final = "STRIKELOG_KAFKA_CONFIG"
CONNECT_S: Final = 10.0
PATIENCE_S: Final = 60.0  # long enough for a broker to restart
_ADDRESS: Final = re.compile(
    r"kafka://((?:[\w.\[\]:-]+:[0-9]{1,5},?)+)/([A-Za-z0-9][\w.-]{0,199})/?", re.A
)
_MAX_CONFIG_BYTES: Final = 1 << 20
# Exactly-once delivery rests on these, so a config file may not set them.
_OURS: Final = frozenset(
    [
        "acks",
        "request.required.acks",
        "enable.idempotence",
        "transactional.id",
        "isolation.level",
        "group.id",
        "enable.auto.commit",
        "auto.offset.reset",
        "enable.partition.eof",
        "bootstrap.servers",
    ]
)
_LOG: Final = logging.getLogger("strikelog.kafka")
_LOG.addHandler(logging.NullHandler())


class Cluster:
    def __init__(self, location: str) -> None:
        found = _ADDRESS.fullmatch(location)
        if found is None:
            # It is not repeated, since it may hold a password.
            raise JournalError(
                "a Kafka journal is kafka://HOST:PORT/NAME, with a NAME of letters, digits, "
                f"dots and dashes. Credentials go in the file that {CONFIG_VARIABLE} names"
            )
        self.location = location
        self.name = found[2]
        self._settings = _read_config(os.environ.get(CONFIG_VARIABLE))
        self._common: dict[str, Any] = {
            "bootstrap.servers": found[1],
            "logger": _LOG,
            "error_cb": self._note,
            "socket.nagle.disable": True,
            "reconnect.backoff.max.ms": 1000,
            "retry.backoff.ms": 20,
        }
        self._last_error = ""
        self._idle: dict[str, list[Consumer]] = {}  # by topic: a consumer is slow to change it

    def _note(self, error: Any) -> None:
        if "brokers are down" not in error.str():
            self._last_error = error.str()

    def topic(self, kind: str) -> str:
        return f"{self.name}.{kind}"

    @contextmanager
    def reporting(self, doing: str) -> Iterator[None]:
        try:
            yield
        except KafkaException as error:
            if "admin" in vars(self):
                self.admin.poll(0)
            cause = error.args[0].str() + (f" ({self._last_error})" if self._last_error else "")
            raise JournalError(f"cannot {doing} {self.location}: {cause}") from None

    @cached_property
    def admin(self) -> AdminClient:
        return AdminClient(self._common | self._settings)

    def producer(self, transactional_id: str | None = None) -> Producer:
        own: dict[str, Any] = {
            "enable.idempotence": True,
            "linger.ms": 2,
            "compression.type": "lz4",
        }
        own["delivery.report.only.error"] = transactional_id is not None
        if transactional_id is not None:
            own["transactional.id"] = f"strikelog.{self.name}.{transactional_id}"
            own["transaction.timeout.ms"] = 10_000
        return Producer(self._common | own | self._settings)

    def consumer(self, group: str = "readers", **more: Any) -> Consumer:
        """It sees only what is committed, and commits nothing by itself."""
        own = {
            "group.id": f"strikelog.{self.name}.{group}",
            "isolation.level": "read_committed",
            "enable.auto.commit": False,
            "auto.offset.reset": "error",
            "fetch.queue.backoff.ms": 5,
            "fetch.error.backoff.ms": 20,
            "fetch.wait.max.ms": 100,
        }
        named = {name.replace("_", "."): value for name, value in more.items()}
        return Consumer(self._common | own | named | self._settings)

    @contextmanager
    def reader(self, topic: str, unit: int, offset: int) -> Iterator[Consumer]:
        """A consumer at that offset, lent from a pool: making one takes longer than most reads."""
        idle = self._idle.setdefault(topic, [])
        if idle:
            consumer = idle.pop()
        else:  # a fetch that is still waiting would hold up the next borrower's
            consumer = self.consumer(enable_partition_eof=True, fetch_wait_max_ms=5)
        consumer.assign([TopicPartition(topic, unit, offset)])
        try:
            yield consumer
        finally:
            consumer.unassign()
            idle.append(consumer)

    def offset(self, topic: str, unit: int, *, first: bool = False) -> int:
        """The first offset that is kept, or the next to be written, open transactions counted."""
        spec = OffsetSpec.earliest() if first else OffsetSpec.latest()
        asked = {TopicPartition(topic, unit): spec}
        level = IsolationLevel.READ_UNCOMMITTED
        answers = self.admin.list_offsets(asked, isolation_level=level, request_timeout=CONNECT_S)
        return int(next(iter(answers.values())).result().offset)


def _read_config(path: str | None) -> dict[str, str]:
    """librdkafka's properties, one `name=value` a line. No error repeats a value."""
    if not path:
        return {}
    try:
        with Path(path).open("rb") as file:
            data = file.read(_MAX_CONFIG_BYTES + 1)
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except (OSError, UnicodeDecodeError) as error:
        cause = error.strerror if isinstance(error, OSError) else "it is not UTF-8"
        raise JournalError(f"cannot read {path}, which {CONFIG_VARIABLE} names: {cause}") from None
    if len(data) > _MAX_CONFIG_BYTES:
        raise JournalError(f"{path} is larger than {_MAX_CONFIG_BYTES:,} bytes")
    settings = {}
    for number, line in enumerate(text.splitlines(), 1):
        name, equals, value = (part.strip() for part in line.partition("="))
        if (name or equals) and not name.startswith(("#", "!")):
            if not (name and equals):
                raise JournalError(f"{path}, line {number}: a setting is written name=value")
            if name.lower() in _OURS:
                raise JournalError(f"{path}, line {number}: strikelog sets {name} itself")
            settings[name.lower()] = value
    return settings
