"""The sequencer and the matcher as services on Kafka."""

import time
from collections import defaultdict
from contextlib import ExitStack, closing
from typing import Any, Final

from confluent_kafka import Consumer, TopicPartition

from strikelog.live.bookmark import Bookmark
from strikelog.live.clock import TICK_NS, Mode
from strikelog.live.group import Group, joined
from strikelog.live.matching import LiveMatcher
from strikelog.live.monitor import Monitor, log
from strikelog.live.stamping import Stamper
from strikelog.live.understudy import Understudy
from strikelog_journal.dialect import current_schema
from strikelog_journal.kafka import KafkaJournal, messages
from strikelog_journal.kafka.cluster import PATIENCE_S
from strikelog_journal.kafka.messages import PREFIX_BYTES
from strikelog_schemas import inputs

_WAIT_S: Final = 0.02
_REPORT_S: Final = 0.2


class _Sequencer:
    def __init__(self, journal: KafkaJournal, unit: int, mode: Mode, reader: Consumer) -> None:
        self._journal = journal
        self._unit = unit
        self._reader = reader
        self._writer = journal.writer(unit, "inputs")
        self._transactor = self._writer.transactor
        self._stamper = Stamper(journal, unit, self._writer, mode)
        self._prefix = messages.prefix(current_schema("inputs"))
        self._topic = journal.cluster.topic("requests")
        place = reader.committed([TopicPartition(self._topic, unit)], PATIENCE_S)[0]
        self._committed = place.offset
        self._bookmark = Bookmark(journal.cluster, unit, self._committed)
        reader.incremental_assign([TopicPartition(self._topic, unit, self._bookmark.offset)])

    def close(self) -> None:
        self._reader.incremental_unassign([TopicPartition(self._topic, self._unit)])

    def step(self, group: Group["_Sequencer"], fetched: list[Any], monitor: Monitor) -> None:
        """Inputs, requests set aside and the place in the queue commit together."""
        started, stamper, unit = time.monotonic(), self._stamper, self._unit
        taken = self._bookmark.advance(fetched)
        place = TopicPartition(self._topic, unit, self._bookmark.offset)
        has_moved = place.offset != max(self._committed, 0)
        values = [message.value() or b"" for message in taken]
        framed = [v[PREFIX_BYTES:] if v[:PREFIX_BYTES] == self._prefix else b"" for v in values]
        events, repeats, unreadable = stamper.take(framed)
        # The matcher's timers are not known here, so a quiet unit is ticked.
        events = events or stamper.tick(stamper.clock.last_ns + TICK_NS)
        if not (taken or events or has_moved):
            return
        self._writer.headers = self._bookmark.headers()
        with self._transactor.transaction():
            stamper.write(events)
            for at, cause in unreadable:
                if values[at][:PREFIX_BYTES] != self._prefix:
                    cause = "it is not Avro's single-object encoding of this version's inputs"
                self._set_aside(taken[at], cause)
            if has_moved:  # clients learn from the group's offset that a request is dealt with
                self._transactor.consumed([place], group.consumer.consumer_group_metadata())
        self._committed = place.offset
        if taken:
            end = self._reader.get_watermark_offsets(place, cached=True)[1]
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
    with journal.cluster.reporting("use"):
        reader = journal.cluster.consumer("sequencer", auto_offset_reset="earliest")

    def start(unit: int) -> _Sequencer:
        return _Sequencer(journal, unit, mode, reader)

    with (
        closing(reader),
        joined(journal, "sequencer", "requests", monitor, start, _Sequencer.close) as group,
    ):
        while not monitor.stop.is_set():
            group.poll(0)
            by_unit = defaultdict(list)
            for message in messages.take(reader, _WAIT_S):
                if message.error() is None or messages.is_end(message):
                    by_unit[message.partition()].append(message)
            for unit, sequencer in group.workers.items():
                sequencer.step(group, by_unit[unit], monitor)
            monitor.beat("sequencer")


class _Matcher:
    def __init__(self, journal: KafkaJournal, unit: int, understudy: Understudy | None) -> None:
        self._unit = unit
        self._log = journal.log(unit, "inputs")
        writer = journal.writer(unit, "outputs")
        if understudy is None:
            self._matcher = LiveMatcher(journal, unit, writer)
            self.cursor = self._log.cursor(self._matcher.seq)
        else:
            self._matcher = LiveMatcher(journal, unit, writer, understudy.restored)
            self._matcher.record(understudy.unconfirmed)
            self.cursor = understudy.inputs
            understudy.outputs.close()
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

    understudies: dict[int, Understudy] = {}

    def start(unit: int) -> _Matcher:
        matcher = _Matcher(journal, unit, understudies.get(unit))
        understudies.pop(unit, None)
        return matcher

    def dismiss() -> None:
        while understudies:
            unit, understudy = understudies.popitem()
            understudy.close()
            monitor.lag.labels("matcher", unit).set(0)

    with (
        ExitStack() as stack,
        joined(journal, "matcher", "inputs", monitor, start, lambda m: m.cursor.close()) as group,
    ):
        stack.callback(dismiss)
        is_busy = False
        while not monitor.stop.is_set():
            group.poll(0 if group.workers or is_busy else _WAIT_S)
            if group.workers:
                dismiss()  # they would slow the units that it has
            elif group.has_joined:
                is_busy = _stand_by(journal, understudies, monitor)
            for matcher in group.workers.values():
                matcher.step(group, _WAIT_S if len(group.workers) == 1 else 0.001, monitor)
            monitor.beat("matcher")


def _stand_by(journal: KafkaJournal, understudies: dict[int, Understudy], monitor: Monitor) -> bool:
    """One short turn, since it may be given units at any time. True if there may be more to do."""
    if (unit := len(understudies)) < journal.units:
        understudies[unit] = Understudy(journal, unit)
        return True
    is_busy = False
    for unit, understudy in understudies.items():
        is_busy |= understudy.step() > 0
        monitor.lag.labels("matcher", unit).set(understudy.inputs.behind())
    return is_busy
