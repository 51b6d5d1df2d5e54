"""Things that happen at a time. They fire in order of due time, then of being set."""

from enum import Enum
from heapq import heappop, heappush
from typing import Final, final

NEVER: Final = 2**62 - 1


class Alarm(Enum):
    OPEN = 1
    CLOSE = 2
    OPENING_WAIT = 3
    EXPIRY = 4
    WAIT = 5
    AUCTION = 6
    DRILL_THROUGH = 7
    INDICATIVE = 8
    ERROR = 9


@final
class Timer:
    def __init__(self, due_ns: int, number: int, alarm: Alarm, target: object) -> None:
        self.due_ns = due_ns
        self.number = number
        self.alarm = alarm
        self.target = target


@final
class Timers:
    """A stopped timer stays in the heap until it reaches the top, or until most are stopped."""

    def __init__(self) -> None:
        self.pending: dict[int, Timer] = {}  # by number
        self.heap: list[tuple[int, int]] = []  # due time and number
        self.count = 0
        self.next_due_ns = NEVER

    def set(self, due_ns: int, alarm: Alarm, target: object = None) -> Timer:
        self.count += 1
        timer = Timer(due_ns, self.count, alarm, target)
        self.pending[self.count] = timer
        heappush(self.heap, (due_ns, self.count))
        self.next_due_ns = min(self.next_due_ns, due_ns)
        return timer

    def clear(self, timer: Timer | None) -> None:
        """Stop a timer. One that has fired or was never set is ignored."""
        if timer is None or timer.number not in self.pending:
            return
        del self.pending[timer.number]
        if len(self.heap) > 2 * len(self.pending):
            self.heap = sorted([(each.due_ns, each.number) for each in self.pending.values()])
        while self.heap and self.heap[0][1] not in self.pending:
            heappop(self.heap)
        self.next_due_ns = self.heap[0][0] if self.heap else NEVER

    def pop_due(self, time_ns: int) -> Timer | None:
        if self.next_due_ns > time_ns or not self.pending:
            return None
        timer = self.pending[self.heap[0][1]]
        self.clear(timer)
        return timer
