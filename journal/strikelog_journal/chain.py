"""The SHA-256 chain over a log's encoded records.

Records are taken in epochs of a fixed number. The digest after any record is the hash of the digest
before its epoch and the epoch's records so far. So it depends on the records alone, and a back end
whose blocks never span two epochs hashes whole blocks without looking for record boundaries.
"""

import struct
from collections.abc import Iterable
from hashlib import sha256
from typing import Final, NamedTuple

EPOCH: Final = 512
ORIGIN: Final = bytes(32)
MARK: Final = struct.Struct(">qqqI32s")


class Mark(NamedTuple):
    """A log as it stands between two blocks."""

    position: int = 0
    seq: int = 0
    time: int = 0
    run: int = 0
    digest: bytes = ORIGIN

    def pack(self) -> bytes:
        return MARK.pack(*self)


def unpack_mark(data: bytes) -> Mark:
    return Mark(*MARK.unpack_from(data))


class Chain:
    """The chain from the start of an epoch onwards."""

    def __init__(self, position: int = 0, digest: bytes = ORIGIN) -> None:
        assert position % EPOCH == 0
        self.position = position
        self.digest = digest
        self._hash = sha256(digest)

    @property
    def room(self) -> int:
        """How many more records this epoch takes."""
        return EPOCH - self.position % EPOCH

    def add(self, data: bytes, count: int) -> None:
        """Take in `count` records, at most `room`."""
        self._hash.update(data)
        self.digest = self._hash.digest()
        self.position += count
        if self.position % EPOCH == 0:
            self._hash = sha256(self.digest)


def day_digest(digests: Iterable[str]) -> str:
    """One digest for a day, from those of its logs: by unit, inputs before outputs."""
    return sha256(b"".join([bytes.fromhex(digest) for digest in digests])).hexdigest()
