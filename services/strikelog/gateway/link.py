"""The router's line to one venue, which it dials again whenever it drops."""

import asyncio
import time
from collections.abc import Callable
from typing import Final

from strikelog.fix.session import Session
from strikelog.fix.wire import Message
from strikelog.gateway.connection import LOGON_S, Connection
from strikelog.gateway.venues import Venue
from strikelog.live.monitor import log

_FIRST_PAUSE_S: Final = 0.1
_LONGEST_PAUSE_S: Final = 2.0


class Link:
    def __init__(self, venue: Venue, session: Session, wake: Callable[[], None]) -> None:
        self.venue = venue
        self._session = session
        self._wake = wake
        self._connection: Connection | None = None
        self._dialling: asyncio.Task[None] | None = None
        self._pause_s = 0.0
        self._fault: str | None = None

    async def _dial(self) -> None:
        await asyncio.sleep(self._pause_s)
        self._pause_s = min(max(2 * self._pause_s, _FIRST_PAUSE_S), _LONGEST_PAUSE_S)
        venue, loop = self.venue, asyncio.get_running_loop()
        try:
            async with asyncio.timeout(LOGON_S):
                await loop.create_connection(
                    lambda: Connection(self._opened, self._wake),
                    venue.host,
                    venue.port,
                    ssl=venue.tls,
                )
        except (OSError, UnicodeError) as error:
            self._failed(str(error) or f"no connection in {LOGON_S} s")

    def _opened(self, connection: Connection) -> None:
        self._connection, connection.session = connection, self._session
        self._session.connect(time.time_ns())
        self._session.log_on(self.venue.heartbeat_s, time.time_ns())

    def _failed(self, cause: str) -> None:
        if cause != self._fault:
            log("disconnected", "warning", service="router", venue=self.venue.name, cause=cause)
        self._fault = cause

    def read(self, now_ns: int) -> list[Message]:
        """New application messages, and session-level rejects."""
        connection, session = self._connection, self._session
        if connection is None:
            if self._dialling is None or self._dialling.done():
                self._dialling = asyncio.create_task(self._dial())
            return []
        if connection.is_lost and not connection.has_input():
            self._connection = None
            session.disconnect()
            self._failed(connection.why)
            return []
        news = []
        for message in connection.read():
            if session.logged_on:
                if session.receive(message, now_ns) or message.type == "3":
                    news.append(message)
            elif session.ending is None and not self._is_logon(connection, message, now_ns):
                break
        session.tick(now_ns)
        return news

    def _is_logon(self, connection: Connection, message: Message, now_ns: int) -> bool:
        if message.type != "A":
            connection.why = message.get(58) or "its first message was not a logon"
            connection.drop(connection.why)
            return False
        self._session.take_logon(message, now_ns, answer=False)
        if self._session.logged_on:
            self._pause_s, self._fault = _FIRST_PAUSE_S, None
            log("logon", service="router", venue=self.venue.name)
        return self._session.logged_on

    def is_up(self) -> bool:
        connection = self._connection
        return bool(
            connection and self._session.logged_on and not connection.transport.is_closing()
        )

    def write(self) -> bool:
        """Call it only when the store is committed. True if there may be more."""
        return self._connection is not None and self._connection.write(self.venue.password)

    def log_out(self) -> None:
        if self._connection is not None and self.is_up():
            self._connection.end("the router is shutting down")

    def close(self) -> None:
        if self._dialling is not None:
            self._dialling.cancel()
        if self._connection is not None:
            self._connection.drop("the router stopped")
