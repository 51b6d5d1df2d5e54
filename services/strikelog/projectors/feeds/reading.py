"""Reads a capture, or datagrams back to back, as messages."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO, Final

from strikelog.errors import InputError
from strikelog.projectors.feeds import captures, layouts
from strikelog.projectors.feeds.layouts import HEADER, LEG, U32_MAX, Kind, Layout
from strikelog.values.prices import CENT, format_price

Message = dict[str, Any]
_DIGITS: Final = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"
_ID_WIDTHS: Final = {"order_id": 12, "exec_id": 9}
_NEVER_SIGNED: Final = (layouts.ONE_SIDE_SHORT, layouts.TWO_SIDE_SHORT)


def messages(path: Path, kind: Kind | None = None) -> Iterator[Message]:
    with path.open("rb") as file:
        start, decoder = file.read(4), Decoder(kind)
        read = _of_a_capture if captures.is_capture(start) else _back_to_back
        try:
            yield from read(start, file, decoder)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None


def _back_to_back(start: bytes, file: BinaryIO, decoder: "Decoder") -> Iterator[Message]:
    at = 0
    while data := start + file.read(HEADER.size - len(start)):
        data += file.read(max(_length(data) - HEADER.size, 0))
        try:
            found = decoder.decode(data)
        except InputError as error:
            doubt = "" if at else "it is neither a capture nor a file of PITCH datagrams: "
            raise InputError(f"{doubt}the datagram at byte {at:,}: {error}") from None
        yield from found
        start, at = b"", at + len(data)


def _of_a_capture(start: bytes, file: BinaryIO, decoder: "Decoder") -> Iterator[Message]:
    """A capture may hold other traffic, but not on a port that has carried PITCH."""
    ports: set[int] = set()
    number = 0
    for number, port, data in captures.payloads(start, file):
        if data is None or not (port in ports or HEADER.size <= len(data) == _length(data)):
            yield {"type": "not_pitch", "packet": number}
            continue
        ports.add(port)
        try:
            found = decoder.decode(data)
        except InputError as error:
            raise InputError(f"packet {number}: {error}") from None
        yield from found
    if number and not ports:
        raise InputError("no packet holds a whole PITCH datagram")


def _length(data: bytes) -> int:
    return int.from_bytes(data[:2], "little")


class Decoder:
    def __init__(self, kind: Kind | None) -> None:
        self._kind = kind
        self._seconds: dict[int, int] = {}
        self._strategy_units: set[int] = set()
        self._series_units: set[int] = set()
        self._series: set[str] = set()

    def decode(self, data: bytes) -> list[Message]:
        if len(data) < HEADER.size:
            raise InputError(f"it has only {len(data)} of a header's {HEADER.size} bytes")
        length, count, unit, sequence = HEADER.unpack_from(data)
        if length != len(data):
            raise InputError(f"its header gives a length of {length}, but it has {len(data)} bytes")
        found, at = [], HEADER.size
        for index in range(count):
            if at == length or not 2 <= data[at] <= length - at:
                raise InputError(f"message {index + 1} of {count} does not fit in it")
            number = sequence and (sequence + index - 1) % U32_MAX + 1
            found.append(self._message(data[at : at + data[at]], unit, number))
            at += data[at]
        if at != length:
            raise InputError(f"it has {length - at} bytes more than its {count} messages")
        return found or [{"type": "heartbeat", "unit": unit, "seq": sequence}]

    def _message(self, data: bytes, unit: int, sequence: int) -> Message:
        layout = layouts.BY_TYPE.get(data[1])
        name = "unknown" if layout is None else layout.name
        message: Message = {"type": name, "unit": unit, "seq": sequence}
        if layout is None:
            return message | {"code": f"0x{data[1]:02X}", "bytes": data[2:].hex()}
        _require(data, layout.struct.size, name)
        values = layout.struct.unpack_from(data)[2:]
        for (field, kind), value in zip(layout.fields, values, strict=True):
            if kind == "p2":
                message[field] = self._short_price(value, layout, unit, message.get("symbol"))
            elif field != "_":
                message[field] = _spelled(field, kind, value)
        self._learn(layout, message)
        if layout is layouts.DEFINITION:
            message["legs"] = _legs(data, message.pop("leg_count"))
        if "ns" in message and sequence and unit in self._seconds:
            message["time"] = _clock(self._seconds[unit], message.pop("ns"))
        return message

    def _learn(self, layout: Layout, message: Message) -> None:
        if layout is layouts.TIME:
            self._seconds[message["unit"]] = message["seconds"]
        elif layout is layouts.MAPPING:
            self._series.add(message["symbol"])
        elif layout is layouts.DEFINITION:
            self._strategy_units.add(message["unit"])
        elif message.get("symbol") in self._series:
            self._series_units.add(message["unit"])

    def _short_price(self, bits: int, layout: Layout, unit: int, symbol: str | None) -> str:
        """Only the complex feed's are signed. With no sign of which feed it is, both readings."""
        unsigned, signed = format_price(bits * CENT), format_price((bits - 2**16) * CENT)
        if bits < 2**15 or layout in _NEVER_SIGNED:
            return unsigned
        if self._kind is not None:
            return signed if self._kind == "complex" else unsigned
        of_a_series, of_a_strategy = unit in self._series_units, unit in self._strategy_units
        if symbol in self._series or (of_a_series and not of_a_strategy):
            return unsigned
        return signed if of_a_strategy and not of_a_series else f"{unsigned}|{signed}"


def _require(data: bytes, size: int, name: str) -> None:
    if len(data) < size:
        raise InputError(f"its {name} message has {len(data)} bytes, and needs {size}")


def _legs(data: bytes, count: int) -> str:
    start = layouts.DEFINITION.struct.size
    _require(data, start + count * LEG.size, layouts.DEFINITION.name)
    legs = LEG.iter_unpack(data[start : start + count * LEG.size])
    return ",".join(f"{ratio:+}:{_text(symbol)}" for symbol, ratio, _ in legs)


def _spelled(field: str, kind: str, value: Any) -> str | int:
    if isinstance(value, bytes):
        return _text(value)
    if kind == "p8":
        return format_price(value)
    return _base_36(value).zfill(_ID_WIDTHS[field]) if field in _ID_WIDTHS else int(value)


def _text(value: bytes) -> str:
    return value.decode("latin-1").rstrip(" \0")


def _base_36(number: int) -> str:
    return _base_36(number // 36) + _DIGITS[number % 36] if number else ""


def _clock(seconds: int, ns: int) -> str:
    carried, ns = divmod(ns, 10**9)
    minutes, seconds = divmod(seconds + carried, 60)
    return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}.{ns:09}"
