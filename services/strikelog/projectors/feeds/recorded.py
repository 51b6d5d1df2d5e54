"""The feed of all that a journal holds now, with its units merged in time order."""

import heapq
from collections.abc import Iterator
from operator import attrgetter

from strikelog.days import read_outputs
from strikelog.progress import Progress
from strikelog.projectors.feeds.framing import Datagram
from strikelog.projectors.feeds.layouts import Kind
from strikelog.projectors.feeds.publisher import Publisher, end_session
from strikelog_journal import Journal


def datagrams(journal: Journal, kind: Kind, progress: Progress | None = None) -> Iterator[Datagram]:
    publishers = [Publisher(kind, unit) for unit in range(journal.units)]
    # Fixed now, so that a run beside a busy writer ends.
    left = [journal.log(unit, "outputs").count for unit in range(journal.units)]
    total = sum(left)

    def of_unit(unit: int) -> Iterator[Datagram]:
        for batch in read_outputs(journal, unit):
            yield from publishers[unit].take(batch[: left[unit]])
            left[unit] = max(left[unit] - len(batch), 0)
            if progress is not None:
                progress(total - sum(left), total)
            if left[unit] == 0:
                break
        yield from publishers[unit].end_step()

    yield from heapq.merge(*map(of_unit, range(journal.units)), key=attrgetter("time_ns"))
    yield from end_session(publishers)
