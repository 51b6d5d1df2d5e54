"""One log, read across its segments.

The index is the segments' headers and the blocks' checkpoints, read as needed: a search bisects
the headers and then scans one segment. There is no index file to go stale.
"""

import os
import re
from bisect import bisect_left
from collections.abc import Callable, Iterator
from pathlib import Path

from strikelog_journal.chain import EPOCH, Chain, Mark
from strikelog_journal.errors import DamagedError
from strikelog_journal.files import container, disk
from strikelog_journal.files.segment import Segment, damaged, reporting
from strikelog_journal.log import Batch, Log, LogName


def segment_path(folder: Path, unit: int, name: LogName, number: int) -> Path:
    return folder / f"unit-{unit}" / f"{name}-{number:06}.avro"


class FileLog(Log):
    def __init__(self, folder: Path, unit: int, name: LogName, day: Segment) -> None:
        self.name = name
        self._folder = folder
        self._unit = unit
        self._day = day
        self._segments: dict[int, Segment] = {}

    def path(self, number: int) -> Path:
        return segment_path(self._folder, self._unit, self.name, number)

    def forget(self) -> None:
        """Drop the index, after segments were removed."""
        self._segments.clear()

    def segment(self, number: int, before: Mark | None = None) -> Segment:
        if number not in self._segments:
            try:
                self._segments[number] = self._open(number, Mark() if number == 1 else before)
            except DamagedError:
                if before is not None or number == 1:
                    raise
                # Walk up to it, so that the error has the first bad place and its sequence number.
                for earlier in range(1, number + 1):
                    segment = self.segment(earlier, before)
                    segment.scan()
                    before = segment.end
        segment = self._segments[number]
        if before is not None and segment.start != before:
            raise damaged(segment.path, before, "it does not go on from the segment before")
        return segment

    def _open(self, number: int, before: Mark | None) -> Segment:
        segment = Segment(self.path(number), before)
        found = segment.metadata
        if found.get("strikelog.journal") != self._day.metadata["strikelog.journal"]:
            cause = f"it and {self._day.path} belong to different journals"
            raise damaged(segment.path, before, cause)
        log, unit, own = (found.get(f"strikelog.{key}") for key in ("log", "unit", "segment"))
        if (log, unit, own) != (self.name, str(self._unit), str(number)):
            cause = f"it is out of place: it holds segment {own} of unit {unit}'s {log}"
            raise damaged(segment.path, before, cause)
        if number == 1 and segment.start != Mark():
            raise damaged(segment.path, before, "it does not start the log")
        if number > 1 and segment.schema != self.segment(1).schema:
            raise damaged(segment.path, before, "its schema is not that of the first segment")
        return segment

    def _settled(self) -> int:
        """A segment such that all before it must be sealed.

        A new segment is made before the old one is sealed, so an empty last one proves nothing.
        """
        folder = self.path(1).parent
        with reporting("read", folder):
            names = os.listdir(folder) if folder.exists() else []
            found = [re.fullmatch(rf"{self.name}-([0-9]{{6,9}})\.avro", name) for name in names]
            number = max([int(match[1]) for match in found if match] + [1])
            last = self.segment(number)
            if number == 1 or last.path.stat().st_size > last.header_bytes:
                return number
            del self._segments[number]  # a writer that recovers may make it anew
            return number - 1

    def _walk(self, number: int | None = None) -> Iterator[tuple[int, Segment]]:
        """The segments from this one, or from near the end, scanned."""
        settled = self._settled()
        number = number or settled
        segment = self.segment(number)
        while True:
            segment.scan()
            sealed, end = segment.sealed, segment.end
            yield number, segment
            if not sealed:
                if number < settled:
                    raise damaged(segment.path, end, "the segment is cut short")
                return
            number += 1
            segment = self.segment(number, end)

    def tail(self) -> tuple[int, Segment]:
        return list(self._walk())[-1]

    def find(self, reached: Callable[[Mark], bool]) -> tuple[int, int, Mark]:
        """The first block whose end has `reached`: its segment, its index and the mark before."""
        numbers = range(1, self._settled() + 1)
        first = bisect_left(numbers, True, key=lambda number: reached(self.segment(number).start))
        for number, segment in self._walk(max(first, 1)):
            index = bisect_left(segment.blocks, True, key=lambda block: reached(block.after))
            if index < len(segment.blocks):
                return number, index, segment.blocks[index].before
        return number, index, segment.end

    @property
    def schema(self) -> str:
        try:
            return container.without_checkpoint(self.segment(1).schema)
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            raise damaged(self.path(1), Mark(), "the header holds no log's schema") from None

    @property
    def count(self) -> int:
        return self.tail()[1].end.position

    @property
    def last_time(self) -> int:
        return self.tail()[1].end.time

    @property
    def last_run(self) -> int:
        return self.tail()[1].end.run

    def stored(self, epoch: int = 0) -> Iterator[Batch]:
        first, index, mark = self.find(lambda mark: mark.position > epoch * EPOCH)
        if mark.position < epoch * EPOCH:
            return
        if mark.position % EPOCH:
            raise damaged(self.path(first), mark, "a block spans two epochs")
        chain = Chain(mark.position, mark.digest)
        for number, segment in self._walk(first):
            for block, data in segment.read(segment.blocks[index if number == first else 0 :]):
                count = block.records
                fits = count <= chain.room and bool(count) == bool(data)
                if count:
                    chain.add(data, count)
                if not fits or chain.digest != block.after.digest:
                    cause = f"the records up to seq {block.after.seq} do not match the hash chain"
                    raise damaged(segment.path, block.before, cause)
                if count:
                    yield Batch(block.before.position, count, data)

    def digest_before(self, epoch: int) -> bytes:
        return self.find(lambda mark: mark.position > epoch * EPOCH)[2].digest

    def position_of_seq(self, seq: int) -> int:
        return self.find(lambda mark: mark.seq >= seq)[2].position

    def position_of_time(self, time_ns: int) -> int:
        return self.find(lambda mark: mark.time >= time_ns)[2].position

    def position_of_run(self, run: int) -> int:
        return self.find(lambda mark: mark.run >= run)[2].position

    def place(self, position: int) -> str:
        number = self.find(lambda mark: mark.position > position)[0]
        return f"{self.path(number)}: record {position + 1}"

    def check_closed(self) -> None:
        segment = self.tail()[1]
        if segment.torn and not disk.is_locked(segment.path.parent):
            cause = "the last block is unfinished, as after a crash; the next run sets it aside"
            raise damaged(segment.path, segment.end, cause)
