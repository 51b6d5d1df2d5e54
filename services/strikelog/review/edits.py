"""What a what-if does to a day's inputs, read from what the user typed."""

import re
from bisect import bisect_right
from collections import deque
from collections.abc import Sequence
from datetime import date
from itertools import chain
from pathlib import Path
from typing import Any, Final, NamedTuple

from strikelog import days
from strikelog.errors import InputError
from strikelog.intake.day import start_day
from strikelog.intake.fields import plain_name, read_value, suggestion
from strikelog.intake.files import numbered_lines
from strikelog.intake.lines import split_line
from strikelog.intake.vocabulary import Vocabulary
from strikelog.matcher import Matcher
from strikelog.sequencer.routing import Router
from strikelog.values.spelling import parse_time, shown
from strikelog_journal import Journal
from strikelog_schemas import catalog, inputs, outputs
from strikelog_schemas.enums import MEANINGS, RuleSet
from strikelog_schemas.inputs import Input

_PLACE: Final = re.compile(r"(?:([0-9]{1,3}):)?([0-9]{1,18})(?:-([0-9]{1,18}))?")


class Edits:
    """One unit's edits. An input that is moved in time is dropped, and added again."""

    def __init__(self) -> None:
        self.dropped: list[range] = []
        self.changed: dict[int, Input] = {}
        self.added: deque[Input] = deque()
        self.typed: list[Input] = []  # of those, the ones that the journal never held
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


def _products(event: Input) -> list[Any]:
    return [getattr(event, name, None) for name in ("series", "legs", "class_", "root", "symbol")]


class _Sent(NamedTuple):
    """An input that needs a unit. A changed one has its old unit, and its place if it keeps it."""

    event: Input
    home: int = 0
    seq: int | None = None
    is_typed: bool = True


class Editor:
    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._day = date.fromisoformat(days.day_of(journal).date)
        self._vocabulary = Vocabulary(self._day)
        self._new: list[Input] = []
        self._changed: dict[tuple[int, int], Input] = {}  # by unit and number
        self.units = [Edits() for _ in range(journal.units)]

    def drop(self, typed: str) -> None:
        for text in typed.replace(",", " ").split() or [typed]:
            unit, seqs = self._place(text)
            self.units[unit].dropped.append(seqs)
            for other, seq in self._copies(unit, seqs):
                self.units[other].dropped.append(range(seq, seq + 1))

    def change(self, typed: str) -> None:
        place, _, fields = typed.strip().partition(" ")
        unit, seqs = self._place(place)
        if len(seqs) != 1 or "=" not in fields:
            raise InputError(f"{shown(typed)} is not a change: write `120 price=1.25 qty=5`")
        places = [(unit, seqs.start), *self._copies(unit, seqs)]
        for number, seq in places:
            if any(seq in dropped for dropped in self.units[number].dropped):
                raise InputError(f"input {place} is both dropped and changed")
            old = self._changed.get((number, seq)) or self._input(number, seq)
            values = self._values(old, fields, f"input {seq}")
            if isinstance(old, inputs.Day):
                if values.get("date", old.date) != old.date:
                    raise InputError("the date cannot change, since every input's time is on it")
                values = self._other_rules(old, values.get("rules", old.rules)) | values
            self._changed[number, seq] = _rebuilt(old, values)

    def add(self, line: str) -> None:
        """A `default` line holds for the lines after it."""
        try:
            event = self._vocabulary.read(split_line(line))
        except ValueError as error:
            raise InputError(f"cannot add {shown(line)}: {error}") from None
        self._new += [] if event is None else [event]

    def add_file(self, path: str | Path) -> None:
        lines = numbered_lines(path, Vocabulary(self._day))
        events = [item for _, item in lines if not isinstance(item, str)]
        if not events:
            raise InputError(f"{path}: it holds no inputs")
        self._new += events

    def set(self, settings: Sequence[str], rules: str | None) -> None:
        for unit, edits in enumerate(self.units):
            events = chain.from_iterable(days.read_inputs(self._journal, unit))
            day = next(e for e in events if isinstance(e, inputs.Day))
            values: dict[str, Any] = {}
            if rules is not None:
                named = self._values(day, f"rules={rules}", "the rules")["rules"]
                values = self._other_rules(day, named)
            for typed in settings:
                given = self._values(day, typed, "the settings")
                if not given:
                    raise InputError(f"{shown(typed)} is not a setting: write NAME=VALUE")
                if not given.keys().isdisjoint(("time", "date", "rules")):
                    raise InputError(
                        f"{shown(typed)} is not a setting. Rules have their own option"
                    )
                edits.settings |= given
            self._changed[unit, day.seq] = new = _rebuilt(day, values | edits.settings)
            for e in Matcher().apply(new):
                if isinstance(e, outputs.Rejected):
                    why = MEANINGS[e.reason].sentence
                    raise InputError(f"no day could start with those settings. {why}")

    def _other_rules(self, day: inputs.Day, rules: RuleSet) -> dict[str, Any]:
        """Other rules change only the settings in which the two named sets differ."""
        old, new = (catalog.flatten(start_day(0, self._day, each)) for each in (day.rules, rules))
        return {name: value for name, value in new.items() if value != old[name]}

    def finish(self) -> list[Edits]:
        """An input that is changed to another time, or to another unit's product, is sent anew."""
        sent = []
        for (unit, seq), new in sorted(self._changed.items()):
            edits, old = self.units[unit], self._input(unit, seq)
            rerouted = self._journal.units > 1 and _products(new) != _products(old)
            if rerouted and not days.is_venue_wide(old):
                sent.append(_Sent(new, unit, seq if new.time == old.time else None, False))
            else:
                self._settle(new, unit, seq if new.time == old.time else None)
            if new.time != old.time:
                edits.dropped.append(range(seq, seq + 1))
        self._route(deque(sorted([*sent, *map(_Sent, self._new)], key=lambda s: s.event.time)))
        for edits in self.units:
            added = sorted(edits.added, key=lambda event: event.time)
            edits.added = deque(_overruled(event, edits.settings) for event in added)
        return self.units

    def _settle(self, event: Input, unit: int, seq: int | None) -> None:
        if seq is None:
            self.units[unit].added.append(event)
        else:
            self.units[unit].changed[seq] = event

    def _route(self, waiting: deque[_Sent]) -> None:
        """To the units that the sequencer would have chosen at their times."""
        router = Router(self._journal.units)
        several = waiting and self._journal.units > 1
        for unit, output in days.merged(self._journal, "outputs") if several else ():
            while waiting and waiting[0].event.time < output.time:
                self._send(router, waiting.popleft())
            if not waiting:
                break
            router.observe(unit, [output])  # type: ignore[list-item]
        for each in waiting:
            self._send(router, each)

    def _send(self, router: Router, sent: _Sent) -> None:
        event, home, seq, is_typed = sent
        if self._journal.units == 1:
            units: Sequence[int] = [0]
        elif is_typed:
            units = router.route_ahead(event)
        else:  # under another id, since the router has seen the original hold this one
            units = router.route(_rebuilt(event, {"id": ""} if hasattr(event, "id") else {}))
        for unit in units:
            copy = _rebuilt(event, {})
            self._settle(copy, unit, seq if unit == home else None)
            self.units[unit].typed += [copy] if is_typed else []
        if seq is not None and home not in units:
            self.units[home].dropped.append(range(seq, seq + 1))

    def _place(self, text: str) -> tuple[int, range]:
        found = _PLACE.fullmatch(text)
        if found is None:
            raise InputError(f"{shown(text)} is not a sequence number: write 120, 120-125 or 1:120")
        if found[1] is None and self._journal.units > 1:
            raise InputError(f"each unit numbers its own inputs: write UNIT:{text}")
        unit, first, last = int(found[1] or 0), int(found[2]), int(found[3] or found[2])
        count = self._journal.log(unit, "inputs").count
        if first > last:
            raise InputError(f"the range {text} runs backwards")
        if not 1 <= first <= last <= count:
            raise InputError(f"there is no input {text}: they run from 1 to {count}")
        return unit, range(first, last + 1)

    def _input(self, unit: int, seq: int) -> Input:
        return next(days.read_inputs(self._journal, unit, seq - 1))[0]

    def _copies(self, unit: int, seqs: range) -> list[tuple[int, int]]:
        """Where the other units have the venue-wide inputs among these."""
        others = [other for other in range(self._journal.units) if other != unit]
        if not others:
            return []
        first, last = (self._input(unit, seq).time for seq in (seqs[0], seqs[-1]))
        places = [at for at, seq in enumerate(self._venue_wide(unit, first, last)) if seq in seqs]
        copies = {other: self._venue_wide(other, first, last) for other in others if places}
        return [(o, found[at]) for o, found in copies.items() for at in places if at < len(found)]

    def _venue_wide(self, unit: int, first: int, last: int) -> list[int]:
        """The numbers of those between two times."""
        seqs = []
        start = days.seq_at(self._journal, unit, first - 1)
        for batch in days.read_inputs(self._journal, unit, start):
            seqs += [e.seq for e in batch if e.time <= last and days.is_venue_wide(e)]
            if batch[-1].time > last:
                break
        return seqs

    def _values(self, event: Input, typed: str, what: str) -> dict[str, Any]:
        fields, values = catalog.type_of(event).fields, {}
        try:
            texts = split_line(f"{event.TYPE} {typed}")
            for key, text in texts.items():
                name = plain_name(key)
                if name == "time":
                    values[name] = parse_time(text or "none", self._day)
                elif name in fields:
                    values[name] = read_value(fields[name], text or "none", self._day)
                elif name != "type":
                    raise ValueError(f"unknown field {shown(key)}{suggestion(name, fields)}")
        except ValueError as error:
            raise InputError(f"cannot change {what}: {error}") from None
        return values
