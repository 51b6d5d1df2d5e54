"""One unit's live sequencer: drops resent requests, and numbers, times and journals the rest."""

from contextlib import suppress
from typing import Final, NamedTuple

from librt.strings import BytesWriter

from strikelog import days
from strikelog.live.admission import admit
from strikelog.live.clock import Clock, Mode
from strikelog.snapshots import store
from strikelog_journal import Journal, LogWriter
from strikelog_schemas.inputs import Day, Input, Tick
from strikelog_schemas.records import encode_with_ends
from strikelog_schemas.wire import DecodeError, Reader, write_long, write_string

_KIND: Final = "sequencer"


class Taken(NamedTuple):
    inputs: list[Input]
    repeats: int
    unreadable: list[tuple[int, str]]  # each one's place among the requests, and the cause


class Stamper:
    """Make it only once `writer` is the log's sole writer. After an error, make another."""

    def __init__(self, journal: Journal, unit: int, writer: LogWriter, mode: Mode) -> None:
        self._journal = journal
        self._unit = unit
        self._writer = writer
        log = journal.log(unit, "inputs")
        self._run = log.last_run + 1
        self.clock = Clock(mode, log.last_time)
        self._seq, self._numbers = self._last_snapshot()  # each client's highest number
        self._snapshot_due = self._seq + store.LEAST_INPUTS
        for batch in days.read_inputs(journal, unit, self._seq):
            self._seq += len(batch)
            for event in batch:
                self._is_new(event.ref)
        for first in next(days.read_inputs(journal, unit), [])[:1]:
            self.clock.start_day(first.date if isinstance(first, Day) else "")

    def _is_new(self, ref: str | None) -> bool:
        client, _, number = (ref or "").rpartition(":")
        if not number.isdecimal():
            return True
        if int(number) <= self._numbers.get(client, 0):
            return False
        self._numbers[client] = int(number)
        return True

    def take(self, requests: list[bytes]) -> Taken:
        """What it returns must be passed to `write`."""
        events: list[Input] = []
        unreadable = []
        for at, data in enumerate(requests):
            try:
                event = admit(data)
                if self._seq == 0:
                    if not isinstance(event, Day):
                        raise DecodeError("the journal has not started: send its `day` first")
                    self.clock.start_day(event.date)
            except DecodeError as error:
                unreadable.append((at, str(error)))
                continue
            if self._is_new(event.ref):
                events.append(self._stamped(event))
        return Taken(events, len(requests) - len(events) - len(unreadable), unreadable)

    def tick(self, due_ns: int) -> list[Input]:
        """A tick, if the clock is running and has reached that time."""
        now = self.clock.now()
        return [] if now is None or now < due_ns else [self._stamped(Tick(0))]

    def _stamped(self, event: Input) -> Input:
        self._seq += 1
        event.seq, event.time = self._seq, self.clock.stamp(event.time)
        return event

    def write(self, events: list[Input]) -> None:
        if events:
            self._writer.append(*encode_with_ends(events), self._run)

    def keep_snapshot(self) -> None:
        """Call it when all that was taken is durable."""
        if self._seq >= self._snapshot_due:
            self._snapshot_due = self._seq + max(store.LEAST_INPUTS, len(self._numbers))
            w = BytesWriter()
            write_string(w, self._journal.log(self._unit, "inputs").digest_at(self._seq))
            for client, number in self._numbers.items():
                write_string(w, client)
                write_long(w, number)
            store.save(self._journal, self._unit, _KIND, self._seq, w.getvalue())

    def _last_snapshot(self) -> tuple[int, dict[str, int]]:
        log = self._journal.log(self._unit, "inputs")
        for seq in reversed(self._journal.snapshots(self._unit, _KIND)):
            data = store.load(self._journal, self._unit, _KIND, seq)
            r = Reader(data or b"\0")
            with suppress(DecodeError):
                if data and seq <= log.count and r.string() == log.digest_at(seq):
                    numbers = {}
                    while not r.at_end():
                        client = r.string()
                        numbers[client] = int(r.long())
                    return seq, numbers
        return 0, {}
