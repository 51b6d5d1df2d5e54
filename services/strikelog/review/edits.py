"""What a what-if does to a day's inputs, read from what the user typed."""

import re
from bisect import bisect_right
from collections import deque
from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Any, Final

from strikelog import days
from strikelog.errors import InputError
from strikelog.intake.day import start_day
from strikelog.intake.fields import plain_name, read_value, suggestion
from strikelog.intake.files import numbered_lines
from strikelog.intake.lines import split_line
from strikelog.intake.vocabulary import Vocabulary
from strikelog.sequencer.routing import Router
from strikelog.values.spelling import parse_time, shown
from strikelog_journal import Journal
from strikelog_schemas import catalog, inputs
from strikelog_schemas.enums import RuleSet
from strikelog_schemas.inputs import Input

_PLACE: Final = re.compile(r"(?:([0-9]{1,3}):)?([0-9]{1,18})(?:-([0-9]{1,18}))?")


class Edits:
    """One unit's edits. An input that is moved in time is dropped, and added again."""

    def __init__(self) -> None:
        self.dropped: list[range] = []
        self.changed: dict[int, Input] = {}
        self.added: deque[Input] = deque()
        self.settings: dict[str, Any] = {}  # they hold all day, over any `settings` input

    def first_seq(self, journal: Journal, unit: int) -> int | None:
        seqs = [*[dropped.start for dropped in self.dropped], *self.changed]
        seqs += [days.seq_at(journal, unit, self.added[0].time) + 1] if self.added else []
        return min(seqs, default=None)

    def applied(self, batch: list[Input]) -> list[Input]:
        """An added input comes after those of its time, under the number of the next."""
        dropped = [r for r in self.dropped if r.start <= batch[-1].seq and r.stop > batch[0].seq]
        kept = [e for e in batch if not any(e.seq in r for r in dropped)] if dropped else batch
        made = [self.changed.get(e.seq, e) for e in kept]
        if self.settings:
            made = [_overruled(e, self.settings) for e in made]
        while self.added and self.added[0].time < batch[-1].time:
            event = self.added.popleft()
            event.seq = batch[bisect_right(batch, event.time, key=lambda e: e.time)].seq
            made.insert(bisect_right(made, event.time, key=lambda e: e.time), event)
        return made


def _rebuilt(event: Input, changes: dict[str, Any]) -> Input:
    envelope = {"seq": event.seq, "time": event.time, "unit": event.unit}
    made: Input = catalog.build(catalog.type_of(event), envelope | catalog.flatten(event) | changes)
    return made


def _overruled(event: Input, settings: dict[str, Any]) -> Input:
    return _rebuilt(event, dict.fromkeys(settings)) if isinstance(event, inputs.Settings) else event


class Editor:
    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._day = date.fromisoformat(days.day_of(journal).date)
        self._new: list[Input] = []
        self.units = [Edits() for _ in range(journal.units)]

    def drop(self, typed: str) -> None:
        for text in typed.replace(",", " ").split() or [typed]:
            unit, seqs = self._place(text)
            self.units[unit].dropped.append(seqs)
            if len(seqs) == 1:
                for other, seq in self._copies(unit, seqs.start):
                    self.units[other].dropped.append(range(seq, seq + 1))

    def change(self, typed: str) -> None:
        place, _, fields = typed.strip().partition(" ")
        unit, seqs = self._place(place)
        if len(seqs) != 1 or "=" not in fields:
            raise InputError(f"{shown(typed)} is not a change: write `120 price=1.25 qty=5`")
        for number, seq in [(unit, seqs.start), *self._copies(unit, seqs.start)]:
            edits = self.units[number]
            old = edits.changed.get(seq) or self._input(number, seq)
            new = _rebuilt(old, self._values(old, fields, f"input {seq}"))
            if new.time == old.time:
                edits.changed[seq] = new
            else:
                edits.dropped.append(range(seq, seq + 1))
                edits.added.append(new)

    def add(self, line: str) -> None:
        try:
            event = Vocabulary(self._day).read(split_line(line))
        except ValueError as error:
            raise InputError(f"cannot add {shown(line)}: {error}") from None
        self._new += [] if event is None else [event]

    def add_file(self, path: str | Path) -> None:
        lines = numbered_lines(path, Vocabulary(self._day))
        self._new += [item for _, item in lines if not isinstance(item, str)]

    def set(self, settings: Sequence[str], rules: str | None) -> None:
        """Other rules change only the settings in which the two named sets differ."""
        for unit, edits in enumerate(self.units):
            day = self._input(unit, 1)
            values: dict[str, Any] = {}
            if rules is not None and isinstance(day, inputs.Day):
                named = self._values(day, f"rules={rules}", "the rules")["rules"]
                old, new = (self._named(each) for each in (day.rules, named))
                values = {name: value for name, value in new.items() if value != old[name]}
            for typed in settings:
                given = self._values(day, typed, "the settings")
                if not given.keys().isdisjoint(("time", "date", "rules")):
                    raise InputError(
                        f"{shown(typed)} is not a setting. Rules have their own option"
                    )
                edits.settings |= given
            edits.changed[1] = _rebuilt(edits.changed.get(1, day), values | edits.settings)

    def _named(self, rules: RuleSet) -> dict[str, Any]:
        return catalog.flatten(start_day(0, self._day, rules))

    def finish(self) -> list[Edits]:
        router = Router(self._journal.units)
        if self._journal.units > 1 and self._new:
            self._new.sort(key=lambda event: event.time)
            self._route(router)
        else:
            self.units[0].added += self._new
        for edits in self.units:
            edits.added = deque(sorted(edits.added, key=lambda event: event.time))
        return self.units

    def _route(self, router: Router) -> None:
        """To the units that the sequencer would have chosen at their times."""
        new = deque(self._new)
        for unit, output in days.merged(self._journal, "outputs"):
            while new and new[0].time < output.time:
                self._send(router, new.popleft())
            if not new:
                break
            router.observe(unit, [output])  # type: ignore[list-item]
        for event in new:
            self._send(router, event)

    def _send(self, router: Router, event: Input) -> None:
        for unit in router.route_ahead(event):
            self.units[unit].added.append(_rebuilt(event, {}))

    def _place(self, text: str) -> tuple[int, range]:
        found = _PLACE.fullmatch(text)
        if found is None:
            raise InputError(f"{shown(text)} is not a sequence number: write 120, 120-125 or 1:120")
        if found[1] is None and self._journal.units > 1:
            raise InputError(f"each unit numbers its own inputs: write UNIT:{text}")
        unit, first, last = int(found[1] or 0), int(found[2]), int(found[3] or found[2])
        count = self._journal.log(unit, "inputs").count
        if not 1 <= first <= last <= count:
            raise InputError(f"there is no input {text}: they run from 1 to {count}")
        return unit, range(first, last + 1)

    def _input(self, unit: int, seq: int) -> Input:
        return next(days.read_inputs(self._journal, unit, seq - 1))[0]

    def _copies(self, unit: int, seq: int) -> list[tuple[int, int]]:
        """Where the other units have a venue-wide input."""
        event = self._input(unit, seq)
        if not days.is_venue_wide(event):
            return []
        place = self._venue_wide_at(unit, event.time).index(seq)
        others = [other for other in range(self._journal.units) if other != unit]
        return [(o, s) for o in others for s in self._venue_wide_at(o, event.time)[place:][:1]]

    def _venue_wide_at(self, unit: int, time: int) -> list[int]:
        seqs = []
        start = days.seq_at(self._journal, unit, time - 1)
        for batch in days.read_inputs(self._journal, unit, start):
            seqs += [e.seq for e in batch if e.time == time and days.is_venue_wide(e)]
            if batch[-1].time > time:
                break
        return seqs

    def _values(self, event: Input, typed: str, what: str) -> dict[str, Any]:
        fields, values = catalog.type_of(event).fields, {}
        try:
            time = re.search(r"(?:^|\s)time=(\S+)", typed)
            if time is not None:
                values["time"], typed = parse_time(time[1], self._day), typed.replace(time[0], "")
            texts = split_line(f"{event.TYPE} {typed}")
            for key, text in texts.items():
                name = plain_name(key)
                if name in fields:
                    values[name] = read_value(fields[name], text or "none", self._day)
                elif name != "type":
                    raise ValueError(f"unknown field {shown(key)}{suggestion(name, fields)}")
        except ValueError as error:
            raise InputError(f"cannot change {what}: {error}") from None
        return values
