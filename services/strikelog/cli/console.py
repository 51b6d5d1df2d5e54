"""The console command."""

import signal
import sys
import threading
from contextlib import ExitStack
from typing import Annotated

from typer import Option

from strikelog import api
from strikelog.api.browsing import DEFAULT_PORT
from strikelog.cli.options import Database, JournalDir
from strikelog.cli.terminal import progress_bar, say, show
from strikelog.errors import InputError


def console(
    journal: JournalDir,
    listen: Annotated[
        str | None,
        Option(
            metavar="[HOST:]PORT",
            help="Where to listen. Port 0 is any that is free.",
            show_default=f"127.0.0.1:{DEFAULT_PORT}",
        ),
    ] = None,
    host: Annotated[str | None, Option(metavar="NAME", help="The host alone.")] = None,
    port: Annotated[str | None, Option(metavar="N", help="The port alone.")] = None,
    token: Annotated[
        str | None,
        Option(
            metavar="TEXT",
            envvar="STRIKELOG_CONSOLE_TOKEN",
            help="Ask for this password. Any host but loopback needs one.",
        ),
    ] = None,
    db: Database = None,
) -> None:
    """Serve the day as a read-only web page, until SIGTERM or Ctrl-C. Prints its URL."""
    if listen is None:
        listen = f"{host or '127.0.0.1'}:{DEFAULT_PORT if port is None else port}"
    elif host is not None or port is not None:
        raise InputError("give --listen, or --host and --port, but not both")
    stop = threading.Event()

    def end(*_: object) -> None:
        # From another thread, since this one may be holding the event's lock.
        threading.Thread(target=stop.set).start()

    with ExitStack() as serving, ExitStack() as preparing:

        def ready(url: str) -> None:
            preparing.close()
            for number in (signal.SIGTERM, signal.SIGINT):
                serving.callback(signal.signal, number, signal.signal(number, end))
            show(url)
            sys.stdout.flush()
            asks = "" if token is None else " Its password is the token, with any user name."
            say(f"The console is ready.{asks} Ctrl-C stops it.")

        progress = preparing.enter_context(progress_bar("Preparing"))
        api.serve_console(
            journal, listen=listen, token=token, db=db, stop=stop, ready=ready, progress=progress
        )
