"""The base classes of the generated records, and encoding in batches."""

from typing import ClassVar, NamedTuple, TypeVar

from librt.strings import BytesWriter
from mypy_extensions import mypyc_attr


class Meaning(NamedTuple):
    """What a reason stands for."""

    rule: str
    sentence: str


# Records form no cycles, so the collector need not track them.
@mypyc_attr(acyclic=True)
class Record:
    """Anything with an Avro encoding. Two records are equal when their encodings are."""

    TYPE: ClassVar[str] = ""
    ATTRIBUTES: ClassVar[tuple[str, ...]] = ()

    def write(self, w: BytesWriter) -> None:
        raise NotImplementedError

    def to_bytes(self) -> bytes:
        w = BytesWriter()
        self.write(w)
        return w.getvalue()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Record) or type(other) is not type(self):
            return False
        return self.to_bytes() == other.to_bytes()

    def __repr__(self) -> str:
        fields = ", ".join([f"{name}={getattr(self, name)!r}" for name in type(self).ATTRIBUTES])
        return f"{type(self).__name__}({fields})"


@mypyc_attr(acyclic=True)
class Event(Record):
    """An input or an output. Its encoding starts with these two longs."""

    seq: int
    time: int


@mypyc_attr(acyclic=True)
class Group(Record):
    """A nested record. It never changes, so events share it and it is encoded only once."""

    wire: bytes | None

    def write_fields(self, w: BytesWriter) -> None:
        raise NotImplementedError

    def write(self, w: BytesWriter) -> None:
        wire = self.wire
        if wire is None:
            own = BytesWriter()
            self.write_fields(own)
            wire = self.wire = own.getvalue()
        w.write(wire)


E = TypeVar("E", bound=Event)


def encode(events: list[E]) -> bytes:
    """The events' encodings, back to back."""
    w = BytesWriter()
    for event in events:
        event.write(w)
    return w.getvalue()


def encode_with_ends(events: list[E]) -> tuple[bytes, list[int]]:
    """The same bytes as `encode`, and the offset at which each record ends."""
    w = BytesWriter()
    ends: list[int] = []
    for event in events:
        event.write(w)
        ends.append(len(w))
    return w.getvalue(), ends
