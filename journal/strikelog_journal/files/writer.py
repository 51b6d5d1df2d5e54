"""Appending to one log, and recovering its tail after a crash."""

import os
from bisect import bisect_right
from collections.abc import Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path

from strikelog_journal.chain import Mark
from strikelog_journal.errors import JournalError
from strikelog_journal.files import container, disk
from strikelog_journal.files.container import MAX_RECORD_BYTES
from strikelog_journal.files.reader import FileLog
from strikelog_journal.files.segment import reporting
from strikelog_journal.log import LogWriter
from strikelog_schemas.wire import Reader


class FileWriter(LogWriter):
    """The caller holds the unit's lock."""

    def __init__(self, log: FileLog, segment_bytes: int, matcher_version: int) -> None:
        self._log = log
        self._segment_bytes = segment_bytes
        self._matcher_version = matcher_version
        self._recover()

    def _recover(self) -> None:
        self._log.forget()
        self._number, self._segment = self._log.tail()
        segment = self._segment
        self._mark, self._offset = segment.end, segment.end_offset
        list(segment.read(segment.blocks[-1:]))  # never build on a damaged block
        self._chain = self._log.chain_at(self._mark.position)
        with reporting("write", segment.path):
            if segment.torn:
                _cut(segment.path, self._offset)
            # The last writer may have died between a write and its fsync, or before taking back
            # a failed one. If this segment is empty, that write was the seal of the one before.
            if self._number > 1 and not segment.blocks:
                sealed = self._log.segment(self._number - 1)
                sealed.scan()
                disk.write_again(sealed.path, sealed.blocks[-1].offset)
            disk.write_again(segment.path, segment.header_bytes)
            # Made, but never begun. Until now a seal that was taken back could have returned.
            self._log.path(self._number + 1).unlink(missing_ok=True)
            disk.sync(segment.path.parent)
        self._log.forget()
        self.usable = True

    def append(self, data: bytes, ends: Sequence[int], run: int = 1) -> None:
        if not self.usable:
            raise JournalError(f"cannot write {self._segment.path}: open the journal again")
        self.usable = False
        blocks = bytearray()
        first = start = 0
        while first < len(ends):
            size = self._offset + len(blocks) - self._segment.header_bytes
            if size >= self._segment_bytes:
                self._write(bytes(blocks))
                blocks.clear()
                self._roll()
            stop = min(first + self._chain.room, bisect_right(ends, start + MAX_RECORD_BYTES))
            if stop == first:
                raise JournalError(f"a record is longer than {MAX_RECORD_BYTES} bytes")
            last = ends[stop - 2] if stop > 1 else 0
            records = data[start : ends[stop - 1]]
            self._chain.add(records, stop - first)
            envelope = Reader(data[last : last + 20])
            seq, time = envelope.long(), envelope.long()
            self._mark = Mark(self._chain.position, seq, time, run, self._chain.digest)
            blocks += self._block(records, stop - first)
            first, start = stop, ends[stop - 1]
        self._write(bytes(blocks))
        self.usable = True

    def _block(self, records: bytes, number: int) -> bytes:
        segment = self._segment
        return container.encode_block(records, number, self._mark, segment.lead, segment.sync)

    def _write(self, data: bytes) -> None:
        if not data:
            return
        path = self._segment.path
        with reporting("write", path), disk.opened(path, os.O_WRONLY) as fd:
            try:
                disk.write_at(fd, data, self._offset)
            except OSError:
                # After a failed fsync the bytes may be readable and yet never reach the disk.
                with suppress(OSError):
                    os.ftruncate(fd, self._offset)
                raise
        self._offset += len(data)

    def _roll(self) -> None:
        """Make the next segment and only then seal this one: a seal proves that another follows."""
        number = self._number + 1
        metadata = self._segment.metadata | {
            "strikelog.segment": str(number),
            "strikelog.start": self._mark.pack().hex(),
            "strikelog.matcher": str(self._matcher_version),
        }
        disk.publish(self._log.path(number), container.encode_header(metadata))
        self._write(self._block(b"", 0))
        self._number, self._segment = number, self._log.segment(number)
        self._offset = self._segment.header_bytes

    def set_aside(self, position: int) -> None:
        self.usable = False
        # From the end backwards, so that a crash at any step leaves a whole log.
        while self._mark.position > position:
            segment = self._log.tail()[1]
            if not segment.blocks:
                segment = self._log.segment(self._number - 1)
                segment.scan()
            cut = next(block for block in segment.blocks if block.after.position > position)
            with reporting("write", segment.path):
                _cut(segment.path, cut.offset)
            self._recover()
        self.usable = True


def _cut(path: Path, offset: int) -> None:
    """Shorten a segment, once the bytes that go are safe in a file beside it."""
    import logging

    names = (path.with_name(f"{path.name}.torn-{number}") for number in count(1))
    aside = next(name for name in names if not name.exists())
    with path.open("r+b") as file:
        file.seek(offset)
        disk.publish(aside, file.read())
        file.truncate(offset)
        os.fsync(file.fileno())
    logging.getLogger("strikelog").warning("%s: an unfinished tail was moved to %s", path, aside)
