"""One pass over a day: each input is put in order, routed, matched and journalled."""

from collections.abc import Callable
from typing import Final

from strikelog import days
from strikelog.errors import InputError
from strikelog.sequencer import batches, resuming
from strikelog.sequencer.recorded import describe
from strikelog.sequencer.routing import Router
from strikelog.sequencer.unit import OtherInputsError, Unit
from strikelog.values.times import format_time
from strikelog_journal import LOGS, Journal, LogName, LogWriter
from strikelog_schemas.inputs import Input, decode
from strikelog_schemas.outputs import Output

OnOutputs = Callable[[int, list[Output]], None]

COMMIT_INPUTS: Final = 8192  # the most that one fsync covers, and so that a crash leaves uneven


class Pass:
    """Matches the inputs from the start of run number `start`, and journals those that are new."""

    def __init__(
        self, journal: Journal, writers: list[dict[LogName, LogWriter]], start: int
    ) -> None:
        self._journal = journal
        self._units = [Unit(journal, number, own) for number, own in enumerate(writers)]
        self._router = Router(journal.units) if journal.units > 1 else None
        self._start = start
        self._number = max(start, resuming.last_run(journal))
        self._time = 0
        self._unreported: list[tuple[int, list[Output]]] = []
        self._held = 0
        self.inputs = self.added = self.outputs = self.trades = self.rejected = 0

    @property
    def caught_up(self) -> bool:
        """Whether every journalled input has been passed."""
        return not any(unit.inputs.left for unit in self._units)

    def restore(self) -> None:
        router = self._router
        copies = [0] * len(self._units)
        for unit in self._units:
            until = self._journal.log(unit.number, "inputs").position_of_run(self._start)
            if router is None:  # a router learns from the whole day's outputs
                unit.skip_ahead(until)
            for asked, answered in unit.restore(until):
                self._time = max(self._time, asked[-1].time)
                if router is not None:
                    router.observe(unit.number, answered)
                    copies[unit.number] += sum([days.is_venue_wide(event) for event in asked])
        if router is not None and self.caught_up and min(copies) < copies[0]:
            self._level(router, copies)

    def _level(self, router: Router, copies: list[int]) -> None:
        """Give each unit the venue-wide inputs that a crash let reach only the units before it."""
        seen = 0
        for batch in days.read_inputs(self._journal, 0):
            for event in filter(days.is_venue_wide, batch):
                seen += 1
                for unit in self._units:
                    if copies[unit.number] < seen:
                        router.observe(unit.number, unit.apply([_copy(event)]))
        for unit in self._units:
            unit.compare()
        self._write(max(self._start - 1, 1))

    def feed(self, batch: list[Input]) -> InputError | None:
        """Match and journal a batch, up to any input that must be refused."""
        if self._router is None:
            taken, refusal = self._apply_alone(batch)
        else:
            taken, refusal = self._apply_routed(batch, self._router)
        self.inputs += taken
        self._commit()
        if refusal is None:
            return None
        return InputError(f"input {self.inputs + 1} (`{describe(batch[taken])}`): {refusal}")

    def _commit(self) -> None:
        """New inputs are held back until the run has proved to be the one that was journalled."""
        answers = [(unit.number, unit.compare()) for unit in self._units]
        self._unreported.extend([(unit, events) for unit, events in answers if events])
        if self.caught_up or self._held == 0:
            self._write(self._number)
        elif self._held > COMMIT_INPUTS:
            raise OtherInputsError("some of them would come before inputs that it has")

    def _apply_alone(self, batch: list[Input]) -> tuple[int, str | None]:
        taken, refusal = self._in_order(batch)
        unit = self._units[0]
        self._held += max(taken - unit.inputs.left, 0)
        unit.apply(batch[:taken])
        return taken, refusal

    def _apply_routed(self, batch: list[Input], router: Router) -> tuple[int, str | None]:
        taken, refusal = self._in_order(batch)
        behind = not self.caught_up
        for index, event in enumerate(batch[:taken]):
            try:
                numbers = router.route(event)
            except InputError as error:
                return index, str(error)
            new = False
            for number in numbers:
                unit = self._units[number]
                router.observe(number, unit.apply([_copy(event) if len(numbers) > 1 else event]))
                new = new or unit.seq > unit.inputs.count
            self._held += new
            if behind and all(unit.seq >= unit.inputs.count for unit in self._units):
                behind = False
                self._commit()  # even the units out first, or each crash could widen the gap
        return taken, refusal

    def _in_order(self, batch: list[Input]) -> tuple[int, str | None]:
        taken = batches.in_time_order(batch, self._time)
        time = batch[taken - 1].time if taken else self._time
        if taken < len(batch):
            return taken, f"time goes back: the input before it is at {format_time(time)}"
        self._time = time
        return taken, None

    def _write(self, run: int) -> None:
        for name in LOGS:  # an output is never on disk before its input
            for unit in self._units:
                unit.write(name, run)
        self.added += self._held
        self._held = 0

    def report(self, on_outputs: OnOutputs | None) -> None:
        """Count and hand on the outputs whose inputs are durable."""
        if self._held:
            return
        for unit, events in self._unreported:
            self.outputs += len(events)
            trades, rejected = batches.trades_and_rejects(events)
            self.trades += trades
            self.rejected += rejected
            if on_outputs is not None:
                on_outputs(unit, events)
        self._unreported = []

    def finish(self) -> None:
        """Pass whatever the journal has beyond the inputs given, so that no output is missing."""
        if self._held:
            raise OtherInputsError("it has inputs that they lack")
        for unit in self._units:
            for _ in unit.restore(unit.inputs.count):
                pass
            unit.require_no_surplus()


def _copy(event: Input) -> Input:
    return decode(event.to_bytes())[0]
