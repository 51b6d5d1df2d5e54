"""Matches part of a day again, from the nearest snapshot, one input at a time."""

import heapq
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from strikelog import days, snapshots
from strikelog.collector import rare_collections
from strikelog.errors import DamageError, InputError
from strikelog.progress import Progress
from strikelog.review.replay import ReplayResult
from strikelog.review.selection import moment
from strikelog.sequencer.recorded import Difference, Recorded, describe
from strikelog_journal import Journal
from strikelog_schemas.inputs import Input
from strikelog_schemas.outputs import Output


class Span(NamedTuple):
    unit: int
    first: int
    last: int


class Replayed(NamedTuple):
    unit: int
    inputs: list[Input]
    outputs: list[Output]
    difference: Difference | None


def spans(journal: Journal, since: str | None, until: str | None, unit: int | None) -> list[Span]:
    """Each end is a sequence number if it is all digits, and otherwise a time."""
    numbered = any(end is not None and end.isdecimal() for end in (since, until))
    if numbered and unit is None and journal.units > 1:
        raise InputError("each unit numbers its own inputs: name a unit, or give times")
    found = []
    for number in range(journal.units) if unit is None else [unit]:
        count = journal.log(number, "inputs").count
        first = 1 if since is None else max(_seq(journal, number, since, -1) + 1, 1)
        last = count if until is None else min(_seq(journal, number, until, 0), count)
        found.append(Span(number, first, last))
    if all(span.first > span.last for span in found):
        raise InputError(f"there is no input from {since or 'the start'} to {until or 'the end'}")
    return [span for span in found if span.first <= span.last]


def _seq(journal: Journal, unit: int, typed: str, shift: int) -> int:
    if typed.isdecimal():
        return (int(typed) if len(typed) < 19 else days.NEVER) + shift
    return days.seq_at(journal, unit, (moment(journal, typed) or 0) + shift)


def _replay_span(journal: Journal, span: Span, singly: bool) -> Iterator[Replayed]:
    """It ends at a difference, even one between the snapshot and the span."""
    matcher, seq, position = snapshots.nearest(journal, span.unit, span.first - 1)
    recorded = Recorded(journal, span.unit, "outputs", position)
    for batch in days.read_inputs(journal, span.unit, seq):
        cut = max(span.first - batch[0].seq, 0)
        wanted = batch[cut : span.last - batch[0].seq + 1]
        for piece in filter(None, [batch[:cut], *([[e] for e in wanted] if singly else [wanted])]):
            answers = matcher.apply_all(piece)
            beyond, difference = recorded.match(answers), None
            if beyond is None:
                difference = recorded.difference(answers)
            elif beyond:
                difference = Difference(span.unit, beyond[0].seq, None, describe(beyond[0]))
            if piece[0].seq >= span.first:
                yield Replayed(span.unit, piece, answers, difference)
            elif difference is not None:
                yield Replayed(span.unit, [], [], difference)
            if difference is not None:
                return
        if batch[-1].seq >= span.last:
            return


def one_by_one(journal: Journal, wanted: list[Span]) -> Iterator[Replayed]:
    """In time order. A difference raises DamageError."""
    runs = [_replay_span(journal, span, singly=True) for span in wanted]
    for each in heapq.merge(*runs, key=lambda each: each.inputs[0].time if each.inputs else 0):
        if each.difference is not None:
            raise DamageError(str(each.difference))
        yield each


def replay_part(
    location: str | Path,
    since: str | None,
    until: str | None,
    unit: int | None,
    progress: Progress | None,
) -> ReplayResult:
    journal = days.open_day(location)
    wanted = spans(journal, since, until, unit)
    total, asked, answered = sum(span.last - span.first + 1 for span in wanted), 0, 0
    with rare_collections():
        for each in chain.from_iterable(_replay_span(journal, span, False) for span in wanted):
            if each.difference is not None:
                break
            asked, answered = asked + len(each.inputs), answered + len(each.outputs)
            if progress is not None:
                progress(asked, total)
    return ReplayResult(asked, answered, journal.digest(), each.difference)
