"""A fault such as a full disk, as the error after which a service starts afresh."""

from collections.abc import Iterator
from contextlib import contextmanager

from strikelog.errors import InputError


@contextmanager
def restarting_on_disk_faults() -> Iterator[None]:
    """Nothing is lost: requests are stored before they are queued, and go again."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot use {error.filename or 'the disk'}: {error.strerror}") from None
