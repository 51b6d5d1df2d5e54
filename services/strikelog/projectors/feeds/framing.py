"""One unit's messages, given their times and sequence numbers and packed into datagrams."""

from typing import Final, NamedTuple

from strikelog.projectors.feeds.layouts import HEADER, TIME, U32_MAX, Layout
from strikelog.values.times import SECOND

# An MTU of 1,500 less the IPv4 and UDP headers. No message is under 6 bytes, so 255 never fit.
MAX_DATAGRAM: Final = 1472


class Datagram(NamedTuple):
    time_ns: int
    data: bytes


class Framer:
    def __init__(self, unit: int) -> None:
        self._unit = unit + 1  # PITCH counts units from 1
        self.midnight_ns = 0
        self.time_ns = 0
        self.sequence = 1  # of the next message
        self._second = -1
        self._first = 0
        self._messages: list[bytes] = []
        self._size = HEADER.size
        self._done: list[Datagram] = []

    def offset(self, time_ns: int) -> int:
        """Nanoseconds from the start of the present second."""
        return time_ns - self.time_ns + self.time_ns % SECOND

    def send(self, layout: Layout, *values: int | bytes, tail: bytes = b"") -> None:
        """A sequenced message. `values` are its fields after `ns`."""
        second = min(max((self.time_ns - self.midnight_ns) // SECOND, 0), U32_MAX)
        if second != self._second:
            self._second = second
            self._add(TIME.pack(second), sequenced=True)
        self._add(layout.pack(self.time_ns % SECOND, *values, tail=tail), sequenced=True)

    def send_unsequenced(self, message: bytes) -> None:
        self._add(message, sequenced=False)

    def heartbeat(self, in_hours: bool) -> bytes:
        return HEADER.pack(HEADER.size, 0, self._unit, self.sequence if in_hours else 0)

    def move_to(self, time_ns: int) -> None:
        """A datagram never waits for a later event."""
        self._seal()
        self.time_ns = max(self.time_ns, time_ns)

    def drain(self) -> list[Datagram]:
        self._seal()
        done, self._done = self._done, []
        return done

    def _add(self, message: bytes, sequenced: bool) -> None:
        if self._size + len(message) > MAX_DATAGRAM or sequenced != (self._first != 0):
            self._seal()
        if sequenced:
            self._first = self._first or self.sequence
            self.sequence = self.sequence % U32_MAX + 1
        self._messages.append(message)
        self._size += len(message)

    def _seal(self) -> None:
        if self._messages:
            header = HEADER.pack(self._size, len(self._messages), self._unit, self._first)
            self._done.append(Datagram(self.time_ns, header + b"".join(self._messages)))
            self._messages, self._size, self._first = [], HEADER.size, 0
