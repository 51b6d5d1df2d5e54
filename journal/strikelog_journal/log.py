"""The interface that every back end implements.

A record's position is its 0-based number in its log. A run is one writer's stretch of records:
runs are numbered, so that one that was interrupted can be recognized when it is repeated.
"""

import time
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager
from functools import cached_property
from itertools import takewhile
from typing import Final, Literal

from strikelog_journal.chain import EPOCH, Chain, day_digest
from strikelog_journal.dialect import Dialect
from strikelog_journal.errors import DamagedError, JournalError
from strikelog_schemas.wire import DecodeError

LogName = Literal["inputs", "outputs"]
LOGS: Final[tuple[LogName, LogName]] = ("inputs", "outputs")
MAX_UNITS: Final = 256
_POLL_S: Final = 0.005
_CURSOR_RECORDS: Final = 16 * EPOCH


def check_units(units: int) -> None:
    if not 1 <= units <= MAX_UNITS:
        raise JournalError(f"a journal has from 1 to {MAX_UNITS} units, not {units}")


class Batch:
    """`count` encoded records, back to back, the first of them at `position`."""

    def __init__(self, position: int, count: int, data: bytes) -> None:
        self.position = position
        self.count = count
        self.data = data


class Log(ABC):
    """One unit's inputs or outputs. Reading takes no lock, and sees what a writer has added."""

    name: LogName

    @property
    @abstractmethod
    def schema(self) -> str:
        """The Avro schema that the records were written with."""

    @property
    @abstractmethod
    def count(self) -> int:
        """How many records there are now."""

    @property
    @abstractmethod
    def last_time(self) -> int:
        """The time of the last record, or 0."""

    @property
    @abstractmethod
    def last_run(self) -> int:
        """The run that wrote the last record, or 0."""

    @abstractmethod
    def stored(self, epoch: int = 0) -> Iterator[Batch]:
        """The records from that epoch on, as written and checked against the chain.

        No batch spans two epochs.
        """

    @abstractmethod
    def digest_before(self, epoch: int) -> bytes:
        """The chain's digest at the start of an epoch that the log has reached."""

    @abstractmethod
    def position_of_seq(self, seq: int) -> int:
        """A position at or shortly before the first record with at least this number."""

    @abstractmethod
    def position_of_time(self, time_ns: int) -> int:
        """A position at or shortly before the first record of this time or later."""

    @abstractmethod
    def position_of_run(self, run: int) -> int:
        """The position of the first record of this run or a later one."""

    @abstractmethod
    def place(self, position: int) -> str:
        """Where a record is kept, for a message."""

    @abstractmethod
    def check_closed(self) -> None:
        """Raise DamagedError if a writer that has gone left a write unfinished."""

    @cached_property
    def dialect(self) -> Dialect:
        try:
            return Dialect(self.name, self.schema)
        except DecodeError as error:
            raise DamagedError(f"{self.place(0)}: {error}") from None

    def read(self, start: int = 0) -> Iterator[Batch]:
        """The records from exactly `start`, in the encoding of today's schema."""
        return self.upgraded(self.stored(start // EPOCH), start)

    def cursor(self, start: int = 0) -> "Cursor":
        """For following the log as it grows."""
        return Cursor(self, start)

    def upgraded(self, stored: Iterable[Batch], start: int) -> Iterator[Batch]:
        dialect = self.dialect
        for batch in stored:
            skip = max(start - batch.position, 0)
            if skip < batch.count:
                try:
                    data = dialect.upgrade(batch.data[dialect.offset(batch.data, skip) :])
                except DecodeError as error:
                    raise DamagedError(f"{self.place(batch.position)}: {error}") from None
                yield Batch(batch.position + skip, batch.count - skip, data)

    def chain_at(self, position: int) -> Chain:
        """The chain over the first `position` records. It reads one epoch at most."""
        if not 0 <= position <= self.count:
            raise JournalError(f"the {self.name} log has {self.count} records, not {position}")
        epoch = position // EPOCH
        chain = Chain(epoch * EPOCH, self.digest_before(epoch))
        batches = self.stored(epoch)
        while chain.position < position:
            batch = next(batches)
            count = min(batch.count, position - chain.position)
            whole = count == batch.count
            end = len(batch.data) if whole else self.dialect.offset(batch.data, count)
            chain.add(batch.data[:end], count)
        return chain

    def digest_at(self, position: int) -> str:
        return self.chain_at(position).digest.hex()

    def digest(self) -> str:
        return self.digest_at(self.count)


class Cursor:
    """Reads on from a position, as `Log.read` does, without ever reaching an end."""

    def __init__(self, log: Log, start: int) -> None:
        self.log = log
        self.position = start

    def poll(self, wait_s: float = 0) -> list[Batch]:
        """Some of the next records. If there are none yet, it waits up to that long for them."""
        batches = list(self.log.upgraded(self._stored(wait_s), self.position))
        self.position += sum([batch.count for batch in batches])
        return batches

    def _stored(self, wait_s: float) -> list[Batch]:
        deadline = time.monotonic() + wait_s
        while self.log.count <= self.position:
            if time.monotonic() >= deadline:
                return []
            time.sleep(_POLL_S)
        stop = self.position + _CURSOR_RECORDS
        return list(takewhile(lambda b: b.position < stop, self.log.stored(self.position // EPOCH)))

    def behind(self) -> int:
        """About how many records are waiting."""
        return max(self.log.count - self.position, 0)

    def close(self) -> None:
        """Give back whatever it holds."""


class LogWriter(ABC):
    """Adds to one log. After an error it is of no more use: open the journal again."""

    @abstractmethod
    def append(self, data: bytes, ends: Sequence[int], run: int = 1) -> None:
        """Add the records that end at these offsets. They are durable when this returns."""

    @abstractmethod
    def set_aside(self, position: int) -> None:
        """Take off the records from `position`, and perhaps some before, keeping a copy."""


class Journal(ABC):
    """One day: an inputs log and an outputs log for each unit."""

    location: str
    identity: str  # random, so no other journal has it
    units: int
    matcher_version: int

    @abstractmethod
    def log(self, unit: int, name: LogName) -> Log: ...

    @abstractmethod
    def writing(
        self, unit: int, matcher_version: int | None = None
    ) -> AbstractContextManager[dict[LogName, LogWriter]]:
        """Become the unit's only writer. Whatever its logs then hold is whole and durable."""

    @abstractmethod
    def save_snapshot(self, unit: int, kind: str, seq: int, data: bytes) -> None:
        """Keep a service's state after that input. Snapshots are a cache, and may be lost."""

    @abstractmethod
    def snapshots(self, unit: int, kind: str) -> Sequence[int]:
        """The sequence numbers that have one, lowest first."""

    @abstractmethod
    def load_snapshot(self, unit: int, kind: str, seq: int) -> bytes | None: ...

    def digest(self) -> str:
        return day_digest(self.log(u, name).digest() for u in range(self.units) for name in LOGS)
