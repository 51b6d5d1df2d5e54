"""Reading one segment file, and telling a torn tail from damage."""

import os
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Final, NamedTuple

from strikelog_journal.chain import Mark, unpack_mark
from strikelog_journal.errors import DamagedError, JournalError
from strikelog_journal.files import container
from strikelog_journal.files.container import SYNC_BYTES, TRAILER_BYTES
from strikelog_schemas.wire import DecodeError

_HEAD_BYTES: Final = 20  # two longs
_USUAL_HEADER_BYTES: Final = 1 << 16


class Block(NamedTuple):
    """One entry of a segment's index. A block of no records seals it: another segment follows."""

    offset: int
    body: int
    length: int
    before: Mark
    after: Mark

    @property
    def records(self) -> int:
        return self.after.position - self.before.position


@contextmanager
def reporting(action: str, path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise JournalError(f"cannot {action} {path}: {error.strerror or error}") from error


def damaged(path: Path, before: Mark | None, cause: str) -> DamagedError:
    if before is None:
        return DamagedError(f"{path}: at its first sequence number: {cause}")
    where = f"after seq {before.seq}" if before.position else "at seq 1"
    return DamagedError(f"{path}: {where} (record {before.position + 1}): {cause}")


class Segment:
    """A segment's header, and the index of as many of its blocks as have been asked for."""

    def __init__(self, path: Path, before: Mark | None = None) -> None:
        self.path = path
        try:
            header = self._read_header(before)
            self.metadata, self.header_bytes = container.decode_header(header)
            self._require_format(int(self.metadata["strikelog.format"]))
            self.start = unpack_mark(bytes.fromhex(self.metadata["strikelog.start"]))
            self.lead = bytes.fromhex(self.metadata["strikelog.checkpoint"])
            self.schema = self.metadata["avro.schema"]
        except (ValueError, KeyError, struct.error) as error:
            raise damaged(path, before, f"the header is damaged: {error}") from None
        self.sync = header[self.header_bytes - SYNC_BYTES : self.header_bytes]
        self.blocks: list[Block] = []
        self.torn = False

    def _read_header(self, before: Mark | None) -> bytes:
        with reporting("read", self.path):
            if not self.path.exists():
                raise damaged(self.path, before, "the segment is missing")
            with self.path.open("rb") as file:
                data = file.read(_USUAL_HEADER_BYTES)
                try:
                    container.decode_header(data)
                except DecodeError:
                    data += file.read(container.MAX_HEADER_BYTES)
                return data

    def _require_format(self, version: int) -> None:
        if version > container.FORMAT:
            raise JournalError(
                f"{self.path} is in journal format {version}, and this strikelog reads up to "
                f"format {container.FORMAT}: upgrade it"
            )

    @property
    def end(self) -> Mark:
        return self.blocks[-1].after if self.blocks else self.start

    @property
    def end_offset(self) -> int:
        return self.blocks[-1].offset + self.blocks[-1].length if self.blocks else self.header_bytes

    @property
    def sealed(self) -> bool:
        return bool(self.blocks) and self.blocks[-1].records == 0

    def scan(self) -> None:
        """Bring the index up to the last whole block, from the checkpoints alone."""
        with reporting("read", self.path), self.path.open("rb", buffering=0) as file:
            fd = file.fileno()
            size = os.fstat(fd).st_size
            if self.blocks:
                trailer = os.pread(fd, TRAILER_BYTES, self.end_offset - TRAILER_BYTES)
                if not trailer.startswith(self.end.pack()):
                    self.blocks = []  # a writer has cut the tail since the last scan
            self.torn = False
            while self.end_offset < size:
                if self.sealed:
                    raise damaged(self.path, self.end, "there are bytes after the segment's end")
                block = self._next_block(fd, size)
                if block is None:
                    self._require_torn(fd, size)
                    self.torn = True
                    return
                self.blocks.append(block)

    def _next_block(self, fd: int, size: int) -> Block | None:
        offset = self.end_offset
        try:
            count, body, length = container.measure_block(os.pread(fd, _HEAD_BYTES, offset))
        except DecodeError:
            return None
        trailer = os.pread(fd, TRAILER_BYTES, offset + length - TRAILER_BYTES)
        if offset + length > size or not trailer.endswith(self.sync):
            return None
        block = Block(offset, body, length, self.end, unpack_mark(trailer))
        if block.records != count:
            raise damaged(self.path, self.end, "a block is damaged, missing or out of order")
        return block

    def _require_torn(self, fd: int, size: int) -> None:
        """A torn write never reaches its sync marker, though a crash may pad it with zeros."""
        offset = self.end_offset
        rest = os.pread(fd, min(size - offset, 2 * container.MAX_BLOCK_BYTES), offset).rstrip(b"\0")
        if self.sync in rest or len(rest) > container.MAX_BLOCK_BYTES:
            raise damaged(self.path, self.end, "a block's length or sync marker is damaged")
        try:
            length = container.measure_block(rest[:_HEAD_BYTES])[2]
        except DecodeError:
            return
        if length <= len(rest) and container.crc_holds(rest[:length]):
            raise damaged(self.path, self.end, "a block's sync marker is damaged")

    def read(self, blocks: list[Block]) -> Iterator[tuple[Block, bytes]]:
        """These blocks with their records."""
        with reporting("read", self.path), self.path.open("rb", buffering=0) as file:
            for block in blocks:
                data = os.pread(file.fileno(), block.length, block.offset)
                try:
                    if not container.crc_holds(data):
                        raise DecodeError("a block's checksum is wrong")
                    records = container.inflate(data, block.body, self.lead)
                except DecodeError as error:
                    raise damaged(self.path, block.before, str(error)) from None
                yield block, records
