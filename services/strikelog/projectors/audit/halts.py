"""Each halt's time and length, Rule 20.3(b)."""

from typing import NamedTuple

from strikelog.projectors.rows import Row
from strikelog.values.times import format_time
from strikelog_schemas import outputs
from strikelog_schemas.outputs import Output


class Halt(NamedTuple):
    """A halt in force, in its table's order of columns."""

    position: int
    seq: int
    time_ns: int
    halted_at: str
    root: str | None
    series: str | None
    regulatory: int
    cause: str


class HaltRows:
    """A halt's row is written when it begins, and again when it ends."""

    def __init__(self, day: str, unit: int, close_ns: int | None, in_force: list[Halt]) -> None:
        self._key = (day, unit)
        self._close_ns = close_ns
        self._in_force = {(halt.root, halt.series): halt for halt in in_force}
        self._halts: dict[int, Row] = {}
        self._closes: list[Row] = []

    def drain(self) -> list[list[Row]]:
        rows = [list(self._halts.values()), self._closes]
        self._halts, self._closes = {}, []
        return rows

    def record(self, e: Output, position: int) -> None:
        """Takes an output that starts or ends a halt, or sets the close."""
        if isinstance(e, outputs.DayStarted | outputs.SettingsChanged):
            self.reach(e.time)
            self._close_ns = e.settings.close_time
            self._closes = [(*self._key, self._close_ns)]
        elif isinstance(e, outputs.Halted):
            self.reach(e.time)
            self._begin(e, position)
        elif isinstance(e, outputs.Resumed):
            self.reach(e.time)
            if (e.class_, e.series) in self._in_force:
                self._end(self._in_force[e.class_, e.series], e.time, "resumed")

    def reach(self, time_ns: int) -> None:
        """The close ends the halts that are in force at it."""
        close_ns = self._close_ns
        if close_ns is not None and time_ns >= close_ns:
            for halt in [each for each in self._in_force.values() if each.time_ns < close_ns]:
                self._end(halt, close_ns, "in_force_at_close")

    def _begin(self, e: outputs.Halted, position: int) -> None:
        cause, regulatory = str(e.cause), int(e.regulatory)
        halt = self._in_force.get((e.class_, e.series))
        if halt is None:
            began = format_time(e.time)
            halt = Halt(position, e.seq, e.time, began, e.class_, e.series, regulatory, cause)
        else:  # halting what is halted goes on with the same halt
            causes = " ".join(dict.fromkeys([*halt.cause.split(), cause]))
            halt = halt._replace(regulatory=halt.regulatory | regulatory, cause=causes)
        self._in_force[e.class_, e.series] = halt
        self._halts[halt.position] = (*self._key, *halt, "in_force", None, None)

    def _end(self, halt: Halt, time_ns: int, status: str) -> None:
        del self._in_force[halt.root, halt.series]
        ending = (status, format_time(time_ns), time_ns - halt.time_ns)
        self._halts[halt.position] = (*self._key, *halt, *ending)
