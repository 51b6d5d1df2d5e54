"""Things that happen at a time. They fire in order of due time, then of being set."""

from enum import Enum
from typing import Final, final

from sortedcontainers import SortedDict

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
    def __init__(self) -> None:
        self.pending: SortedDict[tuple[int, int], Timer] = SortedDict()
        self.count = 0
        self.next_due_ns = NEVER

    def set(self, due_ns: int, alarm: Alarm, target: object = None) -> Timer:
        self.count += 1
        timer = Timer(due_ns, self.count, alarm, target)
        self.pending[due_ns, self.count] = timer
        self.next_due_ns = min(self.next_due_ns, due_ns)
        return timer

    def clear(self, timer: Timer | None) -> None:
        """Stop a timer. One that has fired or was never set is ignored."""
        if timer is not None and self.pending.pop((timer.due_ns, timer.number), None) is not None:
            self.next_due_ns = self.pending.peekitem(0)[1].due_ns if self.pending else NEVER

    def pop_due(self, time_ns: int) -> Timer | None:
        if self.next_due_ns > time_ns or not self.pending:
            return None
        timer = self.pending.peekitem(0)[1]
        self.clear(timer)
        return timer
