"""Translation between the schema that a day was written with and today's.

Where the two agree, which is the usual case, nothing is translated and fastavro is not imported.
"""

import json
from collections.abc import Sequence
from functools import cached_property
from io import BytesIO
from pathlib import Path
from typing import Any, Literal

import strikelog_schemas
from strikelog_journal.errors import JournalError
from strikelog_schemas import inputs, outputs
from strikelog_schemas.records import Event, encode, encode_with_ends
from strikelog_schemas.wire import DecodeError


def current_schema(name: Literal["inputs", "outputs"]) -> str:
    # Not through the catalog, whose imports would slow the start of every replay.
    path = Path(strikelog_schemas.__file__).with_name(f"{name}.avsc")
    return path.read_text(encoding="utf-8").strip()


def _shape(schema: str) -> Any:
    return json.loads(schema, object_hook=lambda node: {**node, "doc": None})


class Dialect:
    """One log's schema, seen from today's."""

    def __init__(self, name: Literal["inputs", "outputs"], schema: str) -> None:
        self._name = name
        self._then = schema
        self._now = current_schema(name)
        self.is_current = _shape(schema) == _shape(self._now)

    def offset(self, data: bytes, count: int) -> int:
        """Where the first `count` of these stored records end."""
        if count == 0:
            return 0
        if not self.is_current:
            from fastavro import schemaless_reader

            source = BytesIO(data)
            for _ in range(count):
                schemaless_reader(source, self._parsed[0], None)
            return source.tell()
        if self._name == "inputs":
            return len(encode(inputs.decode(data)[:count]))
        return len(encode(outputs.decode(data)[:count]))

    def ends(self, data: bytes) -> list[int]:
        """Where each of these stored records ends."""
        if self.is_current:
            events: list[Event] = []
            events += inputs.decode(data) if self._name == "inputs" else outputs.decode(data)
            return encode_with_ends(events)[1]
        from fastavro import schemaless_reader

        source, ends = BytesIO(data), []
        while source.tell() < len(data):
            schemaless_reader(source, self._parsed[0], None)
            ends.append(source.tell())
        return ends

    def upgrade(self, data: bytes) -> bytes:
        """Stored records in today's encoding, new fields at their defaults."""
        if self.is_current:
            return data
        then, now = self._parsed
        if not self._types <= _type_names(self._now):
            raise JournalError(f"the {self._name} have types of a newer strikelog: upgrade it")
        return _translate(data, then, now)

    def known(self, events: Sequence[Event]) -> list[Event]:
        """The events of the types that the day's schema has."""
        return [event for event in events if type(event).__name__ in self._types]

    def downgrade(self, data: bytes) -> bytes:
        """Today's records as the day would have stored them. DecodeError if it could not."""
        if self.is_current:
            return data
        then, now = self._parsed
        return _translate(data, now, then)

    @cached_property
    def _types(self) -> set[str]:
        return _type_names(self._then)

    @cached_property
    def _parsed(self) -> tuple[Any, Any]:
        from fastavro import parse_schema

        return parse_schema(json.loads(self._then)), parse_schema(json.loads(self._now))


def _type_names(schema: str) -> set[str]:
    return {branch["name"] for branch in json.loads(schema)["fields"][-1]["type"]}


def _translate(data: bytes, written: Any, wanted: Any) -> bytes:
    from fastavro import schemaless_reader, schemaless_writer
    from fastavro.read import SchemaResolutionError

    source, target = BytesIO(data), BytesIO()
    try:
        while source.tell() < len(data):
            record = schemaless_reader(source, written, wanted, return_record_name=True)
            schemaless_writer(target, wanted, record)
    except (SchemaResolutionError, EOFError, IndexError, ValueError) as error:
        raise DecodeError(f"a record does not fit the schema: {str(error)[:200]}") from None
    return target.getvalue()
