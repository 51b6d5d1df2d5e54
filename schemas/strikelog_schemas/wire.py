"""Avro's binary encoding of the primitive types.

A long's sign and magnitude are handled apart, so that no step leaves 64 bits and the compiled and
interpreted builds agree.
"""

from typing import Final, final

from librt.strings import BytesWriter, read_i64_le
from mypy_extensions import i64, mypyc_attr, u8


class DecodeError(ValueError):
    """The bytes are not a whole, valid record."""


@final
@mypyc_attr(acyclic=True)
class _Name:
    """A string, and its encoding as three words of eight bytes."""

    def __init__(self, text: str, first: i64, second: i64, third: i64) -> None:
        self.text = text
        self.first = first
        self.second = second
        self.third = third


_NAME_BYTES: Final = 24
_NAME_SLOTS: Final = 16381
# A newcomer takes over its slot. An entry never changes, so threads can share them.
_names: Final = [_Name("", 0, 0, 0)] * _NAME_SLOTS


def _word(data: bytes, start: i64, count: i64) -> i64:
    """The first `count` bytes from `start`, up to eight, as a number."""
    if count <= 0:
        return 0
    word = read_i64_le(data, start)
    one: i64 = 1
    return word if count >= 8 else word & ((one << (8 * count)) - 1)


@final
class Reader:
    """A cursor over encoded bytes. No length is trusted beyond the bytes that remain."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.position: i64 = 0
        self.end: i64 = len(data)

    def at_end(self) -> bool:
        return self.position >= self.end

    def byte(self) -> i64:
        position = self.position
        if position >= self.end:
            raise DecodeError("the record is cut short")
        self.position = position + 1
        return self.data[position]

    def long(self) -> i64:
        byte = self.byte()
        negative = byte & 1
        magnitude = (byte & 0x7F) >> 1
        if byte & 0x80:
            data, position = self.data, self.position
            shift: i64 = 6
            while byte & 0x80:
                if position >= self.end:
                    raise DecodeError("the record is cut short")
                byte = data[position]
                position += 1
                if shift == 62 and byte > 1:
                    raise DecodeError("a number is longer than 64 bits")
                magnitude |= (byte & 0x7F) << shift
                shift += 7
            self.position = position
        return ~magnitude if negative else magnitude

    def index(self, count: i64) -> i64:
        """An enum symbol's or a union branch's number."""
        index = self.long()
        if index < 0 or index >= count:
            raise DecodeError(f"symbol or branch {index} is not in the schema")
        return index

    def boolean(self) -> bool:
        byte = self.byte()
        if byte > 1:
            raise DecodeError("a flag is neither true nor false")
        return byte == 1

    def boolean_branch(self) -> bool:
        """Whether a union of null and one other type holds a value."""
        return self.index(2) == 1

    def string(self) -> str:
        length = self.long()
        start = self.position
        if length < 0 or length > self.end - start:
            raise DecodeError("a text field runs past the end of the record")
        self.position = start + length
        try:
            return self.data[start : start + length].decode("utf-8")
        except UnicodeDecodeError:
            raise DecodeError("a text field is not UTF-8") from None

    def name(self) -> str:
        """A string that recurs, such as a series. Its copies share one object and so one hash."""
        data, start = self.data, self.position
        if self.end - start < _NAME_BYTES:
            return self.string()
        head: i64 = data[start]
        size = 1 + (head >> 1)
        if head & 1 or size > _NAME_BYTES:
            return self.string()
        first = _word(data, start, size)
        second = _word(data, start + 8, size - 8)
        third = _word(data, start + 16, size - 16)
        slot = (first ^ second ^ (third >> 3)) % _NAME_SLOTS
        known = _names[slot]
        if known.first == first and known.second == second and known.third == third:
            self.position = start + size
            return known.text
        text = self.string()
        _names[slot] = _Name(text, first, second, third)
        return text

    def optional_name(self) -> str | None:
        return self.name() if self.boolean_branch() else None

    def optional_long(self) -> int | None:
        return int(self.long()) if self.boolean_branch() else None

    def optional_string(self) -> str | None:
        return self.string() if self.boolean_branch() else None

    def block_count(self) -> int:
        """How many array items follow. A negative count comes with the block's size in bytes."""
        count = int(self.long())
        if count < 0:
            self.long()
        if abs(count) > self.end - self.position:
            raise DecodeError("an array runs past the end of the record")
        return abs(count)


def write_long(w: BytesWriter, value: i64) -> None:
    magnitude = ~value if value < 0 else value
    byte = ((magnitude & 0x3F) << 1) | (1 if value < 0 else 0)
    magnitude >>= 6
    if magnitude >> 57:
        raise ValueError("int too large to convert to i64")
    while magnitude:
        w.append(u8(byte | 0x80))  # only a u8 is appended without a method call
        byte = magnitude & 0x7F
        magnitude >>= 7
    w.append(u8(byte))


def write_boolean(w: BytesWriter, value: bool) -> None:
    w.append(u8(1) if value else u8(0))


def write_string(w: BytesWriter, value: str) -> None:
    encoded = value.encode("utf-8")
    write_long(w, len(encoded))
    w.write(encoded)


def write_optional_long(w: BytesWriter, value: int | None) -> None:
    if value is None:
        w.append(0)
    else:
        w.append(2)
        write_long(w, value)


def write_optional_string(w: BytesWriter, value: str | None) -> None:
    if value is None:
        w.append(0)
    else:
        w.append(2)
        write_string(w, value)
