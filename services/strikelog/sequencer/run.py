"""One run: a stream of inputs into a journal, new or not."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from itertools import chain
from pathlib import Path
from typing import Final, NamedTuple

from strikelog import days
from strikelog.errors import InputError
from strikelog.matcher import VERSION
from strikelog.progress import Progress
from strikelog.sequencer import resuming
from strikelog.sequencer.collector import rare_collections
from strikelog.sequencer.recorded import describe
from strikelog.sequencer.routing import Router
from strikelog.sequencer.unit import OtherInputsError, Unit, drop_orphans
from strikelog.values.times import format_time
from strikelog_journal import LOGS, Journal, LogName, LogWriter
from strikelog_journal.files import SEGMENT_BYTES
from strikelog_schemas.inputs import Day, Input, decode
from strikelog_schemas.outputs import Output, Rejected, Trade

OnOutputs = Callable[[int, list[Output]], None]

_COMMIT_INPUTS: Final = 8192  # the most that one fsync covers, and so that a crash leaves uneven


class RunResult(NamedTuple):
    """The inputs given, how many of them were new, their outputs, and the whole day's digest."""

    inputs: int
    added: int
    outputs: int
    trades: int
    rejected: int
    digest: str


class _Run:
    """Matches the inputs from the start of run number `start`, and journals those that are new."""

    def __init__(
        self, journal: Journal, writers: list[dict[LogName, LogWriter]], start: int
    ) -> None:
        self._journal = journal
        self._units = [Unit(journal, number, own) for number, own in enumerate(writers)]
        self._router = Router(journal.units) if journal.units > 1 else None
        self._start = start
        latest = resuming.last_run(journal)
        self._number = max(start, latest)
        self._time = resuming.last_time(journal) if start > latest else 0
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
            for asked, answered in unit.restore(until):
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
        answers = [(unit.number, unit.compare()) for unit in self._units]
        self._unreported.extend([(unit, events) for unit, events in answers if events])
        self.inputs += taken
        if self.caught_up:
            self._write(self._number)
        elif self._held > _COMMIT_INPUTS:
            raise OtherInputsError("some of them would come before inputs that it has")
        elif self._held == 0:
            self._write(self._number)
        if refusal is None:
            return None
        return InputError(f"input {self.inputs + 1} (`{describe(batch[taken])}`): {refusal}")

    def _apply_alone(self, batch: list[Input]) -> tuple[int, str | None]:
        taken, refusal = self._in_order(batch)
        unit = self._units[0]
        self._held += max(taken - unit.inputs.left, 0)
        unit.apply(batch[:taken])
        return taken, refusal

    def _apply_routed(self, batch: list[Input], router: Router) -> tuple[int, str | None]:
        taken, refusal = self._in_order(batch)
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
        return taken, refusal

    def _in_order(self, batch: list[Input]) -> tuple[int, str | None]:
        time = self._time
        for index, event in enumerate(batch):
            if event.time < time:
                return index, f"time goes back: the input before it is at {format_time(time)}"
            time = event.time
        self._time = time
        return len(batch), None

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
            for event in events:
                if isinstance(event, Trade):
                    self.trades += 1
                elif isinstance(event, Rejected):
                    self.rejected += 1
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


def _pieces(batches: Iterable[list[Input]]) -> Iterator[list[Input]]:
    for batch in batches:
        for start in range(0, len(batch), _COMMIT_INPUTS):
            yield batch[start : start + _COMMIT_INPUTS]


def _require_day(first: list[Input]) -> None:
    if not first:
        raise InputError("there are no inputs, and a new journal starts with a `day`")
    if not isinstance(first[0], Day):
        raise InputError(f"a new journal starts with a `day`, not with `{describe(first[0])}`")


def _open(location: str | Path, first: list[Input], units: int | None, size: int) -> Journal:
    journal = days.find_day(location, segment_bytes=size)
    if journal is None:
        _require_day(first)
        days.create_day(location, 1 if units is None else units, VERSION)
        journal = days.open_day(location, segment_bytes=size)
    if units not in (None, journal.units):
        raise InputError(f"the journal in {location} has {journal.units} unit(s), not {units}")
    if not all(journal.log(0, name).dialect.is_current for name in LOGS):
        raise InputError(
            f"the journal in {location} has the schemas of another version of strikelog: "
            "this one can read and replay it, but not add to it"
        )
    if resuming.last_run(journal) == 0:
        _require_day(first)
    return journal


class _Feed:
    """The inputs, with the means to start them over while it is in doubt where they belong."""

    def __init__(
        self, pieces: Iterator[list[Input]], on_outputs: OnOutputs | None, progress: Progress | None
    ) -> None:
        self._pieces = pieces
        self._on_outputs = on_outputs
        self._progress = progress

    def into(self, run: _Run, *, in_doubt: bool) -> None:
        kept: list[list[Input]] = []
        run.restore()
        try:
            for piece in self._pieces:
                if in_doubt:
                    kept.append(piece)
                refusal = run.feed(piece)
                in_doubt = in_doubt and not run.caught_up
                if not in_doubt:
                    kept.clear()
                    run.report(self._on_outputs)
                if refusal is not None:
                    raise refusal
                if self._progress is not None:
                    self._progress(run.inputs, None)
            run.finish()
        except OtherInputsError:
            self._pieces = chain(kept, self._pieces)
            raise
        run.report(self._on_outputs)


def _append(
    journal: Journal, writers: list[dict[LogName, LogWriter]], feed: _Feed, first: Input
) -> _Run:
    repeated = resuming.repeated_run(journal, first)
    end = resuming.last_time(journal)
    if repeated is not None:
        run = _Run(journal, writers, repeated)
        try:
            feed.into(run, in_doubt=first.time >= end)
            return run
        except OtherInputsError as error:
            if first.time < end:
                raise InputError(
                    f"time goes back: the inputs start at {format_time(first.time)}, before the "
                    f"journal's last at {format_time(end)}, and repeat no earlier run: {error}"
                ) from None
    run = _Run(journal, writers, resuming.last_run(journal) + 1)
    feed.into(run, in_doubt=False)
    return run


def run_inputs(
    batches: Iterable[list[Input]],
    location: str | Path,
    *,
    units: int | None = None,
    append: bool = False,
    on_outputs: OnOutputs | None = None,
    progress: Progress | None = None,
    segment_bytes: int = SEGMENT_BYTES,
) -> RunResult:
    """Number, journal and match the inputs. Each batch is durable before the next is asked for.

    Inputs that the journal already has are skipped, though `on_outputs` still gets their outputs.
    """
    pieces = _pieces(batches)
    first = next(pieces, [])
    journal = _open(location, first, units, segment_bytes)
    feed = _Feed(chain([first], pieces), on_outputs, progress)
    with ExitStack() as stack, rare_collections():
        writers = [stack.enter_context(journal.writing(u, VERSION)) for u in range(journal.units)]
        for unit, own in enumerate(writers):
            drop_orphans(journal, unit, own["outputs"])
        if append and first:
            run = _append(journal, writers, feed, first[0])
        else:
            run = _Run(journal, writers, 1)
            try:
                feed.into(run, in_doubt=False)
            except OtherInputsError as error:
                raise InputError(
                    f"the journal in {location} was run with other inputs: {error}. "
                    "Use --append to add these after them, or name another journal"
                ) from None
        digest = journal.digest()
    return RunResult(run.inputs, run.added, run.outputs, run.trades, run.rejected, digest)
