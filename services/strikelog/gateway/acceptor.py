"""The members' gateway: listens, checks credentials, and gives each connection its turn."""

import asyncio
import ssl
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Final

from strikelog import days
from strikelog.errors import InputError
from strikelog.fix import store, wire
from strikelog.fix.wire import Message
from strikelog.gateway.accounts import Account, is_password
from strikelog.gateway.allowance import Allowance
from strikelog.gateway.connection import LOGON_S, Connection
from strikelog.gateway.desk import Desk
from strikelog.gateway.faults import restarting_on_disk_faults
from strikelog.live.client import open_queue
from strikelog.live.monitor import Monitor, log

MAX_STRANGERS: Final = 64  # connections that have not logged on
_IDLE_S: Final = 0.001
_FAREWELL_S: Final = 2


@dataclass(frozen=True)
class Settings:
    accounts: dict[str, Account]
    host: str
    port: int
    comp_id: str
    tls: ssl.SSLContext | None


class _Acceptor:
    def __init__(self, desk: Desk, settings: Settings, monitor: Monitor) -> None:
        self._desk = desk
        self._settings = settings
        self._monitor = monitor
        self._connections: list[Connection] = []
        self._checks: list[tuple[Connection, Message, asyncio.Future[bool]]] = []
        self._allowances: dict[str, Allowance] = {}  # of the sessions that are connected
        self._news = asyncio.Event()
        self._checker = ThreadPoolExecutor(1)  # so that wrong passwords cannot take every core

    def _opened(self, connection: Connection) -> None:
        self._connections.append(connection)
        strangers = [
            c for c in self._connections if c.session is None and not c.transport.is_closing()
        ]
        if len(strangers) > MAX_STRANGERS:  # the oldest, so that idle ones cannot bar the door
            oldest = min(strangers, key=lambda c: c.is_checking)
            oldest.drop("too many connections that have not logged on")

    async def run(self) -> None:
        s = self._settings
        asyncio.get_running_loop().set_exception_handler(
            lambda _, what: log("message", "warning", source="gateway", text=what["message"])
        )
        try:
            server = await asyncio.get_running_loop().create_server(
                lambda: Connection(self._opened, self._news.set),
                s.host,
                s.port,
                ssl=s.tls,
                ssl_handshake_timeout=None if s.tls is None else LOGON_S,
            )
        except OSError as error:
            raise InputError(f"cannot listen on {s.host}:{s.port}: {error.strerror}") from None
        log("listening", service="gateway", host=s.host, port=server.sockets[0].getsockname()[1])
        try:
            while not self._monitor.stop.is_set():
                self._news.clear()
                if self._turn():
                    await asyncio.sleep(0)
                else:
                    with suppress(TimeoutError):
                        await asyncio.wait_for(self._news.wait(), _IDLE_S)
            server.close()
            await self._say_farewell()
        finally:
            server.close()
            self._checker.shutdown(cancel_futures=True)
            for connection in self._connections:
                connection.drop("the gateway stopped")
            await asyncio.sleep(0)

    async def _say_farewell(self) -> None:
        """Each connection is seen to its end, so that cancel on disconnect is done now."""
        deadline = time.monotonic() + _FAREWELL_S
        while self._connections and time.monotonic() < deadline:
            for connection in self._connections:
                connection.end("the gateway is shutting down")
            await asyncio.sleep(0 if self._turn() else _IDLE_S)
        for connection in list(self._connections):
            connection.drop("the gateway stopped")
            self._closed(connection)
        self._desk.commit()

    def _turn(self) -> bool:
        started, desk = time.monotonic(), self._desk
        self._finish_checks()
        count = sum([self._read(connection) for connection in list(self._connections)])
        outputs = desk.follow()
        desk.commit()
        busy = [connection.write() for connection in self._connections]
        if count:
            self._monitor.worked("gateway", 0, count, started)
        self._monitor.beat("gateway")
        return bool(count or outputs or any(busy))

    def _read(self, connection: Connection) -> int:
        session, now_ns = connection.session, time.time_ns()
        if connection.is_checking:
            return 0
        if connection.is_lost and (session is None or not connection.has_input()):
            self._closed(connection)
            return 0
        if session is None:
            for first in connection.read(1):
                self._start_check(connection, first)
            return 0
        messages, allowance = connection.read(), self._allowances[session.name]
        allowed = allowance.take(len(messages), time.monotonic())
        for message in messages[:allowed]:
            if session.receive(message, now_ns):
                self._desk.take(session, message, now_ns)
        if allowed < len(messages):
            connection.end(f"K: more than {allowance.rate:,} messages a second")
        session.tick(now_ns)
        return len(messages)

    def _closed(self, connection: Connection) -> None:
        self._connections.remove(connection)
        session = connection.session
        name = None if session is None else session.name
        log(
            "disconnected",
            service="gateway",
            session=name,
            peer=connection.peer,
            cause=connection.why,
        )
        if session is not None:
            session.disconnect()
            self._desk.disconnected(session.name)

    def _start_check(self, connection: Connection, logon: Message) -> None:
        if logon.type != "A" or len(self._checks) >= MAX_STRANGERS:
            connection.drop("the first message was not a logon" if logon.type != "A" else "busy")
            return
        account = self._desk.accounts.get(logon.get(49) or "")
        password = logon.get(554) or logon.get(96) or ""
        check = asyncio.get_running_loop().run_in_executor(
            self._checker, is_password, account, password
        )
        connection.is_checking = True
        self._checks.append((connection, logon, check))

    def _finish_checks(self) -> None:
        while self._checks and self._checks[0][2].done():
            connection, logon, check = self._checks[0]
            name, now_ns = logon.get(49) or "", time.time_ns()
            holders = [c for c in self._connections if c.session and c.session.name == name]
            if check.result() and any(holder.transport.is_closing() for holder in holders):
                return  # a quick reconnection waits for the last connection's end
            del self._checks[0]
            connection.is_checking = False
            if not check.result() or logon.get(56) != self._settings.comp_id:
                self._refuse(
                    connection, name, "unknown session, wrong TargetCompID or wrong password"
                )
            elif holders:
                connection.drop("that session is already connected")
            elif not connection.transport.is_closing():
                session = connection.session = self._desk.sessions[name]
                self._allowances[name] = Allowance(self._desk.accounts[name].rate, time.monotonic())
                session.connect(now_ns)
                session.take_logon(logon, now_ns, answer=True)
                log(
                    "logon",
                    service="gateway",
                    session=name,
                    peer=connection.peer,
                    refused=session.ending,
                )

    def _refuse(self, connection: Connection, name: str, why: str) -> None:
        """Outside any session, so that a stranger cannot move a member's sequence numbers."""
        now = wire.format_time(time.time_ns())
        header = [
            (35, "5"),
            (34, 1),
            (49, self._settings.comp_id),
            (52, now),
            (56, name[:32] or "?"),
        ]
        connection.drop(why, wire.frame(wire.encode([*header, (58, f"logon refused: {why}")])))


def run_gateway(location: str, settings: Settings, state_file: Path, monitor: Monitor) -> None:
    journal = days.open_day(location)
    with ExitStack() as stack, days.translating(), restarting_on_disk_faults():
        state = stack.enter_context(store.opened(state_file, journal.identity))
        queue = stack.enter_context(closing(open_queue(location, journal.units)))
        desk = Desk(journal, queue, state, settings.comp_id, settings.accounts)
        for following in desk.units:
            stack.callback(following.close)
        while not all(following.has_caught_up() for following in desk.units):
            if monitor.stop.is_set():
                return
            desk.follow(0.01)
            desk.commit()
        desk.resume()
        asyncio.run(_Acceptor(desk, settings, monitor).run())
        state.commit()
