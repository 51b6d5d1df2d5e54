"""What a running process shows: JSON log lines, Prometheus metrics and its health."""

import gc
import json
import logging
import sys
import threading
import time
from collections.abc import Callable
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Final

from prometheus_client import (
    CONTENT_TYPE_LATEST,
    CollectorRegistry,
    Counter,
    Gauge,
    Histogram,
    generate_latest,
)

from strikelog.errors import DamageError, InputError
from strikelog.values.times import format_time
from strikelog_journal import DamagedError, JournalError

_STALLED_S: Final = 30
_LONGEST_PAUSE_S: Final = 5.0
_BUCKETS: Final = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10)


def log(event: str, level: str = "info", **fields: object) -> None:
    line = {"time": format_time(time.time_ns()), "level": level, "event": event, **fields}
    sys.stderr.write(json.dumps(line) + "\n")
    sys.stderr.flush()


class LibraryLog(logging.Handler):
    """Passes on what the Kafka client and the journal have to say."""

    def emit(self, record: logging.LogRecord) -> None:
        log("message", record.levelname.lower(), source=record.name, text=record.getMessage())


class Monitor:
    def __init__(self) -> None:
        self.stop = threading.Event()
        self._registry = r = CollectorRegistry()
        self._beats: dict[str, float] = {}
        self._faults: dict[str, str] = {}
        by = ["service", "unit"]
        self.records = Counter("strikelog_records", "Records handled", by, registry=r)
        self.lag = Gauge("strikelog_lag_records", "Records waiting", by, registry=r)
        self.active = Gauge("strikelog_active", "1 while this process has the unit", by, registry=r)
        self.latency = Histogram(
            "strikelog_batch_seconds",
            "From taking a batch to its being durable",
            by,
            registry=r,
            buckets=_BUCKETS,
        )
        self.dropped = Counter(
            "strikelog_dropped_requests", "Not sequenced", ["unit", "why"], registry=r
        )
        self.restarts = Counter("strikelog_restarts", "After a failure", ["service"], registry=r)

    def beat(self, service: str) -> None:
        """The service's loop has come round in good order."""
        self._beats[service] = time.monotonic()
        self._faults.pop(service, None)

    def ailing(self, service: str, cause: str) -> None:
        """Health shows this until the service's next beat."""
        self._faults[service] = cause

    def worked(self, service: str, unit: int, count: int, started: float) -> None:
        self.records.labels(service, unit).inc(count)
        self.latency.labels(service, unit).observe(time.monotonic() - started)

    def holding(self, service: str, unit: int, active: bool) -> None:
        self.active.labels(service, unit).set(active)
        log("active" if active else "released", service=service, unit=unit)

    def supervise(self, service: str, run: Callable[[], None]) -> None:
        """Run a service until told to stop, afresh after each failure. Damage ends it for good."""
        pause_s = 0.1
        self._faults[service] = "starting"
        while not self.stop.is_set():
            try:
                run()
            except (DamagedError, DamageError) as error:
                log("damage", "error", service=service, cause=str(error))
                raise DamageError(str(error)) from error
            except (JournalError, InputError) as error:
                was_working = service not in self._faults
                pause_s = 0.1 if was_working else min(2 * pause_s, _LONGEST_PAUSE_S)
                self._faults[service] = str(error)
                self.restarts.labels(service).inc()
                log("restarting", "warning", service=service, cause=str(error))
                self.stop.wait(pause_s)
            if not self.stop.is_set():
                gc.collect()  # the failed run's clients are in cycles, and hold sockets
        log("stopped", service=service)

    def health(self) -> dict[str, str]:
        """Each service, with `ok` or what is wrong."""
        now = time.monotonic()
        beating = {
            n: "ok" if now - at < _STALLED_S else "stalled" for n, at in list(self._beats.items())
        }
        return beating | self._faults

    def listen(self, host: str, port: int) -> ThreadingHTTPServer:
        """Serves /health and /metrics from a thread, until the server is shut down."""
        monitor = self

        class Handler(BaseHTTPRequestHandler):
            timeout = 5

            def do_GET(self) -> None:
                status, kind, body = 404, "text/plain", b"Try /health or /metrics\n"
                if self.path == "/metrics":
                    status, kind, body = (
                        200,
                        CONTENT_TYPE_LATEST,
                        generate_latest(monitor._registry),
                    )
                elif self.path == "/health":
                    health = monitor.health()
                    status = 200 if set(health.values()) == {"ok"} else 503
                    kind, body = "application/json", json.dumps(health).encode()
                self.send_response(status)
                self.send_header("Content-Type", kind)
                self.send_header("Content-Length", str(len(body)))
                self.end_headers()
                self.wfile.write(body)

            def log_message(self, format: str, *args: object) -> None:
                """A scrape is no news."""

        try:
            server = ThreadingHTTPServer((host, port), Handler)
        except (OSError, OverflowError) as error:
            raise InputError(f"cannot listen on {host}:{port}: {error}") from None
        threading.Thread(target=server.serve_forever, daemon=True).start()
        return server
