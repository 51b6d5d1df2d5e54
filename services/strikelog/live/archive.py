"""Copies a day's logs between journals of any back end, byte for byte."""

import time
from collections.abc import Iterator
from typing import Final

from strikelog import days, snapshots
from strikelog.errors import DamageError, InputError
from strikelog.live.addresses import require_broker
from strikelog.matcher import VERSION
from strikelog.progress import Progress, counting
from strikelog_journal import LOGS, Journal, Log, LogName, LogWriter
from strikelog_journal.chain import EPOCH
from strikelog_schemas.wire import DecodeError

_COMMIT_BYTES: Final = 2 << 20
_PATIENCE_S: Final = 10.0  # a matcher that owes outputs and is silent for this long is down
_POLL_S: Final = 0.02


def archive(source_at: str, target_at: str, progress: Progress | None = None) -> str:
    """Adds what the target lacks, and returns its digest."""
    require_broker(source_at)
    require_broker(target_at)
    source = days.open_day(source_at)
    if days.find_day(target_at) is None:
        schemas = {name: source.log(0, name).schema for name in LOGS}
        days.create_day(target_at, source.units, source.matcher_version, schemas)
    target = days.open_day(target_at)
    _require_same_shape(source, target)
    # Checked before any writer is taken, since on Kafka that would fence the target's own.
    held = [_held(source, target, unit) for unit in range(source.units)]
    cuts = [_cut(source, unit) for unit in range(source.units)]
    total = sum(sum(cut.values()) for cut in cuts)
    advance = counting(progress, total, sum(sum(counts.values()) for counts in held))
    for unit, cut in enumerate(cuts):
        if held[unit] == cut:
            continue
        with target.writing(unit, source.matcher_version) as writers:
            for name, start in _held(source, target, unit).items():
                for count in _copy(source.log(unit, name), writers[name], start, cut[name]):
                    advance(count)
            _held(source, target, unit)
    return target.digest()


def _require_same_shape(source: Journal, target: Journal) -> None:
    if target.identity == source.identity:
        raise InputError(f"{target.location} is the source itself, or a plain copy of its files")
    if target.units != source.units:
        raise InputError(
            f"{target.location} holds another day, of {target.units} unit(s), not {source.units}"
        )
    if any(target.log(0, name).schema != source.log(0, name).schema for name in LOGS):
        raise InputError(f"{target.location} holds another day, with other schemas")


def _held(source: Journal, target: Journal, unit: int) -> dict[LogName, int]:
    """How many records the target has, which must be the source's first."""
    counts = {}
    for name in LOGS:
        theirs, ours = target.log(unit, name), source.log(unit, name)
        count = counts[name] = theirs.count
        shared = min(count, ours.count)
        if theirs.digest_at(shared) != ours.digest_at(shared):
            raise InputError(f"{target.location} holds another day: its {name} differ")
        if count > shared:
            raise InputError(f"{target.location} holds more {name} than {source.location}")
    return counts


def _cut(source: Journal, unit: int) -> dict[LogName, int]:
    """The inputs there are now, and exactly their outputs, which a live matcher may yet write."""
    asked, answered = source.log(unit, "inputs"), source.log(unit, "outputs")
    last = asked.count
    position, seq = answered.position_of_seq(last), 0
    quiet_from = time.monotonic()
    due: int | None = None
    while True:
        for batch in days.read_outputs(source, unit, position):
            own = [event for event in batch if event.seq <= last]
            position, seq, quiet_from = position + len(own), batch[-1].seq, time.monotonic()
            if seq > last:
                if seq > asked.count:
                    raise DamageError(f"{asked.place(last)}: outputs go on beyond the inputs")
                return {"inputs": last, "outputs": position}
        quiet_s = time.monotonic() - quiet_from
        if quiet_s > _POLL_S:
            if due is None and seq < last:
                due, quiet_from = _outputs_due(source, unit, last), time.monotonic()
            elif position >= (due or 0) or quiet_s > _PATIENCE_S:
                return {"inputs": last, "outputs": position}
        time.sleep(_POLL_S)


def _outputs_due(source: Journal, unit: int, last: int) -> int:
    """Only matching tells inputs that have no outputs from those still waiting for theirs."""
    if source.matcher_version != VERSION or not source.log(unit, "inputs").dialect.is_current:
        return 0
    matcher, seq, count = snapshots.nearest(source, unit, last)
    for batch in days.read_inputs(source, unit, seq):
        count += len(matcher.apply_all(batch[: last - seq]))
        seq += len(batch)
        if seq >= last:
            break
    return count


def _copy(log: Log, writer: LogWriter, start: int, stop: int) -> Iterator[int]:
    """Yields the size of each commit. Each record keeps its run, so `run` can still resume."""
    for run in range(1, log.last_run + 1):
        end = min(log.position_of_run(run + 1), stop)
        data = bytearray()
        ends: list[int] = []
        for batch in log.stored(start // EPOCH) if start < end else ():
            try:
                bounds = [0, *log.dialect.ends(batch.data)]
            except DecodeError as error:
                raise DamageError(f"{log.place(batch.position)}: {error}") from None
            bounds = bounds[start - batch.position : end - batch.position + 1]
            if len(bounds) > 1:
                ends += [len(data) + bound - bounds[0] for bound in bounds[1:]]
                data += batch.data[bounds[0] : bounds[-1]]
                start += len(bounds) - 1
            if start == end or len(data) >= _COMMIT_BYTES:
                writer.append(bytes(data), ends, run)
                yield len(ends)
                data, ends = bytearray(), []
            if start == end:
                break
    if start < stop:
        raise DamageError(f"{log.place(start)}: the log ends before its last checkpoint")
