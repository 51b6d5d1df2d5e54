"""The time that the sequencer gives an input. It never goes back."""

import time
from typing import Final, Literal

from strikelog.values.times import MILLISECOND, format_time

Mode = Literal["auto", "wall", "given"]
TICK_NS: Final = 100 * MILLISECOND


class Clock:
    """`wall` is this machine's time. `given` is each request's own, to run a recorded day.

    Under `given`, a request with no time (0) sets the clock running from the last input's time.
    `auto` is `wall` for a day dated today, and otherwise `given`.
    """

    def __init__(self, mode: Mode, last_ns: int) -> None:
        self._mode = mode
        self.last_ns = last_ns
        self._offset_ns: int | None = None  # from the wall clock, while it runs

    def start_day(self, date: str) -> None:
        if self._mode == "auto":
            self._mode = "wall" if format_time(time.time_ns())[:10] == date else "given"
        if self._mode == "wall":
            self._offset_ns = 0

    def now(self) -> int | None:
        """None while only requests move it."""
        return (
            None if self._offset_ns is None else max(time.time_ns() + self._offset_ns, self.last_ns)
        )

    def stamp(self, given_ns: int) -> int:
        if self._mode != "wall":
            if given_ns > (self.now() or self.last_ns):
                self.last_ns = given_ns
                self._offset_ns = None if self._offset_ns is None else given_ns - time.time_ns()
                return given_ns
            if given_ns == 0 and self._offset_ns is None:
                self._offset_ns = self.last_ns - time.time_ns()
        self.last_ns = self.now() or self.last_ns
        return self.last_ns
