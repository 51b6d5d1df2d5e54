"""Creating and opening a day's folder."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Final

from strikelog_journal.chain import Mark
from strikelog_journal.dialect import current_schema
from strikelog_journal.errors import JournalError, NoJournalError
from strikelog_journal.files import container, disk
from strikelog_journal.files.reader import FileLog, segment_path
from strikelog_journal.files.segment import Segment, damaged, reporting
from strikelog_journal.files.writer import FileWriter
from strikelog_journal.log import LOGS, MAX_UNITS, Journal, LogName, LogWriter, check_units

SEGMENT_BYTES: Final = 16 << 20


def _started(folder: Path) -> bool:
    """Unit 0's first inputs segment is made last. Without it, any record shows that it was lost."""
    if segment_path(folder, 0, "inputs", 1).exists():
        return True
    paths = folder.glob("unit-*/*puts-*.avro")
    return any(path.stat().st_size > Segment(path).header_bytes for path in paths)


class FileJournal(Journal):
    def __init__(self, folder: Path, *, segment_bytes: int = SEGMENT_BYTES) -> None:
        with reporting("read", folder):
            if folder.exists() and not folder.is_dir():
                raise JournalError(f"{folder} is a file, and a journal is a folder")
            if not _started(folder):
                raise NoJournalError(f"there is no journal in {folder}")
        self.location = str(folder)
        self._folder = folder
        self._segment_bytes = max(segment_bytes, 1)
        self._day = Segment(segment_path(folder, 0, "inputs", 1), Mark())
        self._logs: dict[tuple[int, LogName], FileLog] = {}
        try:
            self.units = int(self._day.metadata["strikelog.units"])
            self.matcher_version = int(self._day.metadata["strikelog.matcher"])
            self.identity = self._day.metadata["strikelog.journal"]
            if not 1 <= self.units <= MAX_UNITS:
                raise ValueError("it describes no possible journal")
        except (KeyError, ValueError) as error:
            raise damaged(self._day.path, Mark(), f"the header is damaged: {error}") from None

    def log(self, unit: int, name: LogName) -> FileLog:
        if not 0 <= unit < self.units:
            raise JournalError(f"{self._folder} has no unit {unit}: the last is {self.units - 1}")
        if (unit, name) not in self._logs:
            self._logs[unit, name] = FileLog(self._folder, unit, name, self._day)
        return self._logs[unit, name]

    @contextmanager
    def writing(
        self, unit: int, matcher_version: int | None = None
    ) -> Iterator[dict[LogName, LogWriter]]:
        version = self.matcher_version if matcher_version is None else matcher_version
        with disk.locked(self.log(unit, "inputs").segment(1).path.parent):
            writers = [FileWriter(self.log(unit, n), self._segment_bytes, version) for n in LOGS]
            try:
                yield dict(zip(LOGS, writers, strict=True))
            finally:
                for writer in writers:
                    writer.usable = False

    def _snapshot(self, unit: int, kind: str, seq: int | str) -> Path:
        return self._folder / "snapshots" / f"{kind}-{unit}-{seq}.snapshot"

    def save_snapshot(self, unit: int, kind: str, seq: int, data: bytes) -> None:
        path = self._snapshot(unit, kind, seq)
        with reporting("write", path):
            path.parent.mkdir(exist_ok=True)
            disk.publish(path, data)

    def snapshots(self, unit: int, kind: str) -> Sequence[int]:
        pattern = self._snapshot(unit, kind, "*")
        numbers = [path.stem.rpartition("-")[2] for path in pattern.parent.glob(pattern.name)]
        return sorted([int(number) for number in numbers if number.isdecimal()])

    def load_snapshot(self, unit: int, kind: str, seq: int) -> bytes | None:
        try:
            return self._snapshot(unit, kind, seq).read_bytes()
        except OSError:
            return None


def create(
    folder: Path, units: int, matcher_version: int, schemas: Mapping[LogName, str] | None = None
) -> None:
    """Start an empty journal, by default with today's schemas."""
    check_units(units)
    day = {
        "avro.codec": "deflate",
        "strikelog.format": str(container.FORMAT),
        "strikelog.matcher": str(matcher_version),
        "strikelog.journal": os.urandom(16).hex(),
        "strikelog.units": str(units),
        "strikelog.segment": "1",
        "strikelog.start": Mark().pack().hex(),
    }
    with reporting("create", folder):
        folder.mkdir(parents=True, exist_ok=True)
        with disk.locked(folder):
            if _started(folder):
                raise JournalError(f"there is already a journal in {folder}")
            for unit in range(units):
                segment_path(folder, unit, "inputs", 1).parent.mkdir(exist_ok=True)
            disk.sync(folder)
            disk.sync(folder.resolve().parent)
            for name in reversed(LOGS):
                events = schemas[name] if schemas else current_schema(name)
                schema, lead = container.with_checkpoint(events)
                log = {"strikelog.log": name, "strikelog.checkpoint": lead.hex()}
                for unit in reversed(range(units)):
                    metadata = day | log | {"strikelog.unit": str(unit), "avro.schema": schema}
                    header = container.encode_header(metadata)
                    disk.publish(segment_path(folder, unit, name, 1), header)
