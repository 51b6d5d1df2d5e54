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
from strikelog.gateway.connection import Connection
from strikelog.gateway.desk import Desk
from strikelog.gateway.faults import restarting_on_disk_faults
from strikelog.gateway.lobby import Lobby
from strikelog.live.client import open_queue
from strikelog.live.monitor import Monitor, log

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
        self._lobby = Lobby[Connection](desk.accounts)
        self._logons: dict[Connection, Message] = {}  # until their check has ended
        self._check: tuple[Connection, Message, asyncio.Future[bool]] | None = None
        self._allowances: dict[str, Allowance] = {}  # of the sessions that are connected
        self._news = asyncio.Event()
        self._checker = ThreadPoolExecutor(1)  # so that wrong passwords cannot take every core

    def _opened(self, connection: Connection) -> None:
        self._connections.append(connection)
        evicted = self._lobby.enter(connection, connection.peer.rpartition(":")[0])
        if evicted is not None:
            evicted.drop("too many connections that have not logged on")
        if self._settings.tls is not None:  # only now, so that a stalled handshake counts too
            connection.start_tls(self._settings.tls)

    async def run(self) -> None:
        s = self._settings
        asyncio.get_running_loop().set_exception_handler(
            lambda _, what: log("message", "warning", source="gateway", text=what["message"])
        )
        try:
            server = await asyncio.get_running_loop().create_server(
                lambda: Connection(self._opened, self._news.set), s.host, s.port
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
        self._finish_check()
        count = sum([self._read(connection) for connection in list(self._connections)])
        self._start_check()
        outputs = desk.follow()
        desk.commit()
        busy = [connection.write() for connection in self._connections]
        if count:
            self._monitor.worked("gateway", 0, count, started)
        self._monitor.beat("gateway")
        return bool(count or outputs or any(busy))

    def _read(self, connection: Connection) -> int:
        session, now_ns = connection.session, time.time_ns()
        if connection.is_lost and (session is None or not connection.has_input()):
            self._closed(connection)
            return 0
        if session is None:
            for first in [] if connection in self._logons else connection.read(1):
                self._await_check(connection, first)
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
        self._lobby.leave(connection)
        self._logons.pop(connection, None)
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

    def _await_check(self, connection: Connection, logon: Message) -> None:
        if logon.type != "A":
            connection.drop("the first message was not a logon")
        elif not connection.transport.is_closing():
            self._logons[connection] = logon
            self._lobby.asks(connection, logon.get(49) or "")

    def _start_check(self) -> None:
        if self._check is not None or (connection := self._lobby.next_to_check()) is None:
            return
        logon = self._logons[connection]
        account = self._desk.accounts.get(logon.get(49) or "")
        password = logon.get(554) or logon.get(96) or ""
        check = asyncio.get_running_loop().run_in_executor(
            self._checker, is_password, account, password
        )
        self._check = connection, logon, check

    def _finish_check(self) -> None:
        if self._check is None or not self._check[2].done():
            return
        connection, logon, check = self._check
        name, now_ns = logon.get(49) or "", time.time_ns()
        passed = check.result() and logon.get(56) == self._settings.comp_id
        holders = [c for c in self._connections if c.session and c.session.name == name]
        if passed and any(holder.transport.is_closing() for holder in holders):
            return  # a quick reconnection waits for the last connection's end
        self._check = None
        self._logons.pop(connection, None)  # it is gone already if the connection has closed
        self._lobby.checked(passed=passed and not holders)
        if not passed:
            self._refuse(connection, name, "unknown session, wrong TargetCompID or wrong password")
        elif holders:
            connection.drop("that session is already connected")
        elif not (connection.is_lost or connection.transport.is_closing()):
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
