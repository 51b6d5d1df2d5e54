"""Checks a day's files, sequence numbers and hash chain, without matching."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from strikelog import days
from strikelog.collector import rare_collections
from strikelog.errors import DamageError
from strikelog.progress import Progress
from strikelog_journal import LOGS, Journal, LogName
from strikelog_schemas.records import Event


class VerifyResult(NamedTuple):
    inputs: int
    outputs: int
    digest: str


def verify(location: str | Path, *, progress: Progress | None = None) -> VerifyResult:
    """Raises DamageError, which names the file and sequence number, at the first fault."""
    journal = days.open_day(location)
    logs = [(unit, name) for unit in range(journal.units) for name in LOGS]
    total = sum(journal.log(unit, name).count for unit, name in logs)
    counts = dict.fromkeys(LOGS, 0)
    with rare_collections():
        for unit, name in logs:
            for count in _check_log(journal, unit, name):
                counts[name] += count
                if progress is not None:
                    progress(sum(counts.values()), total)
    return VerifyResult(counts["inputs"], counts["outputs"], journal.digest())


def _check_log(journal: Journal, unit: int, name: LogName) -> Iterator[int]:
    log = journal.log(unit, name)
    batches: Iterator[Sequence[Event]]
    batches = (days.read_inputs if name == "inputs" else days.read_outputs)(journal, unit)
    position = seq = time = 0
    for batch in batches:
        for event in batch:
            if event.seq != seq + 1 if name == "inputs" else event.seq < max(seq, 1):
                raise DamageError(f"{log.place(position)}: seq {event.seq} follows seq {seq}")
            if name == "inputs" and event.time < time:
                raise DamageError(f"{log.place(position)}: time goes back at seq {event.seq}")
            position, seq, time = position + 1, event.seq, event.time
        yield len(batch)
    log.check_closed()
    asked = journal.log(unit, "inputs")
    if seq > (count := asked.count):
        raise DamageError(
            f"{asked.place(count)}: the inputs end at seq {count}, but outputs go on to seq {seq}"
        )
