"""A raw FIX 4.2 client, and a live exchange with a gateway for it to talk to."""

import socket
import threading
import time
from collections import deque
from functools import cache

import strikelog
from strikelog.fix import wire
from strikelog.gateway.accounts import Account, hash_password, set_account
from strikelog.live.monitor import Monitor
from strikelog.live.on_files import run_exchange
from tests.live.serving import DAY, Server

PASSWORD = "correct-horse-9"
LOGON = "A|98=0|108=300"  # longer than any wait, so that no heartbeat or logout cuts in
SERIES = "XYZ270319C00050000"
VENUE = DAY.parents[1] / "scenarios" / "venue.scenario"
OPENING = "09:30:01 underlying symbol=XYZ price=50\n"
_hashed = cache(hash_password)


def account(*members, **options):
    return Account(list(members), _hashed(PASSWORD), **options)


def order(client_id, side=1, qty=1, price="1.00", series=SERIES):
    return f"D|11={client_id}|55={series}|54={side}|38={qty}|40=2|44={price}"


def framed(text, seq, name, target="STRIKELOG", now_ns=None):
    """`text` is the message's type, then its fields: `D|11=A|55=...`."""
    kind, *fields = text.split("|")
    now = wire.format_time(now_ns or time.time_ns())
    header = [f"35={kind}", f"34={seq}", f"49={name}", f"52={now}", f"56={target}"]
    return wire.frame("".join(f"{field}\x01" for field in header + fields).encode())


class Client:
    """It keeps its outgoing number across connections, and answers nothing by itself."""

    def __init__(self, name, target="STRIKELOG"):
        self.name, self.target, self.seq, self.socket = name, target, 0, None
        self.received = []

    def connect(self, port, tls=None, source="127.0.0.1"):
        self.close()
        self.socket = socket.create_connection(("127.0.0.1", port), 60, (source, 0))
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        if tls is not None:
            self.socket = tls.wrap_socket(self.socket, server_hostname="localhost")
        self._reader, self._unread = wire.Reader(), deque()
        return self

    def close(self):
        if self.socket is not None:
            self.socket.close()

    def frame(self, text, seq=None):
        self.seq += seq is None
        return framed(text, self.seq if seq is None else seq, self.name, self.target)

    def send(self, *texts, seq=None):
        self.socket.sendall(b"".join(self.frame(text, seq) for text in texts))

    def receive(self):
        """The next message, or None once the connection has closed."""
        while not self._unread:
            try:
                data = self.socket.recv(1 << 16)
            except ConnectionError:
                data = b""
            except TimeoutError:
                last = [m.body for m in self.received[-3:]]
                raise AssertionError(f"nothing came after {last}") from None
            if not data:
                return None
            self._unread.extend(self._reader.feed(data))
        self.received.append(self._unread.popleft())
        return self.received[-1]

    def until(self, wanted):
        """Passes over messages up to the first like `8|11=A|150=0`."""
        kind, *fields = wanted.split("|")
        pairs = {(int(tag), value) for tag, _, value in (f.partition("=") for f in fields)}
        while (message := self.receive()) is not None:
            if message.type == kind and pairs <= set(message.fields):
                return message
        raise AssertionError(f"closed before {wanted}: {[m.body for m in self.received[-3:]]}")

    def ask(self, text):
        self.send(text)
        return self.receive()

    def log_on(self, more="", password=PASSWORD):
        return self.ask(f"{LOGON}|96={password}{more}")

    def rest(self):
        """All that comes before the connection closes."""
        return list(iter(self.receive, None))


class Exchange:
    """An open market with the members of venue.scenario. `accounts` maps sessions to Accounts."""

    def __init__(self, folder, accounts, more="", units=1, journal=None):
        self.folder, self.journal = folder, str(journal or folder / "journal")
        self.sessions = folder / "sessions.json"
        self.servers, self._clients = [], []
        self._monitor, self._matching = Monitor(), None
        for name, one in accounts.items():
            set_account(self.sessions, name, one)
        (folder / "opening.txt").write_text(OPENING + more)
        strikelog.run([VENUE, folder / "opening.txt"], self.journal, units=units, project=False)

    def serve(self, service, *words):
        log = self.folder / f"{service}-{len(self.servers)}.log"
        self.servers.append(Server(log, service, "--journal", self.journal, *words))
        return self.servers[-1]

    def match(self):
        """The sequencer and matcher in a thread, which starts far sooner than `serve all`."""
        arguments = self.journal, "auto", self._monitor
        self._matching = threading.Thread(target=run_exchange, args=arguments)
        self._matching.start()

    def start(self, service="all", *words):
        """With the gateway, which is listening on `self.port` when this returns."""
        door = ["--sessions", self.sessions, "--fix", 0, "--state", self.folder / "state"]
        server = self.serve(service, *door, *words)
        self.port = server.wait_for(event="listening", service="gateway")["port"]
        return server

    def connect(self, name, tls=None, source="127.0.0.1"):
        self._clients.append(Client(name))
        return self._clients[-1].connect(self.port, tls, source)

    def log_on(self, name):
        """From sequence number 1, whatever that session did before."""
        client = self.connect(name)
        answer = client.log_on("|141=Y")
        assert answer.type == "A", answer.body
        return client

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for client in self._clients:
            client.close()
        for server in self.servers:
            server.kill()
        self._monitor.stop.set()
        if self._matching is not None:
            self._matching.join()
