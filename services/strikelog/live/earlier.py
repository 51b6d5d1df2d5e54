"""The requests that clients have already sent.

Read the queue before the journal, or one that moves from the first to the second is missed.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from strikelog import days
from strikelog.live.admission import admit
from strikelog_journal import Journal
from strikelog_schemas.inputs import Input
from strikelog_schemas.wire import DecodeError


class Earlier(NamedTuple):
    client: str
    number: int
    unit: int
    event: Input


def _with_refs(unit: int, events: Iterable[Input], prefix: str) -> Iterator[Earlier]:
    for event in events:
        if event.ref is not None and event.ref.startswith(prefix):
            client, _, number = event.ref.rpartition(":")
            if number.isdecimal():
                yield Earlier(client, int(number), unit, event)


def queued(unit: int, waiting: Iterable[bytes], prefix: str) -> Iterator[Earlier]:
    """Those whose `ref` starts so, of a unit's queue."""
    for data in waiting:
        with suppress(DecodeError):
            yield from _with_refs(unit, [admit(data)], prefix)


def journalled(journal: Journal, prefix: str) -> Iterator[Earlier]:
    for unit in range(journal.units):
        for batch in days.read_inputs(journal, unit):
            yield from _with_refs(unit, batch, prefix)
