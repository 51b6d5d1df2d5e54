"""The sequencer and the matcher as services on Kafka."""

import time
from collections import defaultdict
from contextlib import closing
from typing import Any, Final

from confluent_kafka import TopicPartition

from strikelog.live.clock import TICK_NS, Mode
from strikelog.live.group import Group, joined
from strikelog.live.matching import LiveMatcher
from strikelog.live.monitor import Monitor, log
from strikelog.live.stamping import Stamper
from strikelog_journal import DamagedError
from strikelog_journal.dialect import current_schema
from strikelog_journal.kafka import KafkaJournal, messages
from strikelog_journal.kafka.cluster import PATIENCE_S
from strikelog_journal.kafka.messages import PREFIX_BYTES
from strikelog_schemas import inputs

_WAIT_S: Final = 0.02
_REPORT_S: Final = 0.2


class _Sequencer:
    def __init__(self, journal: KafkaJournal, unit: int, mode: Mode) -> None:
        self._journal = journal
        self._unit = unit
        writer = journal.writer(unit, "inputs")
        self._transactor = writer.transactor
        self._stamper = Stamper(journal, unit, writer, mode)
        self._prefix = messages.prefix(current_schema("inputs"))
        self._topic = journal.cluster.topic("requests")
        # Asked only now that the last sequencer is fenced, so it agrees with the inputs.
        asker = journal.cluster.consumer("sequencer")
        with closing(asker):
            place = asker.committed([TopicPartition(self._topic, unit)], PATIENCE_S)[0]
        self._next = max(place.offset, 0)
        self._check_kept()

    def _check_kept(self) -> None:
        first = messages.end_offset(self._journal.cluster, self._topic, self._unit, first=True)
        if first > self._next:
            raise DamagedError(
                f"{self._topic}, partition {self._unit}: offsets {self._next} to {first - 1} were "
                "deleted from Kafka before they were sequenced. To go on without them, reset "
                f"the group strikelog.{self._journal.cluster.name}.sequencer to offset {first}"
            )

    def _unseen(self, fetched: list[Any]) -> list[Any]:
        """A rebalance can repeat messages. A gap is a client's commit marker, or a loss."""
        if fetched and fetched[-1].offset() + 1 - self._next > len(fetched):
            self._check_kept()
        taken = []
        for message in fetched:
            if (offset := message.offset()) >= self._next:
                self._next = offset + 1
                taken.append(message)
        return taken

    def step(self, group: Group["_Sequencer"], fetched: list[Any], monitor: Monitor) -> None:
        """Inputs, requests set aside and the place in the queue commit together."""
        started, stamper, unit = time.monotonic(), self._stamper, self._unit
        taken = self._unseen(fetched)
        values = [message.value() or b"" for message in taken]
        framed = [v[PREFIX_BYTES:] if v[:PREFIX_BYTES] == self._prefix else b"" for v in values]
        events, repeats, unreadable = stamper.take(framed)
        # The matcher's timers are not known here, so a quiet unit is ticked.
        events = events or stamper.tick(stamper.clock.last_ns + TICK_NS)
        if not taken and not events:
            return
        with self._transactor.transaction():
            stamper.write(events)
            for at, cause in unreadable:
                if values[at][:PREFIX_BYTES] != self._prefix:
                    cause = "it is not Avro's single-object encoding of this version's inputs"
                self._set_aside(taken[at], cause)
            if taken:
                place = TopicPartition(taken[-1].topic(), unit, taken[-1].offset() + 1)
                self._transactor.consumed([place], group.consumer.consumer_group_metadata())
        if taken:
            end = group.consumer.get_watermark_offsets(place, cached=True)[1]
            monitor.lag.labels("sequencer", unit).set(max(end - place.offset, 0))
        monitor.worked("sequencer", unit, len(events), started)
        monitor.dropped.labels(unit, "repeat").inc(repeats)
        monitor.dropped.labels(unit, "unreadable").inc(len(unreadable))
        stamper.keep_snapshot()

    def _set_aside(self, message: Any, cause: str) -> None:
        """The request stays whole in its own topic, so a large one is cut short here."""
        headers = {"cause": cause, "offset": str(message.offset())}
        topic = self._journal.cluster.topic("unreadable")
        self._transactor.send(topic, self._unit, [(message.value() or b"")[: 1 << 17]], headers)
        log("unreadable", "warning", service="sequencer", unit=self._unit, **headers)


def run_sequencer(location: str, mode: Mode, monitor: Monitor) -> None:
    journal = KafkaJournal(location)

    def start(unit: int) -> _Sequencer:
        return _Sequencer(journal, unit, mode)

    with joined(journal, "sequencer", "requests", monitor, start, reads=True) as group:
        while not monitor.stop.is_set():
            by_unit = defaultdict(list)
            for message in group.poll(_WAIT_S):
                by_unit[message.partition()].append(message)
            for unit, sequencer in group.workers.items():
                sequencer.step(group, by_unit[unit], monitor)
            monitor.beat("sequencer")


class _Matcher:
    def __init__(self, journal: KafkaJournal, unit: int) -> None:
        self._unit = unit
        self._matcher = LiveMatcher(journal, unit, journal.writer(unit, "outputs"))
        self._log = journal.log(unit, "inputs")
        self.cursor = self._log.cursor(self._matcher.seq)
        self._reported, self._reported_at = -1, 0.0

    def step(self, group: Group["_Matcher"], wait_s: float, monitor: Monitor) -> None:
        batches = self.cursor.poll(wait_s)
        started = time.monotonic()
        if batches:
            events = [event for batch in batches for event in inputs.decode(batch.data)]
            self._matcher.take(events)
            monitor.worked("matcher", self._unit, len(events), started)
        seq, since_s = self._matcher.seq, started - self._reported_at
        # Said again now and then, since a commit is lost if the group is changing.
        if since_s > (1 if seq == self._reported else _REPORT_S if batches else 0):
            self._reported, self._reported_at = seq, started
            place = TopicPartition(self._log.topic, self._unit, self.cursor.offset, str(seq))
            group.consumer.commit(offsets=[place], asynchronous=True)
            monitor.lag.labels("matcher", self._unit).set(self.cursor.behind())


def run_matcher(location: str, monitor: Monitor) -> None:
    """Its group's offsets only tell clients how far it has got. The outputs are the truth."""
    journal = KafkaJournal(location)

    def start(unit: int) -> _Matcher:
        return _Matcher(journal, unit)

    with joined(journal, "matcher", "inputs", monitor, start, lambda m: m.cursor.close()) as group:
        while not monitor.stop.is_set():
            group.poll(0 if group.workers else _WAIT_S)
            for matcher in group.workers.values():
                matcher.step(group, _WAIT_S if len(group.workers) == 1 else 0.001, monitor)
            monitor.beat("matcher")
