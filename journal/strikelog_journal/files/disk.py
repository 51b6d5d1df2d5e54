"""Durable writes, and locks that the system drops when their process dies."""

import fcntl
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Final

from strikelog_journal.errors import JournalError
from strikelog_journal.files.segment import reporting

_LOCK_TRIES: Final = 10  # `is_locked` holds the lock for an instant


@contextmanager
def opened(path: Path, flags: int = os.O_RDONLY) -> Iterator[int]:
    fd = os.open(path, flags, 0o666)
    try:
        yield fd
    finally:
        os.close(fd)


def sync(path: Path) -> None:
    with opened(path) as fd:
        os.fsync(fd)


def write_at(fd: int, data: bytes, offset: int) -> None:
    done = 0
    while done < len(data):
        done += os.pwrite(fd, memoryview(data)[done:], offset + done)
    os.fsync(fd)


def write_again(path: Path, offset: int) -> None:
    """Make a file durable from there on. An fsync alone skips pages that failed an earlier one."""
    with path.open("rb") as file, opened(path, os.O_WRONLY) as fd:
        file.seek(offset)
        write_at(fd, file.read(), offset)


def publish(path: Path, data: bytes) -> None:
    """Make a file that is either whole or absent."""
    draft = path.with_name(path.name + ".tmp")
    with reporting("write", path):
        try:
            with opened(draft, os.O_WRONLY | os.O_CREAT | os.O_TRUNC) as fd:
                write_at(fd, data, 0)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
        sync(path.parent)


def _try_lock(fd: int, kind: int) -> bool:
    try:
        fcntl.flock(fd, kind | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    with reporting("lock", folder):
        fd = os.open(folder, os.O_RDONLY)
    try:
        with reporting("lock", folder):
            for _ in range(_LOCK_TRIES):
                if _try_lock(fd, fcntl.LOCK_EX):
                    break
                time.sleep(0.01)
            else:
                raise JournalError(f"{folder} is locked: another process is writing this journal")
        yield
    finally:
        os.close(fd)


def is_locked(folder: Path) -> bool:
    with reporting("read", folder), opened(folder) as fd:
        return not _try_lock(fd, fcntl.LOCK_SH)
