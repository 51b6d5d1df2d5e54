"""The loop of a service that follows each unit's outputs, on either back end."""

import time
from collections.abc import Callable
from contextlib import ExitStack
from typing import Final, Protocol

from strikelog import days
from strikelog.errors import DamageError
from strikelog.live.monitor import Monitor
from strikelog.live.standby import in_turn
from strikelog_journal import Journal
from strikelog_schemas import outputs
from strikelog_schemas.outputs import DayStarted, Output
from strikelog_schemas.wire import DecodeError

_PAUSE_S: Final = 0.05  # lets a batch gather, since each one costs a transaction
_BEHIND: Final = 2048


class Sink(Protocol):
    position: int  # of the output that it wants next

    def take(self, outputs: list[Output]) -> bool:
        """False if it has lost its place, and another must be made."""


class _Tail:
    def __init__(self, journal: Journal, unit: int, make: Callable[[int], Sink]) -> None:
        self._log = journal.log(unit, "outputs")
        self._unit = unit
        self._make = make
        self._sink = make(unit)
        self._cursor = self._log.cursor(self._sink.position)

    def step(self, service: str, monitor: Monitor) -> bool:
        """Whether there is so much to do that it should not pause."""
        started = time.monotonic()
        events: list[Output] = []
        for batch in self._cursor.poll():
            try:
                events += outputs.decode(batch.data)
            except DecodeError as error:
                raise DamageError(f"{self._log.place(batch.position)}: {error}") from None
        if events and self._sink.take(events):
            monitor.worked(service, self._unit, len(events), started)
        elif events:
            self._sink = self._make(self._unit)
            cursor = self._log.cursor(self._sink.position)
            self.close()
            self._cursor = cursor
        monitor.lag.labels(service, self._unit).set(self._cursor.behind())
        return len(events) >= _BEHIND

    def close(self) -> None:
        self._cursor.close()


def started_day(journal: Journal) -> str | None:
    first = next(days.read_outputs(journal, 0), [])
    return next((event.date for event in first if isinstance(event, DayStarted)), None)


def await_day(journal: Journal, service: str, monitor: Monitor) -> str | None:
    """The date, once the matcher has started the day. None if told to stop first."""
    while (day := started_day(journal)) is None and not monitor.stop.wait(4 * _PAUSE_S):
        monitor.beat(service)
    return day


def follow(
    journal: Journal, service: str, make: Callable[[int], Sink], monitor: Monitor, scope: str = ""
) -> None:
    """Until told to stop. On files one process of a service and scope has all of the units."""

    def start(unit: int) -> _Tail:
        return _Tail(journal, unit, make)

    def work(tails: dict[int, _Tail]) -> None:
        busy = [tail.step(service, monitor) for tail in tails.values()]
        monitor.beat(service)
        if not any(busy):
            monitor.stop.wait(_PAUSE_S)

    if days.is_kafka(journal.location):
        from strikelog.live.group import joined
        from strikelog_journal.kafka import KafkaJournal

        topics = KafkaJournal(journal.location)
        with joined(topics, service, "outputs", monitor, start, _Tail.close) as group:
            while not monitor.stop.is_set():
                group.poll(0)
                work(group.workers)
        return
    with in_turn(journal.location, service, monitor, scope) as mine, ExitStack() as stack:
        tails = {unit: start(unit) for unit in range(journal.units) if mine}
        for unit in tails:
            monitor.holding(service, unit, True)
            stack.callback(monitor.holding, service, unit, False)
        while not monitor.stop.is_set():
            work(tails)
