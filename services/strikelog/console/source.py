"""The day that a console shows, and the ways into its index and its tables."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Annotated, Any

from fastapi import Depends, HTTPException, Request

from strikelog import days
from strikelog.errors import InputError
from strikelog.progress import Progress
from strikelog.projectors import runner
from strikelog.projectors.tabular import Table
from strikelog.review.selection import moment
from strikelog.timeline.index import opened
from strikelog.values.times import format_time


class Source:
    def __init__(self, location: str, db: str | None) -> None:
        self.location = location
        self.db = db
        journal = days.open_day(location)
        self.date = days.day_of(journal).date
        self.units = journal.units
        self._projecting = threading.Lock()

    def prepare(self, progress: Progress | None) -> None:
        """So that a bad database is an error at the start, and the first page does not wait."""
        only = ["audit", "clearing", "surveillance"]
        runner.project(self.location, self.db, only=only, progress=progress)
        with opened(self.location, progress):
            pass

    def table(self, query: Callable[..., Table], *filters: Any, **named: Any) -> Table:
        """Each query first projects what is new. Two at once would only do that work twice."""
        with self._projecting:
            return query(self.location, self.db, *filters, **named)

    def time(self, text: str | None) -> int | None:
        return None if text is None else moment(days.open_day(self.location), text)

    def period(self, since: str | None, until: str | None) -> tuple[int | None, int | None]:
        first, last = self.time(since), self.time(until)
        if first is not None and last is not None and first > last:
            raise InputError(f"the period from {since} until {until} runs backwards")
        return first, last

    def clock(self, time: int | str) -> str:
        """A time of this day, without its date."""
        text = time if isinstance(time, str) else format_time(time)
        return text[11:29] if text.startswith(self.date) else text


def _source(request: Request) -> Source:
    source: Source = request.app.state.source
    return source


Shown = Annotated[Source, Depends(_source)]


@contextmanager
def looking_up() -> Iterator[None]:
    """Around a search by a well-formed name, which the day may not have."""
    try:
        yield
    except InputError as error:
        raise HTTPException(404, str(error)) from None
