"""Sends a feed as UDP datagrams: a day as it stands, or a journal as it grows."""

import socket
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from itertools import islice
from threading import Event
from typing import Any, Final

from strikelog.errors import DamageError, InputError
from strikelog.projectors.feeds.framing import Datagram
from strikelog.projectors.feeds.layouts import Kind
from strikelog.projectors.feeds.publisher import Publisher, end_session
from strikelog_journal import Journal
from strikelog_schemas import outputs
from strikelog_schemas.wire import DecodeError

_PAUSE_S: Final = 0.005
_BURST_S: Final = 0.002
_HEARTBEAT_S: Final = 1.0
_REPEATS_A_SECOND: Final = 200


class Sender:
    """UDP has no flow control, so a backlog goes out at a rate that a receiver can keep up with."""

    def __init__(self, out: socket.socket, address: Any, rate: int, stop: Event) -> None:
        self._socket = out
        self._address = address
        self._gap_s = 1 / rate
        self._due = 0.0
        self.stop = stop
        self.count = 0

    def send(self, data: bytes) -> None:
        now = time.monotonic()
        self._due = max(self._due, now) + self._gap_s
        self._socket.sendto(data, self._address)
        self.count += 1
        if self._due - now > _BURST_S:
            self.stop.wait(self._due - now)

    def send_all(self, datagrams: Iterable[Datagram]) -> bool:
        """False if it was stopped first."""
        for datagram in datagrams:
            if self.stop.is_set():
                return False
            self.send(datagram.data)
        return True


@contextmanager
def sending(host: str, port: int, rate: int, stop: Event) -> Iterator[Sender]:
    try:
        found = socket.getaddrinfo(host.strip("[]"), port, type=socket.SOCK_DGRAM)
        family, _, _, _, address = min(found, key=lambda each: each[0] != socket.AF_INET)
        with socket.socket(family, socket.SOCK_DGRAM) as out:
            yield Sender(out, address, rate, stop)
    except (socket.gaierror, UnicodeError) as error:
        raise InputError(f"cannot send to {host}:{port}: {error}") from None


class _Unit:
    def __init__(self, journal: Journal, kind: Kind, unit: int, sender: Sender) -> None:
        self.publisher = Publisher(kind, unit)
        self._sender = sender
        self._log = journal.log(unit, "outputs")
        self._cursor = self._log.cursor()
        self._heard = self._spoke = self._repeated = time.monotonic()
        self._to_repeat: Iterator[str] = iter(())
        self.is_whole = True  # every sequence number used has been sent

    def advance(self) -> bool:
        """Whether there were outputs. Their last step ends when a pause has brought no more."""
        batches = self._cursor.poll()
        for batch in batches:
            try:
                events = outputs.decode(batch.data)
            except DecodeError as error:
                raise DamageError(f"{self._log.place(batch.position)}: {error}") from None
            self._send(self.publisher.take(events))
            self._heard = time.monotonic()
        if not batches and time.monotonic() - self._heard >= _PAUSE_S:
            self._send(self.publisher.end_step())
            self._keep_alive()
        return bool(batches)

    def finish(self) -> bool:
        """Send what is held back, if that is all there is. Returns whether it was."""
        if not self.is_whole or self._cursor.position < self._log.count:
            return False
        for datagram in self.publisher.end_step():
            self._sender.send(datagram.data)
        return True

    def close(self) -> None:
        self._cursor.close()

    def _send(self, datagrams: list[Datagram]) -> None:
        if datagrams:
            self.is_whole &= self._sender.send_all(datagrams)
            self._spoke = time.monotonic()

    def _keep_alive(self) -> None:
        now, framer, listings = time.monotonic(), self.publisher.framer, self.publisher.listings
        if now - self._spoke >= _HEARTBEAT_S:
            self._spoke = now
            in_hours = listings.is_queuing and not self.publisher.has_closed()
            self._sender.send(framer.heartbeat(in_hours))
        if now - self._repeated >= 1:
            self._repeated = now
            names = list(islice(self._to_repeat, _REPEATS_A_SECOND))
            if not names:
                self._to_repeat = iter(list(listings.reference))
                names = list(islice(self._to_repeat, _REPEATS_A_SECOND))
            for name in names:
                framer.send_unsequenced(listings.reference[name])
            self._sender.send_all(framer.drain())


def follow(journal: Journal, kind: Kind, sender: Sender) -> None:
    """From the start of the day until stopped, so a restart gives the same sequence numbers."""
    with ExitStack() as stack:
        units = [
            stack.enter_context(closing(_Unit(journal, kind, unit, sender)))
            for unit in range(journal.units)
        ]
        while not sender.stop.is_set():
            busy = [unit.advance() for unit in units]
            if not any(busy):
                sender.stop.wait(_PAUSE_S)
        finished = [unit.finish() for unit in units]
        if all(finished):
            for datagram in end_session([unit.publisher for unit in units]):
                sender.send(datagram.data)
