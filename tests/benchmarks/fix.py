"""Time orders through the FIX gateway beside a bare echo. docs/performance.md has the method."""

import argparse
import os
import socket
import subprocess
import sys
import time
from contextlib import closing, contextmanager
from pathlib import Path
from statistics import quantiles
from tempfile import TemporaryDirectory

from strikelog.cli.terminal import version
from tests.gateway.client import Client, Exchange, account, order

WARM_UP = 100  # orders, untimed
BURST = 100  # orders in one write
IN_FLIGHT = 1000


def bare_echo(path):
    with socket.create_server(("127.0.0.1", 0)) as server, open(path, "ab", buffering=0) as log:
        print(server.getsockname()[1], flush=True)
        with server.accept()[0] as connection:
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while data := connection.recv(1 << 16):
                log.write(data)
                os.fsync(log.fileno())
                connection.sendall(data)


@contextmanager
def echo(folder):
    line = [sys.executable, "-m", "tests.benchmarks.fix", "--echo", folder / "echo.log"]
    with (
        subprocess.Popen(line, stdout=subprocess.PIPE) as process,
        closing(Client("FRMA").connect(int(process.stdout.readline()))) as client,
    ):
        yield client


@contextmanager
def gateway(folder):
    with Exchange(folder, {"FRMA": account("FRMA", rate=10**9)}) as exchange:
        exchange.start("all")
        yield exchange.log_on("FRMA")


CASES = {"bare echo with fsync": echo, "gateway, serve all": gateway}


class Trial:
    """Buys and sells take turns at one price, so every order fills and the book stays empty."""

    def __init__(self, client):
        self.client, self.sent, self.answered, self.filled = client, 0, 0, 0

    def framed(self, count):
        first, self.sent = self.sent, self.sent + count
        return b"".join(self.client.frame(order(n, 1 + n % 2)) for n in range(first, self.sent))

    def wait(self, in_flight=0):
        """An order is answered by its acknowledgement, or by its own echo."""
        while self.sent - self.answered > in_flight:
            m = self.client.receive()
            if m is None or m.type in ("3", "5", "j") or m.get(150) in ("4", "8"):
                sys.exit(f"Order {self.answered} failed: {m and m.get(58)}")
            self.answered += m.type == "D" or m.get(150) == "0"
            self.filled += m.type == "D" or m.get(150) == "2"
        if self.answered - self.filled > 2:
            sys.exit(f"Only {self.filled:,} of {self.answered:,} orders filled.")
        self.client.received.clear()

    def round_trip(self):
        data = self.framed(1)
        started = time.perf_counter()
        self.client.socket.sendall(data)
        self.wait()
        return time.perf_counter() - started

    def rate(self, count):
        started = time.perf_counter()
        for at in range(0, count, BURST):
            self.wait(IN_FLIGHT - BURST)
            self.client.socket.sendall(self.framed(min(BURST, count - at)))
        self.wait()
        return count / (time.perf_counter() - started)


def measure(case, options):
    """Orders a second, and the round trip's p50 and p99 in milliseconds."""
    with TemporaryDirectory(dir=options.folder) as folder, case(Path(folder)) as client:
        trial = Trial(client)
        times = [trial.round_trip() for _ in range(WARM_UP + options.round_trips)]
        cuts = quantiles(times[WARM_UP:], n=100, method="inclusive")
        return trial.rate(options.orders), 1000 * cuts[49], 1000 * cuts[98]


def main():
    parser = argparse.ArgumentParser(prog="make bench-fix ARGS=...", description=__doc__)
    parser.add_argument("--orders", type=int, default=50_000, help="for the rate")
    parser.add_argument("--round-trips", type=int, default=2000, help="for p50 and p99")
    parser.add_argument("--folder", type=Path, help="on the disk to use, or else the temporary one")
    parser.add_argument("--echo", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.echo:
        return bare_echo(options.echo)
    if min(options.orders, options.round_trips) < 100:
        parser.error("it takes at least 100 orders and 100 round trips")
    if options.folder and not options.folder.is_dir():
        parser.error(f"{options.folder} is not a folder")
    rows = {name: measure(case, options) for name, case in CASES.items()}
    bare, whole = rows.values()
    setting = f"{options.orders:,} orders and {options.round_trips:,} round trips"
    print(f"{version()}, {os.cpu_count()} cores; {setting}\n")
    print(f"| {'Case':20} | Orders a second | p50, ms | p99, ms |")
    print(f"|{'-' * 22}|----------------:|--------:|--------:|")
    for name, (rate, p50, p99) in rows.items():
        print(f"| {name:20} | {rate:15,.0f} | {p50:7.2f} | {p99:7.2f} |")
    rate, p50, p99 = (ours / theirs for ours, theirs in zip(whole, bare, strict=True))
    print(f"| {'gateway over echo':20} | {rate:14.3f}x | {p50:6.1f}x | {p99:6.1f}x |")
    return None


if __name__ == "__main__":
    main()
