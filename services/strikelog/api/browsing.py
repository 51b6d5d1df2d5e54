"""The web console."""

from __future__ import annotations

import threading
from collections.abc import Callable

from strikelog.api.arguments import Location
from strikelog.progress import Progress

DEFAULT_PORT = 8470


def serve_console(
    journal: Location,
    *,
    listen: str | int = DEFAULT_PORT,
    token: str | None = None,
    db: str | None = None,
    stop: threading.Event | None = None,
    ready: Callable[[str], object] | None = None,
    progress: Progress | None = None,
) -> None:
    """Serve the day as a read-only web page until `stop` is set. `ready` is given its URL.

    `listen` is `[HOST:]PORT`. Any host but loopback needs a token.
    """
    from strikelog.console.server import serve

    serve(str(journal), str(listen), token, db, stop or threading.Event(), ready, progress)
