"""What an explanation is made of, and its form as text."""

from datetime import date
from typing import NamedTuple

from strikelog import days
from strikelog.intake.writing import format_event
from strikelog.timeline.index import Index
from strikelog.values.times import format_time
from strikelog_schemas import inputs
from strikelog_schemas.enums import MEANINGS, Reason
from strikelog_schemas.outputs import Output

_TIMED = (Reason.DAY_ENDED, Reason.GTD_EXPIRED, Reason.WAIT_OVER, Reason.AUCTION_OVER)


class Step(NamedTuple):
    """One thing that happened, with what lay behind it and the market just before."""

    time: str
    seq: int
    rule: str
    text: str
    details: list[str]
    market: list[str]
    trade_id: int | None = None


class Story(NamedTuple):
    """The life of one order, quote or trade."""

    title: str
    outcome: str
    series: str | None
    unit: int
    steps: list[Step]

    def __str__(self) -> str:
        lines, market = [self.title, self.outcome], None
        day = self.steps[0].time[:10]
        for step in self.steps:
            clock = step.time[11:29] if step.time.startswith(day) else step.time
            lines += ["", f"{clock}  seq {step.seq}  Rule {step.rule}", f"  {step.text}"]
            lines += [f"  {detail}" for detail in step.details]
            if step.market != market:
                lines += [f"    {line}" for line in step.market]
            market = step.market
        return "\n".join(lines)


class Told(NamedTuple):
    """A step, before it is given its place and its market."""

    rule: str
    text: str
    details: tuple[str, ...] = ()


def because(reason: Reason, text: str, *details: str) -> Told:
    return Told(MEANINGS[reason].rule, f"{text} {MEANINGS[reason].sentence}", details)


class Teller:
    """Makes one story's steps, and names each input that drove it once."""

    def __init__(self, index: Index, unit: int) -> None:
        self._index = index
        self._unit = unit
        self._day = date.fromisoformat(days.day_of(index.journal).date)
        self._named: set[tuple[int, int]] = set()

    def step(self, e: Output, told: Told, market: list[str]) -> Step:
        details = [*told.details, *self._cause(e)]
        trade_id = getattr(e, "trade_id", None)
        return Step(format_time(e.time), e.seq, told.rule, told.text, details, market, trade_id)

    def _cause(self, e: Output) -> list[str]:
        if (e.seq, e.time) in self._named:
            return []
        self._named.add((e.seq, e.time))
        cause = self._index.input_at(self._unit, e.seq)
        timed = isinstance(cause, inputs.Tick) or getattr(e, "reason", None) in _TIMED
        if timed or e.time < cause.time:
            return ["Cause: a timer fell due."]
        cause.seq, cause.ref = 0, None
        return [f"Input: {format_event(cause, day=self._day).partition(' ')[2]}"]
