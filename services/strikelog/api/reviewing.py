"""Reading a day and checking it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from strikelog.api.arguments import (
    Files,
    Location,
    Time,
    as_paths,
    end_text,
    time_text,
)
from strikelog.progress import Progress

if TYPE_CHECKING:
    from strikelog.review.replay import ReplayResult
    from strikelog.review.verify import VerifyResult


def replay(
    journal: Location,
    *,
    since: Time | int | None = None,
    until: Time | int | None = None,
    unit: int | None = None,
    progress: Progress | None = None,
) -> ReplayResult:
    """Match the inputs again. The result's `difference` is None if every output is the same.

    A part of the day, between times or sequence numbers, starts from the nearest snapshot.
    """
    if since is None and until is None and unit is None:
        from strikelog.review.replay import replay

        return replay(journal, progress=progress)
    from strikelog.review.stepping import replay_part

    return replay_part(journal, end_text(since), end_text(until), unit, progress)


def verify(journal: Location, *, progress: Progress | None = None) -> VerifyResult:
    """Check files, sequence and hash chain without matching. Damage raises DamageError."""
    from strikelog.review.verify import verify

    return verify(journal, progress=progress)


def events(
    journal: Location,
    *,
    inputs: bool = False,
    since: Time | None = None,
    until: Time | None = None,
    seq: int | str | None = None,
    types: str | Iterable[str] = (),
    series: str | None = None,
    member: str | None = None,
    order: str | None = None,
) -> Iterator[dict[str, Any]]:
    """The outputs or inputs that pass every filter given, spelled as in JSON Lines."""
    from strikelog.intake.writing import event_dict
    from strikelog.review.selection import Filters, select

    names = [types] if isinstance(types, str) else list(types)
    numbers = None if seq is None else str(seq)
    filters = Filters(time_text(since), time_text(until), numbers, names, series, member, order)
    found = select(journal, "inputs" if inputs else "outputs", filters)
    return (event_dict(event, unit) for unit, event in found)


def check(files: Files, *, after: Files = ()) -> dict[Path, list[str]]:
    """Run scenario files, or the folders that hold them. Returns each scenario's failures."""
    from strikelog.review.suites import check_all

    return dict(check_all(as_paths(files), as_paths(after)))
