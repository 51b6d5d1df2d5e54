"""One run: a stream of inputs into a journal, new or not."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from strikelog import days
from strikelog.collector import rare_collections
from strikelog.errors import InputError
from strikelog.matcher import VERSION
from strikelog.progress import Progress
from strikelog.sequencer import resuming
from strikelog.sequencer.passes import COMMIT_INPUTS, OnOutputs, Pass
from strikelog.sequencer.recorded import describe
from strikelog.sequencer.unit import OtherInputsError, drop_orphans
from strikelog.values.times import format_time
from strikelog_journal import LOGS, Journal, LogName, LogWriter
from strikelog_journal.files import SEGMENT_BYTES
from strikelog_schemas.inputs import Day, Input


class RunResult(NamedTuple):
    """The inputs given, how many of them were new, their outputs, and the whole day's digest."""

    inputs: int
    added: int
    outputs: int
    trades: int
    rejected: int
    digest: str


def _pieces(batches: Iterable[list[Input]]) -> Iterator[list[Input]]:
    for batch in batches:
        for start in range(0, len(batch), COMMIT_INPUTS):
            yield batch[start : start + COMMIT_INPUTS]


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

    def into(self, run: Pass, *, in_doubt: bool) -> None:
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
) -> Pass:
    repeated = resuming.repeated_run(journal, first)
    end = resuming.last_time(journal)
    if repeated is not None:
        run = Pass(journal, writers, repeated)
        try:
            feed.into(run, in_doubt=first.time >= end)
            return run
        except OtherInputsError as error:
            if first.time < end:
                raise InputError(
                    f"time goes back: the inputs start at {format_time(first.time)}, before the "
                    f"journal's last at {format_time(end)}, and repeat no earlier run: {error}"
                ) from None
    run = Pass(journal, writers, resuming.last_run(journal) + 1)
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
            run = Pass(journal, writers, 1)
            try:
                feed.into(run, in_doubt=False)
            except OtherInputsError as error:
                raise InputError(
                    f"the journal in {location} was run with other inputs: {error}. "
                    "Use --append to add these after them, or name another journal"
                ) from None
        digest = journal.digest()
    return RunResult(run.inputs, run.added, run.outputs, run.trades, run.rejected, digest)
