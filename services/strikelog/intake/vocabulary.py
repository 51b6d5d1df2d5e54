"""Makes inputs from their fields' texts, keeping what one line leaves for the next."""

from collections.abc import Mapping
from datetime import date
from functools import cache
from typing import Any

from strikelog.intake.day import start_day
from strikelog.intake.fields import plain_name, read_value, suggestion
from strikelog.intake.lines import Texts
from strikelog.values.spelling import parse_time, shown
from strikelog.values.times import format_time
from strikelog_schemas import catalog
from strikelog_schemas.catalog import EventType, Field
from strikelog_schemas.enums import RuleSet
from strikelog_schemas.inputs import Input


@cache
def input_fields(type_name: str) -> dict[str, Field]:
    """What a line of this type may give, apart from its time."""
    event_type = catalog.event_types("inputs")[type_name]
    envelope = {field.name: field for field in event_type.envelope if field.name != "time"}
    return envelope | event_type.fields


@cache
def _namesakes() -> dict[str, list[Field]]:
    """The fields of every type, by name."""
    found: dict[str, list[Field]] = {}
    for type_name in catalog.event_types("inputs"):
        for name, field in input_fields(type_name).items():
            found.setdefault(name, []).append(field)
    return found


class Vocabulary:
    """The date, the latest time and the `default` fields, which carry from file to file."""

    def __init__(self, day: date | None = None, not_before: int = 0, live: bool = False) -> None:
        self.live = live  # a request may have no time, which is 0: the sequencer gives it one
        self.day = day
        self.latest = not_before
        self.defaults: dict[str, str] = {}
        self._continues_a_run = day is not None

    def read(self, texts: Texts) -> Input | None:
        """The input, or None for a `default` line. Raises ValueError with the cause."""
        type_text, time_text = texts.pop("type", None), texts.pop("time", None)
        if not type_text:
            raise ValueError("the line has no type")
        if plain_name(type_text) == "default":
            self._set_defaults(texts)
            return None
        types = catalog.event_types("inputs")
        event_type = types.get(plain_name(type_text))
        if event_type is None:
            if plain_name(type_text) in catalog.event_types("outputs"):
                raise ValueError(
                    f"unknown type {shown(type_text)}: it is an output, and only inputs can be "
                    "run (`events --inputs` prints them)"
                )
            near = suggestion(type_text, [*types, "default"])
            what = "type" if time_text else "time or type"
            raise ValueError(f"unknown {what} {shown(type_text)}{near}")
        if not time_text and (not self.live or event_type.name == "day"):
            raise ValueError(f"the {event_type.name} has no time")
        given = _given(event_type, texts)
        if event_type.name == "day":
            return self._start_day(time_text or "", given)
        self._fill(event_type, given)
        event: Input = catalog.build(event_type, self._values(event_type, time_text or "", given))
        return event

    def _set_defaults(self, texts: Texts) -> None:
        for name, text in texts.items():
            if name not in _namesakes():
                raise ValueError(f"unknown field {shown(name)}{suggestion(name, _namesakes())}")
            if text:
                _check_default(_namesakes()[name], text)
                # A new dict, by which the fast path knows that they changed.
                self.defaults = self.defaults | {name: text}

    def _fill(self, event_type: EventType, given: dict[str, str]) -> None:
        missing = []
        for name, field in event_type.fields.items():
            if field.required and name not in given:
                if name in self.defaults:
                    given[name] = self.defaults[name]
                else:
                    missing.append(name)
        if missing:
            cause = f"the {event_type.name} has no {' or '.join(missing)}"
            if self._continues_a_run and not self.defaults:
                cause += " (the `default` lines of an earlier run are not kept: repeat them)"
            raise ValueError(cause)

    def _values(
        self, event_type: EventType, time_text: str, given: Mapping[str, str]
    ) -> dict[str, Any]:
        time_ns = parse_time(time_text, self.day) if time_text else 0
        if time_text and time_ns < self.latest:
            raise ValueError(
                f"time goes back: {format_time(time_ns)} is before {format_time(self.latest)}"
            )
        fields = input_fields(event_type.name)
        values = {name: read_value(fields[name], text, self.day) for name, text in given.items()}
        values.pop("seq", None)  # printed inputs carry it, but the sequencer numbers them afresh
        values["time"], self.latest = time_ns, time_ns if time_text else self.latest
        return values

    def _start_day(self, time_text: str, given: dict[str, str]) -> Input:
        event_type = catalog.event_types("inputs")["day"]
        date_text = given.pop("date", self.defaults.get("date"))
        if date_text is None:
            raise ValueError("the day has no date")
        self._continues_a_run = False
        self.day = date.fromisoformat(read_value(event_type.fields["date"], date_text, None))
        values = self._values(event_type, time_text, given)
        time_ns, unit = values.pop("time"), values.pop("unit", None)
        ref = values.pop("ref", None)
        event = start_day(time_ns, self.day, values.pop("rules", RuleSet.CURRENT), **values)
        event.unit, event.ref = unit, ref
        return event


def _given(event_type: EventType, texts: Texts) -> dict[str, str]:
    """The fields that have a value. JSON made from a table has every other type's fields, empty."""
    fields = input_fields(event_type.name)
    given = {}
    for name, text in texts.items():
        if name in fields:
            if text or (text is not None and fields[name].kind in ("text", "series", "legs")):
                given[name] = text
        elif text or name not in _namesakes():
            raise ValueError(
                f"unknown field {shown(name)} in {event_type.name}{suggestion(name, fields)}"
            )
    return given


def _check_default(fields: list[Field], text: str) -> None:
    """Refuses at once a value that no field of its name could take."""
    errors = []
    for field in fields:
        try:
            read_value(field, text, date(2000, 1, 3))
        except ValueError as error:
            errors.append(error)
    if len(errors) == len(fields):
        raise errors[0]
