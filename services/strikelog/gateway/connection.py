"""One socket, held to the limits that keep it from holding up the others."""

import asyncio
import ssl
import time
from collections.abc import Callable
from typing import Final, cast

from strikelog.fix import wire
from strikelog.fix.session import Session
from strikelog.fix.wire import Message

LOGON_S: Final = 10
SLOW_READER_S: Final = 10
MAX_GARBLED_BYTES: Final = 2 * wire.MAX_BODY_BYTES
_LINE_END_BYTES: Final = 2  # which some clients put after every message
_BUFFER_BYTES: Final = 1 << 20
_TURN_MESSAGES: Final = 256


class Connection(asyncio.Protocol):
    """It only gathers bytes. Its owner gives it turns to read and to write."""

    def __init__(self, on_open: Callable[["Connection"], None], wake: Callable[[], None]) -> None:
        self._on_open = on_open
        self._wake = wake
        self._reader = wire.Reader()
        self._garbled_limit = MAX_GARBLED_BYTES
        self._unread = bytearray()
        self._messages: list[Message] = []
        self._blocked_since: float | None = None
        self._handshake: asyncio.Task[None] | None = None
        self.opened_at = time.monotonic()
        self.session: Session | None = None
        self.is_lost = False
        self.why = "closed by the other end"
        self.peer = ""

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self.transport = cast(asyncio.Transport, transport)
        self.transport.set_write_buffer_limits(_BUFFER_BYTES)
        self.peer = ":".join(map(str, (transport.get_extra_info("peername") or ())[:2]))
        self._on_open(self)

    def start_tls(self, context: ssl.SSLContext) -> None:
        """As the server. Call it before anything has been received."""
        self.transport.pause_reading()
        self._handshake = asyncio.create_task(self._shake_hands(context))

    async def _shake_hands(self, context: ssl.SSLContext) -> None:
        loop, secure = asyncio.get_running_loop(), None
        try:
            if not self.transport.is_closing():
                secure = await loop.start_tls(self.transport, self, context, server_side=True)
        except OSError as error:
            if isinstance(error, ssl.SSLError):
                self.why = f"the TLS handshake failed: {error.reason}"
        if secure is None or self.transport.is_closing():
            self.transport.abort()
            self.connection_lost(None)  # asyncio does not report an end during the handshake
        else:
            self.transport = secure
            secure.set_write_buffer_limits(_BUFFER_BYTES)
        self._handshake = None

    def connection_lost(self, error: Exception | None) -> None:
        self.is_lost = True
        self._wake()

    def data_received(self, data: bytes) -> None:
        self._unread += data
        if len(self._unread) > _BUFFER_BYTES:
            self.transport.pause_reading()
        self._wake()

    def pause_writing(self) -> None:
        self._blocked_since = time.monotonic()

    def resume_writing(self) -> None:
        self._blocked_since = None

    def drop(self, why: str, last_words: bytes = b"") -> None:
        if not self.transport.is_closing():
            self.why = why
            self.transport.write(last_words)
            # A close waits for the other end to read, and with TLS to answer.
            asyncio.get_running_loop().call_later(1, self._abort)
            self.transport.close()
        self._unread.clear()
        self._messages.clear()

    def _abort(self) -> None:
        if not self.is_lost:
            self.transport.abort()

    def has_input(self) -> bool:
        return bool(self._unread or self._messages)

    def read(self, most: int = _TURN_MESSAGES) -> list[Message]:
        if self._handshake is not None:
            return []
        if self.session is not None and self.session.ending is not None:
            self._unread.clear()
            self._messages.clear()
        if not self._messages and self._unread:
            data = bytes(self._unread[: 1 << 15])
            del self._unread[: len(data)]
            if not self._unread and not self.transport.is_closing():
                self.transport.resume_reading()
            try:
                self._messages.extend(self._reader.feed(data))
                self._garbled_limit += _LINE_END_BYTES * len(self._messages)
                if self._reader.garbled_bytes > self._garbled_limit:
                    raise wire.OversizedError("too much that is not FIX 4.2")
            except wire.OversizedError as error:
                self.end(str(error))
        taken, self._messages = self._messages[:most], self._messages[most:]
        return taken

    def end(self, why: str) -> None:
        self._unread.clear()
        if self.session is None:
            self.drop(why)
        else:
            self.session.log_out(why, time.time_ns())

    def write(self, credential: str | None = None) -> bool:
        """Call it only when the store is committed. True if there is more to write at once."""
        session = self.session
        if self.transport.is_closing():
            return False
        stranger = session is None or not (session.logged_on or session.ending)
        if stranger and time.monotonic() - self.opened_at > LOGON_S:
            self.drop(f"no logon in {LOGON_S} s")
        elif self._blocked_since is not None:
            if time.monotonic() - self._blocked_since > SLOW_READER_S:
                self.drop(f"it read too slowly for {SLOW_READER_S} s")
        elif session is not None and session.has_output():
            self.transport.write(session.pull(time.time_ns(), credential))
            return True
        elif session is not None and session.ending is not None:
            self.drop(session.ending)
        return False
