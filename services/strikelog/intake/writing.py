"""Prints events as text lines, JSON Lines or CSV, in forms that read back to the same bytes."""

import csv
import json
import re
from collections.abc import Callable, Iterable, Iterator
from datetime import date, timedelta
from functools import cache, lru_cache
from operator import attrgetter
from typing import Any, Final, Literal, NamedTuple, TextIO

from strikelog.intake.table import quoted, write_cell
from strikelog.values.prices import format_price
from strikelog.values.strategies import format_legs
from strikelog.values.times import MINUTE, SECOND, eastern, format_time
from strikelog_schemas import catalog
from strikelog_schemas.catalog import Field, Log, Nested
from strikelog_schemas.inputs import Day, Input
from strikelog_schemas.outputs import DayStarted
from strikelog_schemas.records import Event

Format = Literal["text", "jsonl", "csv"]

_DAY_LENGTH: Final = 24 * 60 * MINUTE
_BARE: Final = re.compile(r"""[^\s"'=#\\]+""")
_price: Final = lru_cache(maxsize=4096)(format_price)


def write_events(
    events: Iterable[tuple[int | None, Event]],
    out: TextIO,
    format: Format,
    log: Log,
    *,
    day: date | None = None,
) -> None:
    """Prints each event. An output is marked with the unit that it is paired with.

    An input shows only a unit of its own, so that running it again gives the same record.
    Text has clock times once the date is known, from `day` or the events, and ISO 8601 until then.
    """
    if format == "csv":
        _write_csv(events, out, log)
    elif format == "jsonl":
        for unit, event in events:
            out.write(json.dumps(event_dict(event, unit)) + "\n")
    else:
        for unit, event in events:
            if isinstance(event, (Day, DayStarted)):
                day = _date(event.date)
            out.write(format_event(event, unit, day=day) + "\n")


def format_event(event: Event, unit: int | None = None, *, day: date | None = None) -> str:
    """The text spelling, without the fields that have no value or their default."""
    words = [_clock(event.time, day), event.TYPE]
    words += [f"{name}={value}" for name, value in _envelope(event, unit).items()]
    if isinstance(event, Input) and event.ref is not None:
        words.append(f"ref={_word(event.ref)}")
    for field, value in _fields(event, everything=False):
        if value is not None or field.default is not None:
            words.append(f"{field.name}={spell_value(field, value, day)}")
    return " ".join(words)


def spell_value(field: Field, value: Any, day: date | None = None) -> str:
    """A value as a text line has it."""
    if value is None:
        return "none"
    if field.kind in ("text", "series", "date", "legs"):
        return _word(_plain(field, value))
    if field.kind == "flag":
        return "true" if value else "false"
    return _clock(value, day) if field.kind == "time" else str(_plain(field, value))


def event_dict(event: Event, unit: int | None = None) -> dict[str, Any]:
    """The JSON spelling. An output has every field, and an input those that it needs."""
    spelled = {"time": _iso(event.time), "type": event.TYPE, **_envelope(event, unit)}
    if isinstance(event, Input) and event.ref is not None:
        spelled["ref"] = event.ref
    for field, value in _fields(event, everything=not isinstance(event, Input)):
        spelled[field.name] = None if value is None else _plain(field, value)
    return spelled


def _write_csv(events: Iterable[tuple[int | None, Event]], out: TextIO, log: Log) -> None:
    names = [name for t in catalog.event_types(log).values() for name in t.fields]
    header = list(dict.fromkeys(["seq", "time", "unit", "type", *names]))
    header += ["ref"] if log == "inputs" else []
    columns = {name: column for column, name in enumerate(header)}
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(header)
    for unit, event in events:
        envelope = _envelope(event, unit)
        row: list[object] = [envelope.get("seq"), _iso(event.time), envelope.get("unit")]
        row += [event.TYPE] + [None] * (len(header) - 4)
        if isinstance(event, Input) and event.ref is not None:
            row[-1] = write_cell(event.ref)
        for field, value in _fields(event, everything=log == "outputs"):
            if value is not None:
                row[columns[field.name]] = _cell(field, value)
        writer.writerow(row)


def _cell(field: Field, value: Any) -> object:
    if field.kind == "flag":
        return "true" if value else "false"
    plain = _plain(field, value)
    return write_cell(plain) if field.kind in ("text", "series", "date", "legs") else plain


def _envelope(event: Event, unit: int | None) -> dict[str, int]:
    unit = event.unit if isinstance(event, Input) else unit
    envelope = {"seq": event.seq} if event.seq else {}
    if unit is not None:
        envelope["unit"] = unit
    return envelope


class _Run(NamedTuple):
    """Neighbouring fields of one record."""

    record: Callable[[Event], Any]
    fields: list[tuple[Field, str]]


@cache
def _runs(log: Log, type_name: str) -> list[_Run]:
    return list(_split(catalog.event_types(log)[type_name].parts, lambda event: event))


def _split(parts: tuple[Field | Nested, ...], record: Callable[[Event], Any]) -> Iterator[_Run]:
    fields: list[tuple[Field, str]] = []
    for part in parts:
        if isinstance(part, Field):
            fields.append((part, part.path[-1]))
            continue
        if fields:
            yield _Run(record, fields)
            fields = []
        yield from _split(part.parts, _inner(record, attrgetter(part.attribute)))
    if fields:
        yield _Run(record, fields)


def _inner(outer: Callable[[Event], Any], step: Callable[[Any], Any]) -> Callable[[Event], Any]:
    return lambda event: None if (record := outer(event)) is None else step(record)


def _fields(event: Event, everything: bool) -> list[tuple[Field, Any]]:
    """Like `catalog.flatten`, but quick to pass over a nested record that is absent."""
    # What a `day` line leaves out comes from the calendar and the named rules, not the schema.
    everything = everything or isinstance(event, Day)
    found = []
    for run in _runs("inputs" if isinstance(event, Input) else "outputs", event.TYPE):
        record = run.record(event)
        if record is not None:
            for field, attribute in run.fields:
                value = getattr(record, attribute)
                if everything or value != field.default:
                    found.append((field, value))
        elif everything:
            found += [(field, field.default) for field, _ in run.fields]
    return found


def _plain(field: Field, value: Any) -> Any:
    kind = field.kind
    if kind == "price":
        return _price(value)
    if kind == "enum":
        return str(value)
    if kind == "time":
        return _iso(value)
    if kind == "legs":
        return format_legs(value)
    return value


def _word(text: str) -> str:
    bare = text.isalnum() or (_BARE.fullmatch(text) and text.isprintable())
    return text if bare and text.lower() != "none" else quoted(text)


@lru_cache(maxsize=64)
def _second(seconds: int) -> tuple[str, str]:
    text = format_time(seconds * SECOND)
    return text[:20], text[29:]


def _iso(time_ns: int) -> str:
    seconds, nanos = divmod(time_ns, SECOND)
    before, after = _second(seconds)
    return f"{before}{nanos:09}{after}"


def _clock(time_ns: int, day: date | None) -> str:
    text = _iso(time_ns)
    if day is None or text[:10] != _steady_date(day):
        return text
    return text[11:29]


@lru_cache(maxsize=8)
def _steady_date(day: date) -> str | None:
    """The date, unless the clocks change on it and a time needs its offset."""
    steady = eastern(day + timedelta(days=1)) - eastern(day) == _DAY_LENGTH
    return day.isoformat() if steady else None


def _date(text: str) -> date | None:
    """A journal also holds the `day` inputs that were rejected for their date."""
    try:
        day = date.fromisoformat(text)
    except ValueError:
        return None
    return day if day < date.max else None
