"""Each event type's fields as one flat list, read from the schemas.

Event files, reports and docs spell nested records flat: an order's `party.clearing` is `clearing`,
and a trade's `buy_fill.party.clearing` is `buy_clearing`. Values keep their wire units.
"""

import json
import keyword
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import cache
from pathlib import Path
from typing import Any, Literal

from strikelog_schemas import enums, groups, inputs, outputs
from strikelog_schemas.records import Event

Log = Literal["inputs", "outputs"]
Kind = Literal["text", "int", "flag", "price", "time", "date", "series", "enum", "legs"]
Schema = dict[str, Any]

_KINDS: dict[str, Kind] = {"string": "text", "long": "int", "boolean": "flag"}
_MODULES = {"inputs": inputs, "outputs": outputs}


@dataclass(frozen=True)
class Field:
    name: str
    path: tuple[str, ...]  # the attributes that lead to it from the event
    kind: Kind
    required: bool
    nullable: bool
    default: object
    enum: type[StrEnum] | None
    doc: str


@dataclass(frozen=True)
class Nested:
    """A record inside an event. A nullable one is None when all its fields have their defaults."""

    attribute: str
    cls: type
    nullable: bool
    parts: "tuple[Field | Nested, ...]"


@dataclass(frozen=True)
class EventType:
    name: str
    cls: type[Event]
    doc: str
    envelope: tuple[Field, ...]
    parts: tuple[Field | Nested, ...]  # the constructor's arguments after the envelope's
    fields: dict[str, Field]  # the parts, flat and in schema order


@cache
def schema_text(log: Log) -> str:
    """The self-contained Avro schema of one log's records."""
    return (Path(__file__).parent / f"{log}.avsc").read_text(encoding="utf-8").strip()


@cache
def event_types(log: Log) -> dict[str, EventType]:
    """Every type in one log, by the name that event files use."""
    *shared, union = json.loads(schema_text(log))["fields"]
    named: dict[str, Schema] = {}
    envelope = tuple(_leaves(_parts(shared, named, (), "")))
    types = {}
    for record in union["type"]:
        cls = getattr(_MODULES[log], record["name"])
        parts = _parts(record["fields"], named, (), "")
        fields = {field.name: field for field in _leaves(parts)}
        types[cls.TYPE] = EventType(cls.TYPE, cls, record["doc"], envelope, parts, fields)
    return types


def type_of(event: Event) -> EventType:
    return event_types("inputs" if isinstance(event, inputs.Input) else "outputs")[event.TYPE]


def flatten(event: Event) -> dict[str, Any]:
    """The event's fields by flat name, without the envelope's."""
    values = {}
    for name, field in type_of(event).fields.items():
        value: Any = event
        for attribute in field.path:
            if value is None:
                value = field.default
                break
            value = getattr(value, attribute)
        values[name] = value
    return values


def build(event_type: EventType, values: Mapping[str, Any]) -> Any:
    """The event with these flat fields, the envelope's among them. KeyError names a missing one."""
    first = [values[field.name] for field in event_type.envelope if field.required]
    construct: Any = event_type.cls
    event = construct(*first, *[_value(part, values) for part in event_type.parts])
    for field in event_type.envelope:
        if not field.required and field.name in values:
            setattr(event, field.name, values[field.name])
    return event


def _value(part: Field | Nested, values: Mapping[str, Any]) -> Any:
    if isinstance(part, Field):
        return values[part.name] if part.required else values.get(part.name, part.default)
    if part.nullable and all(
        values.get(f.name, f.default) == f.default for f in _leaves(part.parts)
    ):
        return None
    return part.cls(*[_value(inner, values) for inner in part.parts])


def _leaves(parts: tuple[Field | Nested, ...]) -> Iterator[Field]:
    for part in parts:
        if isinstance(part, Field):
            yield part
        else:
            yield from _leaves(part.parts)


def _parts(
    fields: list[Schema], named: dict[str, Schema], path: tuple[str, ...], prefix: str
) -> tuple[Field | Nested, ...]:
    return tuple(_part(field, named, path, prefix) for field in fields)


def _part(
    field: Schema, named: dict[str, Schema], path: tuple[str, ...], prefix: str
) -> Field | Nested:
    name, avro = field["name"], field["type"]
    nullable = isinstance(avro, list)
    avro = avro[1] if nullable else avro
    avro = named.get(avro, avro) if isinstance(avro, str) else avro
    path = (*path, name + "_" if keyword.iskeyword(name) else name)
    default, enum = field.get("default"), None
    kind: Kind
    if isinstance(avro, str):
        kind = field.get("kind", _KINDS[avro])
    elif avro["type"] == "array":
        kind = "legs"
    elif named.setdefault(avro["name"], avro)["type"] == "enum":
        kind, enum = "enum", getattr(enums, avro["name"])
        default = None if default is None else enum(default)
    else:
        parts = _parts(avro["fields"], named, path, prefix + field.get("prefix", ""))
        return Nested(path[-1], getattr(groups, avro["name"]), nullable, parts)
    required = "default" not in field
    return Field(prefix + name, path, kind, required, nullable, default, enum, field["doc"])
