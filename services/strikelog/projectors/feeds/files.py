"""Saves a feed: its datagrams back to back, or as a capture."""

import os
from collections.abc import Iterable
from pathlib import Path

from strikelog.errors import InputError
from strikelog.projectors.feeds.framing import Datagram
from strikelog.projectors.feeds.layouts import HEADER, MAPPING, TIME


def save(datagrams: Iterable[Datagram], out: Path, journal: str) -> int:
    """A file takes its name only once it is whole, so that a failure keeps the last one."""
    as_capture = out.suffix.lower() == ".pcap"
    if out.exists() and not out.is_file():
        return _write(datagrams, out, as_capture)
    target = out.resolve()
    if not target.parent.is_dir():
        raise InputError(f"cannot write {out}: there is no folder {out.parent}")
    inside = target.is_relative_to(Path(journal).resolve())
    if inside and target.exists() and not as_capture and not _holds_a_feed(target):
        raise InputError(f"{out} belongs to the journal or its tables: name another file")
    partial = target.with_name(f".{target.name}.{os.getpid()}")
    try:
        count = _write(datagrams, partial, as_capture)
        partial.replace(target)
    except PermissionError as error:
        raise InputError(f"cannot write {out}: {error.strerror}") from None
    finally:
        partial.unlink(missing_ok=True)
    return count


def _holds_a_feed(path: Path) -> bool:
    with path.open("rb") as file:
        first = file.read(HEADER.size + 2)[HEADER.size :]
    return first in [bytes([layout.struct.size, layout.code]) for layout in (MAPPING, TIME)]


def _write(datagrams: Iterable[Datagram], path: Path, as_capture: bool) -> int:
    with path.open("wb") as file:
        if as_capture:
            from strikelog.projectors.feeds.captures import write_capture

            return write_capture(datagrams, file)
        count = 0
        for datagram in datagrams:
            file.write(datagram.data)
            count += 1
        return count
