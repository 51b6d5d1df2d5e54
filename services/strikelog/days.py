"""The services' way into a journal: typed events, and errors in the user's terms."""

import heapq
import os
from bisect import bisect_right
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from hashlib import sha256
from pathlib import Path
from types import MethodType
from typing import Any, Final, TypeVar, cast

from strikelog.errors import DamageError, InputError
from strikelog_journal import (
    Cursor,
    DamagedError,
    Journal,
    JournalError,
    Log,
    LogName,
    NoJournalError,
    files,
)
from strikelog_schemas import inputs, outputs
from strikelog_schemas.records import Event
from strikelog_schemas.wire import DecodeError

E = TypeVar("E", bound=Event)

NEVER: Final = 2**63 - 1  # later than any time or sequence number

# Inputs for every unit, whatever they name. Others are so only if they name nothing in _SCOPES.
_REFERENCE: Final = (inputs.Day, inputs.Member, inputs.Venue)
_SCOPES: Final = ("series", "symbol", "class_", "root", "legs", "id", "trade_id")


def is_kafka(location: str | Path) -> bool:
    return str(location).startswith("kafka:")


def _folder(location: str | Path) -> Path:
    if "://" in str(location):
        raise InputError("a journal is a folder, or kafka://HOST:PORT/NAME")
    if not str(location) or "\0" in str(location):
        raise InputError(f"{str(location)!r} cannot name a journal's folder")
    return Path(location)


@contextmanager
def translating() -> Iterator[None]:
    try:
        yield
    except DamagedError as error:
        raise DamageError(str(error)) from error
    except JournalError as error:
        raise InputError(str(error)) from error


class _Translated:
    """Stands in for a journal of any back end, and for what it hands out, to translate errors."""

    def __init__(self, inner: Any) -> None:
        self._inner = inner

    def __getattr__(self, name: str) -> Any:
        return _call(getattr, self._inner, name)

    def __iter__(self) -> "_Translated":
        return self

    def __next__(self) -> Any:
        with translating():
            return next(self._inner)

    def __enter__(self) -> dict[LogName, "_Translated"]:
        return {name: _Translated(writer) for name, writer in _call(self._inner.__enter__).items()}

    def __exit__(self, *details: object) -> Any:
        return _call(self._inner.__exit__, *details)


def _call(function: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
    with translating():
        result = function(*arguments, **keywords)
    if isinstance(result, MethodType):
        return partial(_call, result)
    if isinstance(result, Journal | Log | Cursor | Iterator | AbstractContextManager):
        return _Translated(result)
    return result


def open_day(location: str | Path, *, segment_bytes: int = files.SEGMENT_BYTES) -> Journal:
    """The journal. It, its logs and its writers raise InputError and DamageError."""
    if is_kafka(location):
        from strikelog_journal.kafka import KafkaJournal

        return cast(Journal, _call(KafkaJournal, str(location)))
    return cast(Journal, _call(files.FileJournal, _folder(location), segment_bytes=segment_bytes))


def find_day(location: str | Path, *, segment_bytes: int = files.SEGMENT_BYTES) -> Journal | None:
    """The same, or None if no journal has been started there."""
    try:
        return open_day(location, segment_bytes=segment_bytes)
    except InputError as error:
        if isinstance(error.__cause__, NoJournalError):
            return None
        raise


def create_day(
    location: str | Path,
    units: int,
    matcher_version: int,
    schemas: Mapping[LogName, str] | None = None,
) -> None:
    if is_kafka(location):
        from strikelog_journal import kafka

        _call(kafka.create, str(location), units, matcher_version, schemas)
    else:
        _call(files.create, _folder(location), units, matcher_version, schemas)


def cache_folder(journal: Journal) -> Path:
    """A folder in the user's cache, for a journal that has none of its own to write in."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    folder = cache / "strikelog" / "views" / sha256(journal.identity.encode()).hexdigest()[:32]
    try:
        folder.mkdir(0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make {folder} ({error.strerror}): set XDG_CACHE_HOME") from None
    return folder


def read_events(log: Log, decode: Callable[[bytes], list[E]], start: int = 0) -> Iterator[list[E]]:
    for batch in log.read(start):
        try:
            events = decode(batch.data)
            if len(events) != batch.count:
                raise DecodeError(f"a block holds {len(events)} records, not {batch.count}")
        except DecodeError as error:
            raise DamageError(f"{log.place(batch.position)}: {error}") from None
        yield events


def read_inputs(journal: Journal, unit: int, start: int = 0) -> Iterator[list[inputs.Input]]:
    return read_events(journal.log(unit, "inputs"), inputs.decode, start)


def read_outputs(journal: Journal, unit: int, start: int = 0) -> Iterator[list[outputs.Output]]:
    return read_events(journal.log(unit, "outputs"), outputs.decode, start)


def check_sequence(journal: Journal, unit: int, seq: int, events: list[inputs.Input]) -> None:
    """These must be the inputs that follow `seq`."""
    if events[0].seq != seq + 1 or events[-1].seq != seq + len(events):
        place = journal.log(unit, "inputs").place(seq)
        raise DamageError(f"{place}: the inputs after seq {seq} are out of sequence")


def seq_at(journal: Journal, unit: int, time: int) -> int:
    """The last input at or before that time, or 0."""
    seq = journal.log(unit, "inputs").position_of_time(min(time + 1, NEVER))
    for batch in read_inputs(journal, unit, seq):
        count = bisect_right(batch, time, key=lambda event: event.time)
        seq += count
        if count < len(batch):
            break
    return seq


def day_of(journal: Journal) -> outputs.DayStarted:
    for batch in read_outputs(journal, 0):
        for event in batch:
            if isinstance(event, outputs.DayStarted):
                return event
    raise InputError(f"the journal in {journal.location} has not started its day: run it again")


def is_venue_wide(event: Event) -> bool:
    """Whether the sequencer copies this input to every unit."""
    if not isinstance(event, inputs.Input):
        return False
    if isinstance(event, _REFERENCE):
        return True
    return event.unit is None and all(getattr(event, name, None) is None for name in _SCOPES)


def merged(
    journal: Journal, log: LogName, *, first_seq: int | None = None, since: int | None = None
) -> Iterator[tuple[int, Event]]:
    """Every unit's events in time order, with their units. A venue-wide input appears once."""
    streams = [_unit_events(journal, u, log, first_seq, since) for u in range(journal.units)]
    if len(streams) == 1:
        return ((0, event) for event in streams[0])
    keyed = [_keyed(unit, stream) for unit, stream in enumerate(streams)]
    return ((unit, event) for _, unit, event in heapq.merge(*keyed))


def _unit_events(
    journal: Journal, unit: int, name: LogName, first_seq: int | None, since: int | None
) -> Iterator[Event]:
    log = journal.log(unit, name)
    start = 0 if first_seq is None else log.position_of_seq(first_seq)
    if since is not None:
        start = max(start, log.position_of_time(since))
    for batch in (read_inputs if name == "inputs" else read_outputs)(journal, unit, start):
        for event in batch:
            if event.seq >= (first_seq or 0) and (since is None or event.time >= since):
                yield event


def _keyed(unit: int, events: Iterator[Event]) -> Iterator[tuple[tuple[int, int], int, Event]]:
    """Among inputs of one time, a venue-wide one stays after and before the same ones."""
    stretch = 0
    for event in events:
        if is_venue_wide(event):
            if unit == 0:
                yield (event.time, stretch + 1), unit, event
            stretch += 2
        else:
            yield (event.time, stretch), unit, event
