"""A unit's queue of requests on files: each batch is a file, removed once it has been matched."""

import os
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Final

from librt.strings import BytesWriter

from strikelog.errors import InputError
from strikelog_journal.files import disk
from strikelog_schemas.wire import DecodeError, Reader, write_long

MAX_FILE_BYTES: Final = 16 << 20
_SUFFIX: Final = ".requests"


def _folder(location: str, unit: int) -> Path:
    folder = Path(location) / "requests" / f"unit-{unit}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make {folder}: {error.strerror}") from None
    return folder


class SpoolQueue:
    """The sender's end. A request counts only once it is in the journal.

    Files are synced all the same. If a power cut lost one and kept the next, its requests would be
    dropped as repeats when sent again, and one that it padded with zeros could read as another.
    """

    def __init__(self, location: str, units: int) -> None:
        self._location = location
        self._folders = [_folder(location, unit) for unit in range(units)]
        self._sender = os.urandom(8).hex()
        self._stamp = 0
        self._last: dict[int, Path] = {}

    def post(self, unit: int, requests: list[bytes]) -> None:
        w = BytesWriter()
        for at, data in enumerate(requests, 1):
            write_long(w, len(data))
            w.write(data)
            if at == len(requests) or len(w) > MAX_FILE_BYTES // 2:
                self._stamp = max(self._stamp + 1, time.time_ns())
                path = self._folders[unit] / f"{self._stamp:020}-{self._sender}{_SUFFIX}"
                disk.publish(path, w.getvalue())
                self._last[unit] = path
                w.truncate(0)

    def is_settled(self) -> bool:
        return not any(path.exists() for path in self._last.values())

    def waiting(self, unit: int) -> Iterator[bytes]:
        spool = Spool(self._location, unit)
        for path in spool.waiting():
            with suppress(FileNotFoundError):  # it is in the journal by now
                yield from spool.read(path)

    def close(self) -> None:
        self._last.clear()


class Spool:
    """The sequencer's end."""

    def __init__(self, location: str, unit: int) -> None:
        self._folder = _folder(location, unit)

    def _names(self) -> list[str]:
        return sorted(name for name in os.listdir(self._folder) if name.endswith(_SUFFIX))

    def waiting(self) -> list[Path]:
        """Oldest first. One listing can show a sender's file and miss the one just before it."""
        latest = {name[20:]: name for name in self._names()}
        names = self._names() if latest else []
        return [self._folder / name for name in names if name <= latest.get(name[20:], "")]

    def read(self, path: Path) -> list[bytes]:
        """Its requests. What is not framed as one comes last, to be refused like any other."""
        with path.open("rb") as file:
            r = Reader(file.read(MAX_FILE_BYTES))
        requests, start = [], 0
        try:
            while not r.at_end():
                length = r.index(r.end - r.position)
                requests.append(r.data[r.position : r.position + length])
                start = r.position = r.position + length
        except DecodeError:
            requests.append(r.data[start:])
        return requests

    def set_aside(self, name: str, data: bytes, cause: str) -> None:
        folder = self._folder / "unreadable"
        folder.mkdir(exist_ok=True)
        (folder / f"{name}.request").write_bytes(data)
        (folder / f"{name}.cause").write_text(cause + "\n", encoding="utf-8")
