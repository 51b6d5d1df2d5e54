"""Sends requests to a live exchange, and follows what comes of them."""

import os
from collections import defaultdict, deque
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple, Protocol

from strikelog import days
from strikelog.errors import InputError
from strikelog.live import earlier
from strikelog.live.admission import REF
from strikelog.live.spool import SpoolQueue
from strikelog.sequencer.routing import Router
from strikelog_journal import Journal
from strikelog_schemas import inputs, outputs
from strikelog_schemas.inputs import Input
from strikelog_schemas.outputs import Output


class Queue(Protocol):
    def post(self, unit: int, requests: list[bytes]) -> None:
        """In order. It does not wait for the sequencer."""

    def is_settled(self) -> bool:
        """Whether all that was posted has been sequenced and matched, or dropped."""

    def waiting(self, unit: int) -> Iterator[bytes]:
        """Every sender's requests that may not be in the journal yet."""

    def close(self) -> None: ...


def open_queue(location: str, units: int) -> Queue:
    if not days.is_kafka(location):
        return SpoolQueue(location, units)
    from strikelog.live.kafka_queue import KafkaQueue

    return KafkaQueue(location)


class Answer(NamedTuple):
    number: int  # the request's
    unit: int
    output: Output


class _Follower:
    """One unit's logs, read in step so that each output's request is known."""

    def __init__(self, location: str, unit: int, from_start: bool) -> None:
        journal = days.open_day(location)
        self.logs = journal.log(unit, "inputs"), journal.log(unit, "outputs")
        self.outputs = self.logs[1].cursor(0 if from_start else self.logs[1].count)
        self.inputs = self.logs[0].cursor(self.logs[0].count)
        self.own: deque[tuple[int, int]] = deque()  # seq and number
        self.held: deque[Output] = deque()

    def is_behind(self) -> bool:
        return (
            self.inputs.position < self.logs[0].count or self.outputs.position < self.logs[1].count
        )


def _units_by_number(journal: Journal, queue: Queue, name: str) -> dict[int, int]:
    """For each of that client's requests in the queue or the journal, a unit that has it."""
    prefix = f"{name}:"
    queues = [earlier.queued(unit, queue.waiting(unit), prefix) for unit in range(journal.units)]
    return {sent.number: sent.unit for sent in chain(*queues, earlier.journalled(journal, prefix))}


class Client:
    """Requests are numbered from 1. Sent again under the same name, they are dropped."""

    def __init__(self, location: str, name: str | None = None) -> None:
        self.name = name or os.urandom(6).hex()
        if REF.fullmatch(f"{self.name}:1") is None:
            raise InputError("a client's name is up to 64 letters, digits and `_.@/-`")
        journal = days.open_day(location)
        units = journal.units
        self._router = Router(units) if units > 1 else None
        self._followers = [_Follower(location, unit, units > 1) for unit in range(units)]
        with days.translating():
            self._queue = open_queue(location, units)
            # Routes depend on which orders are live, and only the unit that has a request drops it.
            is_resending = name and units > 1
            self._earlier = (
                _units_by_number(journal, self._queue, self.name) if is_resending else {}
            )
        self.sent = 0
        self.acknowledged: set[int] = set()  # the numbers seen in the journal
        while units > 1 and any(follower.is_behind() for follower in self._followers):
            self.poll(0.01)

    def send(self, events: list[Input]) -> None:
        by_unit = defaultdict(list)
        try:
            for event in events:
                units = [0] if self._router is None else self._router.route_ahead(event)
                self.sent += 1
                if len(units) == 1:
                    units = [self._earlier.pop(self.sent, units[0])]
                event.seq, event.ref = 0, f"{self.name}:{self.sent}"
                for unit in units:
                    by_unit[unit].append(event.to_bytes())
        finally:
            with days.translating():
                for unit, requests in by_unit.items():
                    self._queue.post(unit, requests)

    def poll(self, wait_s: float) -> list[Answer]:
        """The outputs of this client's requests that have come since the last call."""
        answers = []
        for unit, follower in enumerate(self._followers):
            for batch in follower.outputs.poll(wait_s / len(self._followers)):
                events = outputs.decode(batch.data)
                follower.held.extend(events)
                if self._router is not None:
                    self._router.observe(unit, events)
            self._read_inputs(follower, min(wait_s, 0.005) if follower.held else 0)
            own, held = follower.own, follower.held
            while held and held[0].seq <= follower.inputs.position:
                output = held.popleft()
                while own and own[0][0] < output.seq:
                    own.popleft()
                if own and own[0][0] == output.seq:
                    answers.append(Answer(own[0][1], unit, output))
        return answers

    def _read_inputs(self, follower: _Follower, wait_s: float) -> None:
        behind = follower.held and follower.held[-1].seq > follower.inputs.position
        for batch in follower.inputs.poll(wait_s if behind else 0):
            for event in inputs.decode(batch.data):
                client, _, number = (event.ref or "").rpartition(":")
                if client == self.name:
                    follower.own.append((event.seq, int(number)))
                    self.acknowledged.add(int(number))

    def is_done(self) -> bool:
        """Whether every request has been dealt with, and `poll` has returned all its answers."""
        with days.translating():
            if not self._queue.is_settled():
                return False
        return not any(follower.held or follower.is_behind() for follower in self._followers)

    def close(self) -> None:
        self._queue.close()
        for follower in self._followers:
            follower.inputs.close()
            follower.outputs.close()
