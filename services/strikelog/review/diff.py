"""Compares two journals by their recorded outputs."""

import heapq
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path

from strikelog import days
from strikelog.collector import rare_collections
from strikelog.progress import Progress, counting
from strikelog.review.comparison import Comparison, Divergence, Parting, compare
from strikelog.review.tape import Sale, Tape
from strikelog_journal import Journal
from strikelog_schemas.outputs import Output


def diff(first: str | Path, second: str | Path, progress: Progress | None = None) -> Comparison:
    journals = days.open_day(first), days.open_day(second)
    tapes = [[Tape() for _ in range(journal.units)] for journal in journals]
    total = sum(j.log(unit, "outputs").count for j in journals for unit in range(j.units))
    advance = counting(progress, total)

    def read(which: int, unit: int) -> Iterator[Output]:
        for batch in days.read_outputs(journals[which], unit):
            tapes[which][unit].observe(batch)
            advance(len(batch))
            yield from batch

    dates = [days.day_of(journal).date for journal in journals]
    notes = []
    if dates[0] != dates[1]:
        notes.append(f"The journals are of different days, {dates[0]} and {dates[1]}.")
    with rare_collections():
        if journals[0].units == journals[1].units:
            found = [_part(u, read(0, u), read(1, u)) for u in range(journals[0].units)]
        else:
            notes.append("The journals have different units, so only their trading is compared.")
            streams = [[read(n, u) for u in range(j.units)] for n, j in enumerate(journals)]
            found = [_part(0, _trading(streams[0]), _trading(streams[1]))]
    before, after = (_sales(own) for own in tapes)
    return compare(found, before, after, notes + _about_inputs(journals, found))


def _part(unit: int, before: Iterator[Output], after: Iterator[Output]) -> Divergence | None:
    parting = Parting(unit)
    while any(batches := [list(islice(stream, 512)) for stream in (before, after)]):
        parting.give(*batches)
        if not all(batches):
            parting.finish()
    return parting.finish()


def _trading(units: list[Iterator[Output]]) -> Iterator[Output]:
    """The outputs about orders and trades, in an order that does not depend on the units."""
    names = {"order_id", "buy_fill", "ask_order_id", "deal"}
    about_orders = [(e for e in unit if not names.isdisjoint(e.ATTRIBUTES)) for unit in units]
    moment: list[Output] = []
    for e in chain(heapq.merge(*about_orders, key=lambda e: e.time), [None]):
        if moment and (e is None or e.time != moment[0].time):
            yield from sorted(moment, key=lambda e: getattr(getattr(e, "deal", e), "series") or "")  # noqa: B009
            moment = []
        if e is not None:
            moment.append(e)


def _sales(tapes: list[Tape]) -> list[Sale]:
    return [sale for tape in tapes for sale in tape.standing(tape)]


def _about_inputs(journals: tuple[Journal, Journal], found: list[Divergence | None]) -> list[str]:
    if any(found) or journals[0].digest() == journals[1].digest():
        return []
    return ["Their digests differ, since their inputs or their numbering do."]
