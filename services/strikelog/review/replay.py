"""Matches a day's inputs again, and compares the outputs with those recorded, byte for byte."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Final, NamedTuple

from strikelog import days
from strikelog.collector import rare_collections
from strikelog.errors import InputError
from strikelog.matcher import Matcher
from strikelog.progress import Progress, counting
from strikelog.sequencer.recorded import Difference, Recorded, describe
from strikelog_journal import Journal

__all__ = ["Difference", "ReplayResult", "replay"]

PARALLEL_INPUTS = 50_000  # a smaller day is done before processes would have started
_MISSING: Final = (
    "The recorded outputs end before the inputs do, as after a crash or while a run is going on. "
    "Running the same inputs again adds the rest."
)


class ReplayResult(NamedTuple):
    """How much was compared, the recorded day's digest, and the first difference if any."""

    inputs: int
    outputs: int
    digest: str
    difference: Difference | None


class _UnitResult(NamedTuple):
    inputs: int
    outputs: int
    difference: Difference | None


def replay(location: str | Path, *, progress: Progress | None = None) -> ReplayResult:
    journal = days.open_day(location)
    total = sum(journal.log(unit, "inputs").count for unit in range(journal.units))
    advance = counting(progress, total)
    workers = min(journal.units, os.cpu_count() or 1)
    if workers > 1 and total >= PARALLEL_INPUTS:
        results = _in_parallel(journal, workers, advance)
    else:
        results = [_replay_unit(journal, unit, advance) for unit in range(journal.units)]
    return ReplayResult(
        sum(result.inputs for result in results),
        sum(result.outputs for result in results),
        journal.digest(),
        next((result.difference for result in results if result.difference), None),
    )


def _in_parallel(
    journal: Journal, workers: int, advance: Callable[[int], None]
) -> list[_UnitResult]:
    from concurrent.futures import ProcessPoolExecutor
    from concurrent.futures.process import BrokenProcessPool
    from multiprocessing import get_context

    results = []
    # Forked, since a spawned process would run the caller's script again.
    with ProcessPoolExecutor(workers, get_context("fork")) as pool:
        try:
            for result in pool.map(_work, [journal.location] * journal.units, range(journal.units)):
                results.append(result)
                advance(result.inputs)
        except BrokenProcessPool:
            raise InputError("a replay process was killed, perhaps for lack of memory") from None
    return results


def _work(location: str, unit: int) -> _UnitResult:
    return _replay_unit(days.open_day(location), unit, lambda count: None)


def _replay_unit(journal: Journal, unit: int, advance: Callable[[int], None]) -> _UnitResult:
    recorded = Recorded(journal, unit, "outputs")
    matcher = Matcher(unit)
    done = 0
    with rare_collections():
        for batch in days.read_inputs(journal, unit):
            days.check_sequence(journal, unit, done, batch)
            answers = matcher.apply_all(batch)
            beyond = recorded.match(answers)
            if beyond is None:
                return _UnitResult(done, recorded.position, recorded.difference(answers))
            if beyond:
                missing = Difference(unit, beyond[0].seq, None, describe(beyond[0]), _MISSING)
                return _UnitResult(done, recorded.position, missing)
            done += len(batch)
            advance(len(batch))
    return _UnitResult(done, recorded.position, recorded.surplus() if recorded.left else None)
