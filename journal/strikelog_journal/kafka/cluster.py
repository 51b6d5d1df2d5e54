"""Where a day's topics are, and the clients that reach them."""

import gc
import logging
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any, Final

from confluent_kafka import (
    Consumer,
    IsolationLevel,
    KafkaError,
    KafkaException,
    Producer,
    TopicPartition,
)
from confluent_kafka.admin import AdminClient, OffsetSpec

from strikelog_journal.errors import JournalError
from strikelog_journal.kafka.config import CONFIG_VARIABLE, Config

CONNECT_S: Final = 10.0
_REFUSED_S: Final = 3.0
PATIENCE_S: Final = 60.0  # long enough for a broker to restart
_ADDRESS: Final = re.compile(
    r"kafka://((?:[\w.\[\]:-]+:[0-9]{1,5},?)+)/([A-Za-z0-9][\w.-]{0,199})/?", re.A
)
_LOG: Final = logging.getLogger("strikelog.kafka")
_LOG.addHandler(logging.NullHandler())
_LOG_GAP_S: Final = 2.0
_logged_at: dict[str, float] = {}


def _is_news(record: logging.LogRecord) -> bool:
    """Every client reports every failed connection, so each kind of line is spaced out."""
    kind = record.getMessage().partition(" ")[0]
    if kind == "CONFWARN":  # producers and consumers share a config file, and warn of each other's
        return False
    if record.levelno > logging.DEBUG and record.created < _logged_at.get(kind, 0) + _LOG_GAP_S:
        return False
    _logged_at[kind] = record.created
    return True


_LOG.addFilter(_is_news)
# A forked process must never collect its parent's clients: closing one waits for its threads.
os.register_at_fork(after_in_child=gc.freeze)


class _Trouble:
    """What the clients last complained of. They refer to it, so it must not refer to them."""

    def __init__(self) -> None:
        self.cause = ""
        self.all_down = False

    def note(self, error: Any) -> None:
        if error.code() == KafkaError._ALL_BROKERS_DOWN:
            self.all_down = True
        else:
            self.cause = error.str()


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
        self._config = Config()
        self._settings = self._config.settings
        self._trouble = _Trouble()
        self._common: dict[str, Any] = {
            "bootstrap.servers": found[1],
            "logger": _LOG,
            "error_cb": self._trouble.note,
            "allow.auto.create.topics": False,
            "socket.nagle.disable": True,
            "reconnect.backoff.max.ms": 1000,
            "retry.backoff.ms": 20,
        }
        self._idle: dict[str, list[Consumer]] = {}  # by topic: a consumer is slow to change it

    def connect(self) -> None:
        """Brokers that refuse are given up on sooner than brokers that are slow."""
        self._trouble.all_down = False
        try:
            self.admin.list_topics(self.topic("day"), _REFUSED_S)
        except KafkaException:
            self.admin.poll(0)
            if self._trouble.all_down:
                raise

    def topic(self, kind: str) -> str:
        return f"{self.name}.{kind}"

    @contextmanager
    def reporting(self, doing: str) -> Iterator[None]:
        try:
            yield
        except KafkaException as error:
            if "admin" in vars(self):
                self.admin.poll(0)
            cause = self._config.explain(error.args[0].str())
            if self._trouble.cause and error.args[0].code() < 0:  # no broker gave this answer
                cause += f" ({self._trouble.cause})"
            elif error.args[0].code() == KafkaError._TRANSPORT:  # it hung up, and said nothing
                cause += (
                    ". If the broker is up, check that it has the security.protocol "
                    f"set in the file that {CONFIG_VARIABLE} names"
                )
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
        admin = self.admin
        answers = admin.list_offsets(asked, isolation_level=level, request_timeout=_REFUSED_S)
        try:
            offset = int(next(iter(answers.values())).result().offset)
            if offset < 0:  # how it says that the leader never answered
                raise KafkaException(KafkaError(KafkaError._TIMED_OUT))
            return offset
        except KafkaException:
            # An admin client goes on naming the leader and epoch that it first learned.
            vars(self).pop("admin", None)
            raise
