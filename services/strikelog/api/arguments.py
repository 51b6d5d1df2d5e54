"""The forms that arguments and results take."""

from __future__ import annotations

import datetime
import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from strikelog.errors import InputError

if TYPE_CHECKING:
    from strikelog.projectors.tabular import Table

Location = str | Path
Files = Location | Iterable[Location]
Time = str | datetime.datetime | datetime.time
Day = str | datetime.date


def as_dicts(table: Table) -> Iterator[dict[str, Any]]:
    return (dict(zip(table.columns, row, strict=True)) for row in table.rows)


def as_paths(files: Files) -> list[Location]:
    return [files] if isinstance(files, str | os.PathLike) else list(files)


def as_names(names: str | Iterable[str]) -> list[str]:
    """Names given singly, in a list or with commas, in any case, with `-` or `_`."""
    text = names if isinstance(names, str) else ",".join(names)
    return text.lower().replace("-", "_").replace(",", " ").split()


def time_text(time: Time | None) -> str | None:
    return time.isoformat() if isinstance(time, datetime.datetime | datetime.time) else time


def end_text(end: Time | int | None) -> str | None:
    """One end of a part of a day: a time or a sequence number."""
    return str(end) if isinstance(end, int) else time_text(end)


def as_date(date: Day | None) -> datetime.date | None:
    from strikelog.values.spelling import parse_date

    if isinstance(date, datetime.datetime):
        return date.date()
    try:
        return parse_date(date) if isinstance(date, str) else date
    except ValueError as error:
        raise InputError(f"bad date: {error}") from error
