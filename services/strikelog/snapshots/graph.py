"""A matcher's objects to the Avro encoding of state.avsc, and back. No code is ever loaded."""

from typing import Any, Final, final

from librt.strings import BytesWriter
from librt.vecs import vec
from mypy_extensions import i64

from strikelog.matcher import Matcher
from strikelog.snapshots import kinds
from strikelog_schemas.records import Record
from strikelog_schemas.wire import DecodeError, Reader, write_boolean, write_long, write_string

_NULL: Final = 0
_FLAG: Final = 1
_LONG: Final = 2
_TEXT: Final = 3
_BYTES: Final = 4
_OBJECT: Final = 5
_SINGLETON: Final = 6
_SHARED: Final = 7
_LARGE: Final = 8
_RANKS: Final = 9
_TUPLE: Final = 10
_LONG_LIMIT: Final = 2**62
_FIRST_MAPPING: Final = len(kinds.SEQUENCES)
_FIRST_CLASS: Final = _FIRST_MAPPING + len(kinds.MAPPINGS)


def _start_array(w: BytesWriter, count: int) -> None:
    if count:
        write_long(w, count)


@final
class _Encoder:
    def __init__(self) -> None:
        self.w = BytesWriter()
        self.kind_of = {type(make()): kind for kind, make in enumerate(kinds.BLANKS)}
        self.singletons = {id(value): number for number, value in enumerate(kinds.SINGLETONS)}
        self.objects: list[Any] = []
        self.records: list[Record] = []
        self.numbers: dict[int, int] = {}  # of objects and records, by identity

    def values(self, values: list[Any]) -> None:
        _start_array(self.w, len(values))
        for value in values:
            self.value(value)
        self.w.append(0)

    def value(self, value: Any) -> None:
        w, kind = self.w, type(value)
        if value is None:
            write_long(w, _NULL)
        elif kind is int:
            number: int = value
            if -_LONG_LIMIT < number < _LONG_LIMIT:
                self.tagged(_LONG, number)
            else:
                write_long(w, _LARGE)
                write_string(w, hex(number))
        elif kind is bool:
            write_long(w, _FLAG)
            write_boolean(w, value)
        elif kind is str:
            write_long(w, _TEXT)
            write_string(w, value)
        elif kind in self.kind_of:
            self.tagged(_OBJECT, self.number(value, self.objects))
        elif id(value) in self.singletons:
            self.tagged(_SINGLETON, self.singletons[id(value)])
        elif kind in kinds.RECORDS:
            self.tagged(_SHARED, self.number(value, self.records))
        elif kind is bytes:
            self.tagged(_BYTES, len(value))
            w.write(value)
        elif kind is tuple:
            write_long(w, _TUPLE)
            self.values(list(value))
        elif kind.__name__.startswith("vec"):
            write_long(w, _RANKS)
            _start_array(w, len(value))
            for rank in value:
                write_long(w, rank)
            w.append(0)
        else:
            raise TypeError(f"snapshots/kinds.py does not list {kind.__name__}")

    def tagged(self, branch: int, number: int) -> None:
        write_long(self.w, branch)
        write_long(self.w, number)

    def number(self, value: Any, table: list[Any]) -> int:
        number = self.numbers.setdefault(id(value), len(table))
        if number == len(table):
            table.append(value)
        return number


def encode(matcher: Matcher) -> tuple[bytes, int]:
    """The state of a matcher that is between inputs, and how many objects it has."""
    encoder, names = _Encoder(), kinds.attributes()
    encoder.number(matcher, encoder.objects)
    numbers = BytesWriter()
    done = 0
    while done < len(encoder.objects):  # it grows as objects are found
        item = encoder.objects[done]
        kind = encoder.kind_of[type(item)]
        write_long(numbers, kind)
        if kind >= _FIRST_CLASS:
            encoder.values([getattr(item, name) for name in names[kind]])
        elif kind >= _FIRST_MAPPING:
            encoder.values([part for pair in item.items() for part in pair])
        else:
            encoder.values(list(item))
        done += 1
    w, record_kinds = BytesWriter(), list(kinds.RECORDS)
    write_long(w, done)
    w.write(numbers.getvalue())
    w.append(0)
    _start_array(w, len(encoder.records))
    for record in encoder.records:
        data = record.to_bytes()
        write_long(w, record_kinds.index(type(record)))
        write_long(w, len(data))
        w.write(data)
    w.append(0)
    write_long(w, done)
    w.write(encoder.w.getvalue())
    w.append(0)
    return w.getvalue(), done


@final
class _Decoder:
    def __init__(self, data: bytes) -> None:
        self.r = Reader(data)
        self.objects: list[Any] = []
        self.records: list[Record] = []

    def blob(self) -> bytes:
        r = self.r
        length = r.index(r.end - r.position + 1)
        r.position += length
        return r.data[r.position - length : r.position]

    def longs(self) -> list[int]:
        found: list[int] = []
        while count := self.r.block_count():
            found += [int(self.r.long()) for _ in range(count)]
        return found

    def values(self) -> list[Any]:
        found: list[Any] = []
        while count := self.r.block_count():
            for _ in range(count):
                found.append(self.value())
        return found

    def value(self) -> Any:
        r = self.r
        branch = r.index(_TUPLE + 1)
        if branch == _LONG:
            return int(r.long())
        if branch == _NULL:
            return None
        if branch == _OBJECT:
            return self.objects[r.index(len(self.objects))]
        if branch == _FLAG:
            return r.boolean()
        if branch == _SINGLETON:
            return kinds.SINGLETONS[r.index(len(kinds.SINGLETONS))]
        if branch == _TEXT:
            return r.string()
        if branch == _SHARED:
            return self.records[r.index(len(self.records))]
        if branch == _BYTES:
            return self.blob()
        if branch == _LARGE:
            return int(r.string(), 16)
        return vec[i64](self.longs()) if branch == _RANKS else tuple(self.values())


def decode(data: bytes) -> Matcher:
    decoder, names = _Decoder(data), kinds.attributes()
    r, readers = decoder.r, list(kinds.RECORDS.values())
    numbers = decoder.longs()
    if not numbers or min(numbers) < 0 or max(numbers) >= len(kinds.BLANKS):
        raise DecodeError("the snapshot holds an object of no known kind")
    decoder.objects = [kinds.BLANKS[kind]() for kind in numbers]
    while count := r.block_count():
        for _ in range(count):
            read = readers[r.index(len(readers))]
            decoder.records.append(read(Reader(decoder.blob())))
    r.block_count()
    for at, kind in enumerate(numbers):
        item, values = decoder.objects[at], decoder.values()
        if kind >= _FIRST_CLASS:
            for place, name in enumerate(names[kind]):
                setattr(item, name, values[place])
        elif kind >= _FIRST_MAPPING:
            item.update(zip(values[::2], values[1::2], strict=True))
        else:
            item.extend(values)
    matcher = decoder.objects[0]
    if not isinstance(matcher, Matcher):
        raise DecodeError("the snapshot holds no matcher")
    return matcher
