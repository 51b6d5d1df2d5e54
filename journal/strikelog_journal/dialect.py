"""Translation between the schema that a day was written with and today's.

Where the two agree, which is the usual case, nothing is translated and fastavro is not imported.
"""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from io import BytesIO
from pathlib import Path
from typing import Any, Final, Literal

import strikelog_schemas
from strikelog_journal.errors import JournalError
from strikelog_journal.vetting import vet
from strikelog_schemas import inputs, outputs
from strikelog_schemas.records import Event, encode, encode_with_ends
from strikelog_schemas.wire import DecodeError

# fastavro meets a bad schema or record with whichever of these comes first.
_FAULTS: Final = (EOFError, LookupError, ValueError, TypeError, AttributeError, OverflowError)


def current_schema(name: Literal["inputs", "outputs"]) -> str:
    # Not through the catalog, whose imports would slow the start of every replay.
    path = Path(strikelog_schemas.__file__).with_name(f"{name}.avsc")
    return path.read_text(encoding="utf-8").strip()


def _shape(schema: str) -> Any:
    return json.loads(schema, object_hook=lambda node: {**node, "doc": None})


class Dialect:
    """One log's schema, seen from today's. A schema that no log could have is a DecodeError."""

    def __init__(self, name: Literal["inputs", "outputs"], schema: str) -> None:
        self._name = name
        self._then = schema
        self._now = current_schema(name)
        self.is_current = _shape(schema) == _shape(self._now)
        if not self.is_current:
            self._parsed = _parse(schema), _parse(self._now)

    def offset(self, data: bytes, count: int) -> int:
        """Where the first `count` of these stored records end."""
        if count == 0:
            return 0
        if not self.is_current:
            return max(self.ends(data)[:count], default=0)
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
        with _fitting("a record does not fit the schema"):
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


@contextmanager
def _fitting(fault: str) -> Iterator[None]:
    from fastavro.read import SchemaResolutionError
    from fastavro.schema import SchemaParseException

    try:
        yield
    except (SchemaParseException, SchemaResolutionError, *_FAULTS) as error:
        raise DecodeError(f"{fault}: {str(error)[:200]}") from None


def _parse(text: str) -> Any:
    from fastavro import parse_schema

    with _fitting("the schema cannot be used"):
        schema = json.loads(text)
        vet(schema)
        return parse_schema(schema)


def _type_names(schema: str) -> set[str]:
    return {branch["name"] for branch in json.loads(schema)["fields"][-1]["type"]}


def _translate(data: bytes, written: Any, wanted: Any) -> bytes:
    from fastavro import schemaless_reader, schemaless_writer

    source, target = BytesIO(data), BytesIO()
    with _fitting("a record does not fit the schema"):
        while source.tell() < len(data):
            record = schemaless_reader(source, written, wanted, return_record_name=True)
            schemaless_writer(target, wanted, record)
    return target.getvalue()
