"""Bytes to messages and back."""

import re
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from typing import Final

from strikelog.values.times import MILLISECOND, SECOND

SOH: Final = b"\x01"
MAX_BODY_BYTES: Final = 8192
_BEGIN: Final = b"8=FIX.4.2\x01"
_HEAD: Final = re.compile(rb"8=FIX\.4\.2\x019=([0-9]{1,12})\x01")
_LONGEST_HEAD: Final = len(_BEGIN) + 15
_TRAILER_BYTES: Final = 7
_CONTROLS: Final = re.compile("[\x00-\x1f\x7f]")
_TIME: Final = re.compile(
    r"([0-9]{4})([0-9]{2})([0-9]{2})-([0-9]{2}):([0-9]{2}):([0-9]{2})(?:\.([0-9]{1,9}))?"
)

Fields = list[tuple[int, object]]

# SessionRejectReason (373).
INVALID_TAG: Final = 0
MISSING_TAG: Final = 1
EMPTY_VALUE: Final = 4
BAD_VALUE: Final = 5
BAD_FORMAT: Final = 6
BAD_COMP_ID: Final = 9
BAD_SENDING_TIME: Final = 10


class TagError(ValueError):
    """What is wrong with one tag of a message."""

    def __init__(self, tag: int, text: str, code: int = BAD_VALUE) -> None:
        super().__init__(f"tag {tag}: {text}" if tag else text)
        self.tag = tag
        self.code = code


class OversizedError(ValueError):
    """The stream cannot go on."""


class Message:
    """The fields between BodyLength and CheckSum. `fault` is the first that could not be read."""

    def __init__(self, body: bytes) -> None:
        self.body = body
        self.fields: list[tuple[int, str]] = []
        self.fault: TagError | None = None
        for field in body.split(SOH)[:-1]:
            tag, equals, value = field.partition(b"=")
            if not (equals and tag.isdigit() and len(tag) < 10 and int(tag)):
                self.fault = self.fault or TagError(0, "a field is not TAG=VALUE", INVALID_TAG)
            elif not value:
                self.fault = self.fault or TagError(int(tag), "it has no value", EMPTY_VALUE)
            else:
                try:
                    self.fields.append((int(tag), value.decode()))
                except UnicodeDecodeError:
                    self.fault = self.fault or TagError(int(tag), "it is not UTF-8", BAD_FORMAT)
        self._first = dict(reversed(self.fields))
        self.type = self._first.get(35, "")

    def get(self, tag: int) -> str | None:
        return self._first.get(tag)

    def text(self, tag: int) -> str:
        if tag not in self._first:
            raise TagError(tag, "it is required", MISSING_TAG)
        return self._first[tag]

    def number(self, tag: int) -> int:
        text = self.text(tag)
        if not (text.isascii() and text.isdigit() and len(text) < 19):
            raise TagError(tag, "it is not a whole number", BAD_FORMAT)
        return int(text)

    def flag(self, tag: int) -> bool:
        return self.get(tag) == "Y"

    def time_ns(self, tag: int) -> int:
        found = _TIME.fullmatch(self.text(tag))
        try:
            if found is not None:
                year, month, day, hour, minute, second = map(int, found.groups()[:6])
                start = datetime(year, month, day, hour, minute, min(second, 59), tzinfo=UTC)
                return int(start.timestamp()) * SECOND + int((found[7] or "").ljust(9, "0"))
        except ValueError:
            pass
        raise TagError(tag, "it is not a UTC time, YYYYMMDD-HH:MM:SS", BAD_FORMAT)


class Reader:
    """Cuts a stream into messages. Garbled ones are passed over, as FIX asks, and counted."""

    def __init__(self) -> None:
        self._unread = b""
        self.garbled_bytes = 0

    def feed(self, data: bytes) -> Iterator[Message]:
        unread, at = self._unread + data, 0
        try:
            while True:
                start = unread.find(_BEGIN, at)
                skipped = (max(len(unread) - len(_BEGIN), at) if start < 0 else start) - at
                self.garbled_bytes += skipped
                at += skipped
                head = _HEAD.match(unread, at)
                if head is None and len(unread) - at < _LONGEST_HEAD:
                    return
                if head is not None:
                    if int(head[1]) > MAX_BODY_BYTES:
                        raise OversizedError(f"a message is longer than {MAX_BODY_BYTES:,} bytes")
                    end = head.end() + int(head[1])
                    if len(unread) < end + _TRAILER_BYTES:
                        return
                    body = unread[head.end() : end]
                    whole = body.startswith(b"35=") and body.endswith(SOH)
                    if whole and unread.startswith(_trailer(unread[at:end]), end):
                        at = end + _TRAILER_BYTES
                        yield Message(body)
                        continue
                at += 1
                self.garbled_bytes += 1
        finally:
            self._unread = unread[at:]


def _trailer(data: bytes) -> bytes:
    return b"10=%03d\x01" % (sum(data) % 256)


def encode(fields: Iterable[tuple[int, object]]) -> bytes:
    """Fields with no value are left out. No text can end a field early."""
    texts = [(tag, str(value)) for tag, value in fields if value is not None and value != ""]
    return "".join([f"{tag}={_CONTROLS.sub(_escape, text)}\x01" for tag, text in texts]).encode()


def _escape(found: re.Match[str]) -> str:
    return f"\\x{ord(found[0]):02x}"


def frame(body: bytes) -> bytes:
    data = b"%s9=%d\x01%s" % (_BEGIN, len(body), body)
    return data + _trailer(data)


def format_time(time_ns: int) -> str:
    seconds, nanos = divmod(time_ns, SECOND)
    return f"{datetime.fromtimestamp(seconds, UTC):%Y%m%d-%H:%M:%S}.{nanos // MILLISECOND:03}"
