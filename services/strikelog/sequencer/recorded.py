"""Compares events with what a log has recorded, as bytes, without decoding the log."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from strikelog import days
from strikelog.matcher import VERSION
from strikelog_journal import Batch, Journal, LogName
from strikelog_journal.chain import EPOCH
from strikelog_schemas.records import Event, encode
from strikelog_schemas.wire import DecodeError


class Difference(NamedTuple):
    """The first output that the matcher does not give as recorded. None stands for no event."""

    unit: int
    seq: int
    recorded: str | None
    replayed: str | None
    note: str = ""

    def __str__(self) -> str:
        lines = [
            f"unit {self.unit}, seq {self.seq}: the outputs differ",
            f"  recorded: {self.recorded or 'nothing'}",
            f"  replayed: {self.replayed or 'nothing'}",
        ]
        return "\n".join([*lines, self.note] if self.note else lines)


def describe(event: Event) -> str:
    from strikelog.intake.writing import format_event

    return format_event(event)


class Recorded:
    """A cursor over the records that a log held when the cursor was made."""

    def __init__(self, journal: Journal, unit: int, name: LogName, start: int = 0) -> None:
        self._journal = journal
        self._unit = unit
        self._name = name
        log = journal.log(unit, name)
        self._dialect = log.dialect
        self._batches: Iterator[Batch] = log.stored(start // EPOCH)
        self._unread = b""
        self.count = log.count
        self.position = start
        skip = start % EPOCH
        while skip:
            batch = next(self._batches)
            taken = min(skip, batch.count)
            self._unread = batch.data[self._dialect.offset(batch.data, taken) :]
            skip -= taken

    @property
    def left(self) -> int:
        return self.count - self.position

    def match(self, events: Sequence[Event]) -> list[Event] | None:
        """Pass over these events. Returns those beyond the log's end, or None if one differs.

        After None, only `difference` and `next_event` are of use.
        """
        known = self._known(events)
        shared = min(len(known), self.left)
        if shared == 0:
            return known
        data = self._stored_form(known if shared == len(known) else known[:shared])
        if data is None or not self._take(data):
            return None
        self.position += shared
        return known[shared:]

    def _known(self, events: Sequence[Event]) -> list[Event]:
        return list(events) if self._dialect.is_current else self._dialect.known(events)

    def _stored_form(self, events: list[Event]) -> bytes | None:
        try:
            return self._dialect.downgrade(encode(events))
        except DecodeError:
            return None

    def _take(self, data: bytes) -> bool:
        unread = self._unread
        while len(unread) < len(data):
            batch = next(self._batches, None)
            if batch is None:
                return False
            unread += batch.data
        self._unread = unread[len(data) :]
        return unread.startswith(data)

    def _events(self) -> Iterator[Event]:
        if self._name == "inputs":
            for asked in days.read_inputs(self._journal, self._unit, self.position):
                yield from asked
        else:
            for answered in days.read_outputs(self._journal, self._unit, self.position):
                yield from answered

    def next_event(self) -> Event:
        return next(self._events())

    def first_unlike(self, events: Sequence[Event]) -> tuple[Event, Event]:
        """The first pair, recorded and given, that made `match` fail."""
        pairs = list(zip(self._known(events), self._events(), strict=False))
        for given, recorded in pairs:
            if self._stored_form([given]) != self._stored_form([recorded]):
                return recorded, given
        return pairs[0][1], pairs[0][0]  # the same values, but not in the codec's own encoding

    def difference(self, events: Sequence[Event]) -> Difference:
        recorded, given = self.first_unlike(events)
        version = self._journal.matcher_version
        note = f"Matcher version {version} began this day, and this is version {VERSION}."
        seq = min(recorded.seq, given.seq)
        return Difference(
            self._unit,
            seq,
            describe(recorded) if recorded.seq == seq else None,
            describe(given) if given.seq == seq else None,
            "" if version == VERSION else note,
        )

    def surplus(self) -> Difference:
        """For a log that goes on after the last event that there is to compare."""
        event = self.next_event()
        note = "The recorded outputs go on after those of the last recorded input."
        return Difference(self._unit, event.seq, describe(event), None, note)
