"""Listens, and serves the pages until told to stop."""

import socket
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Final

import uvicorn

from strikelog.console.access import Access
from strikelog.console.app import application
from strikelog.console.source import Source
from strikelog.errors import InputError
from strikelog.live.addresses import listening_address, require_broker
from strikelog.progress import Progress

_POLL_S: Final = 0.1
_GRACE_S: Final = 3


def serve(
    location: str,
    listen: str,
    token: str | None,
    db: str | None,
    stop: threading.Event,
    ready: Callable[[str], object] | None,
    progress: Progress | None,
) -> None:
    listener, access = _listening(listen, token)
    with listener:
        require_broker(location)
        source = Source(location, db)
        source.prepare(progress)
        config = uvicorn.Config(
            application(source, access),
            log_config=None,
            log_level="warning",
            access_log=False,
            lifespan="off",
            proxy_headers=False,
            server_header=False,
            ws="none",
            timeout_graceful_shutdown=_GRACE_S,
        )
        server = uvicorn.Server(config)
        url = _url(listener)
        # Off the main thread, uvicorn leaves the caller's signal handlers alone.
        with ThreadPoolExecutor(1) as pool:
            running = pool.submit(server.run, [listener])
            try:
                if ready is not None:
                    ready(url)
                while not (running.done() or stop.wait(_POLL_S)):
                    pass
            finally:
                server.should_exit = True
            running.result()


def _listening(listen: str, token: str | None) -> tuple[socket.socket, Access]:
    host, port = listening_address(listen)
    name = host.strip("[]")
    try:
        found = socket.getaddrinfo(name, port, type=socket.SOCK_STREAM)
        family, _, _, _, address = min(found, key=lambda each: each[0])  # IPv4, given the choice
        access = Access(name, str(address[0]), token)
        return socket.create_server(address, family=family), access
    except (OSError, UnicodeError) as error:
        cause = str(getattr(error, "strerror", None) or error).partition(" (while")[0]
        raise InputError(
            f"cannot listen on {host}:{port}: {cause}. Name another with --listen; "
            "port 0 takes any that is free"
        ) from None


def _url(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"
