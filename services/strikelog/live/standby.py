"""On files, which of several processes does a job. The rest stand by."""

import fcntl
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Final

from strikelog.errors import InputError
from strikelog.live.monitor import Monitor, log

_WAIT_S: Final = 0.1


@contextmanager
def in_turn(location: str, service: str, monitor: Monitor, scope: str = "") -> Iterator[bool]:
    """Waits until no other process runs that service. False if told to stop first."""
    path = Path(location) / "locks" / f"{service}{scope}"
    try:
        path.parent.mkdir(exist_ok=True)
        file = path.open("ab")
    except OSError as error:
        raise InputError(f"cannot use {error.filename}: {error.strerror}") from None
    with file:
        said = False
        while not monitor.stop.is_set():
            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                break
            except BlockingIOError:
                if not said:
                    log("standby", service=service)
                said = True
                monitor.beat(service)
                monitor.stop.wait(_WAIT_S)
        yield not monitor.stop.is_set()
