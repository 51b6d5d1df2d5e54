"""Sends event files to a live exchange, and hands on the answers as they come."""

import os
import select
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import closing
from datetime import date
from pathlib import Path
from typing import Final, NamedTuple

from strikelog import days
from strikelog.errors import InputError
from strikelog.intake.files import read_files
from strikelog.live.addresses import require_broker
from strikelog.live.admission import admit
from strikelog.live.client import Client
from strikelog_journal import Journal
from strikelog_schemas.inputs import Day, Input
from strikelog_schemas.outputs import Output
from strikelog_schemas.wire import DecodeError

# Outputs with their units (None in a journal of one), and the day's date.
OnAnswers = Callable[[list[tuple[int | None, Output]], date | None], None]
_WAIT_S: Final = 0.02
_STARTING_S: Final = 5.0
_MOST_IN_FLIGHT: Final = 50_000


class Tally(NamedTuple):
    """What became of the requests."""

    client: str
    sent: int
    sequenced: int
    repeats: int
    set_aside: list[str]  # each one's number and cause


def submit(
    paths: Sequence[str | Path],
    location: str,
    name: str | None,
    timeout_s: float,
    on_answers: OnAnswers,
) -> Tally:
    """All before a line that cannot be read is sent and answered, and then that is raised."""
    if not timeout_s > 0:
        raise InputError(f"the time-out is a number of seconds above 0, not {timeout_s}")
    day = _date(_await_journal(location, min(timeout_s, _STARTING_S)))
    piped = any(str(path) != "-" and not os.path.isfile(path) for path in paths)
    typed = any(str(path) == "-" for path in paths)
    with closing(Client(location, name)) as client:
        session = _Session(client, location, day, timeout_s, on_answers)
        batches = read_files(paths, day=day, live=True)
        while True:
            try:
                batch = next(batches, None)
                if batch is not None:
                    session.send(batch)
            except InputError:
                session.settle()
                raise
            if batch is None or piped or session.in_flight >= _MOST_IN_FLIGHT:
                session.settle()
            else:
                session.settle(_has_typed_more if typed else lambda: True)
            if batch is None:
                return session.tally()


def _await_journal(location: str, wait_s: float) -> Journal:
    """The exchange may have been started only a moment ago."""
    require_broker(location)
    deadline = time.monotonic() + wait_s
    while (journal := days.find_day(location)) is None:
        if time.monotonic() > deadline:
            raise InputError(f"there is no journal in {location}: {_advice(location)}")
        time.sleep(5 * _WAIT_S)
    return journal


def _advice(location: str) -> str:
    if days.is_kafka(location):
        return "are `strikelog serve sequencer` and `serve matcher` running on it?"
    return "is `strikelog serve all` running on it?"


def _date(journal: Journal) -> date | None:
    for first in next(days.read_inputs(journal, 0), [])[:1]:
        if isinstance(first, Day):
            try:
                return date.fromisoformat(first.date)
            except ValueError:
                raise InputError(f"the day in {journal.location} has no valid date") from None
    return None


def _has_typed_more() -> bool:
    try:
        return bool(select.select([sys.stdin], [], [], 0)[0])
    except (OSError, ValueError):  # it is not a file
        return False


class _Session:
    def __init__(
        self, client: Client, location: str, day: date | None, timeout_s: float, on: OnAnswers
    ) -> None:
        self._client = client
        self._location = location
        self._one_unit = days.open_day(location).units == 1
        self._day = day
        self._timeout_s = timeout_s
        self._on_answers = on
        self._set_aside: list[str] = []
        self._settled = 0
        self._heard_at = time.monotonic()

    @property
    def in_flight(self) -> int:
        return self._client.sent - self._settled

    def send(self, events: list[Input]) -> None:
        if self._day is None:
            if not isinstance(events[0], Day):
                raise InputError(f"the day in {self._location} has not started: send its `day`")
            self._day = date.fromisoformat(events[0].date)
        first, self._heard_at = self._client.sent + 1, time.monotonic()
        self._client.send(events)
        for number, event in enumerate(events, first):
            try:
                admit(event.to_bytes())  # as the sequencer will
            except DecodeError as error:
                self._set_aside.append(f"request {number:,}: {error}")

    def settle(self, enough: Callable[[], bool] = lambda: False) -> None:
        """Hands on answers until every request has been dealt with, or until `enough`."""
        client, wait_s = self._client, 0.0
        while self.in_flight:
            known = len(client.acknowledged)
            answers = client.poll(wait_s)
            if answers:
                units = [(None if self._one_unit else a.unit, a.output) for a in answers]
                self._on_answers(units, self._day)
            if answers or len(client.acknowledged) > known:
                self._heard_at = time.monotonic()
            if enough():
                return
            if client.is_done():
                self._settled = client.sent
            elif time.monotonic() - self._heard_at > self._timeout_s:
                raise InputError(
                    f"no answer from {self._location} for {self._timeout_s:g} s: "
                    f"{_advice(self._location)} Of {client.sent:,} requests sent, "
                    f"{len(client.acknowledged):,} were seen in the journal, and the rest stay "
                    f"queued. Sending the same again with `--client {client.name}` adds none twice"
                )
            wait_s = _WAIT_S

    def tally(self) -> Tally:
        client, sequenced = self._client, len(self._client.acknowledged)
        repeats = client.sent - sequenced - len(self._set_aside)
        return Tally(client.name, client.sent, sequenced, repeats, self._set_aside)
