"""Commands for live operation: serve, credential, submit and archive."""

import logging
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Option, prompt

from strikelog import api
from strikelog.cli.options import Database, Units
from strikelog.cli.terminal import count, progress_bar, say
from strikelog.errors import InputError

if TYPE_CHECKING:
    from datetime import date

    from strikelog_schemas.outputs import Output

_JOURNAL = "The day's journal: a folder, or kafka://HOST:PORT/NAME."
_MOST_CAUSES = 10
_LONGEST_LINE = 4096


def serve(
    service: Annotated[
        str,
        Argument(
            metavar="SERVICE",
            help="sequencer, matcher, book, audit, clearing, surveillance, gateway, router or all.",
        ),
    ],
    place: Annotated[str | None, Argument(metavar="DIR", help="The same as --journal.")] = None,
    journal: Annotated[str | None, Option(metavar="DIR", help=_JOURNAL)] = None,
    units: Units = None,
    clock: Annotated[
        api.ClockMode | None,
        Option(
            case_sensitive=False,
            help="Stamp inputs with this machine's time (wall) or their own (given). "
            "auto is wall for a day dated today.",
            show_default="auto",
        ),
    ] = None,
    db: Database = None,
    http: Annotated[
        str | None,
        Option(metavar="[HOST:]PORT", help="Serve /health and /metrics. HOST is 127.0.0.1."),
    ] = None,
    sessions: Annotated[
        str | None, Option(metavar="FILE", help="The gateway's FIX sessions, from `credential`.")
    ] = None,
    fix: Annotated[
        str | None,
        Option(
            metavar="[HOST:]PORT", help="Where the gateway listens.", show_default="127.0.0.1:9878"
        ),
    ] = None,
    comp_id: Annotated[
        str | None, Option(metavar="ID", help="The gateway's CompID.", show_default="STRIKELOG")
    ] = None,
    state: Annotated[
        str | None,
        Option(
            metavar="FOLDER",
            help="Where FIX sessions keep their numbers and messages.",
            show_default="DIR/state",
        ),
    ] = None,
    tls_cert: Annotated[
        str | None, Option(metavar="FILE", help="The gateway's certificate chain, in PEM.")
    ] = None,
    tls_key: Annotated[
        str | None, Option(metavar="FILE", help="The certificate's key, in PEM.")
    ] = None,
    venues: Annotated[
        str | None, Option(metavar="FILE", help="The other exchanges, for the router.")
    ] = None,
) -> None:
    """Run a service until SIGTERM or Ctrl-C, with JSON log lines on standard error.

    `sequencer` and `all` start the journal if there is none, and the others wait for it. A second
    process of a service shares the units, or stands by. `all` runs the gateway if given
    `--sessions`, and the router if given `--venues`.
    """
    location = place if journal is None else journal
    if location is None or place not in (None, location):
        raise InputError("name one journal, with --journal DIR")
    with _as_a_service() as stop:
        api.serve(
            service,
            location,
            units=units,
            clock=clock,
            db=db,
            http=http,
            stop=stop,
            sessions=sessions,
            fix=fix,
            comp_id=comp_id,
            state=state,
            tls_cert=tls_cert,
            tls_key=tls_key,
            venues=venues,
        )


@contextmanager
def _as_a_service() -> Iterator[threading.Event]:
    """Gives an event that SIGTERM or Ctrl-C sets, and logs the libraries' warnings as JSON."""
    from strikelog.live.monitor import LibraryLog

    stop, handler = threading.Event(), LibraryLog(logging.WARNING)

    def end(*_: object) -> None:
        # From another thread, since this one may be holding the event's lock.
        threading.Thread(target=stop.set).start()

    before = {number: signal.signal(number, end) for number in (signal.SIGTERM, signal.SIGINT)}
    logging.getLogger("strikelog").addHandler(handler)
    try:
        yield stop
    finally:
        logging.getLogger("strikelog").removeHandler(handler)
        for number, action in before.items():
            signal.signal(number, action)


def credential(
    file: Annotated[str, Argument(metavar="FILE", help="The sessions file, created if need be.")],
    session: Annotated[str, Argument(metavar="SESSION", help="The client's SenderCompID.")],
    member: Annotated[
        list[str], Option(metavar="ID", help="Whom it trades for. A drop copy may have several.")
    ],
    drop_copy: Annotated[
        bool, Option("--drop-copy", help="It gets copies of reports, and sends no orders.")
    ] = False,
    cancel_on_disconnect: Annotated[
        bool, Option("--cancel-on-disconnect", help="Cancel its orders when its connection ends.")
    ] = False,
    rate: Annotated[
        int | None, Option(metavar="N", min=1, help="Most messages a second.", show_default="10000")
    ] = None,
) -> None:
    """Add or replace a FIX session. Its password comes from a prompt, or standard input."""
    if sys.stdin.isatty():
        password = prompt("Password", hide_input=True, confirmation_prompt=True, err=True)
    else:
        line = sys.stdin.buffer.readline(_LONGEST_LINE)
        password = line.decode("utf-8-sig", "surrogateescape").rstrip("\r\n")
    api.credential(
        file,
        session,
        password,
        members=member,
        drop_copy=drop_copy,
        cancel_on_disconnect=cancel_on_disconnect,
        rate=rate,
    )
    say(f"Session {session} is in {file}")


def submit(
    journal: Annotated[str, Option(metavar="DIR", help=_JOURNAL)],
    files: Annotated[
        list[str] | None,
        Argument(metavar="FILE", help="Event files. None, or `-`, is standard input."),
    ] = None,
    client: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help="Requests are numbered from 1 under this name, and a number is taken only once.",
            show_default="a new name",
        ),
    ] = None,
    format: Annotated[
        Literal["text", "jsonl"], Option(case_sensitive=False, help="How answers are spelled.")
    ] = "text",
    timeout: Annotated[
        float, Option(metavar="SECONDS", help="Give up after this long with no answer.")
    ] = 30,
) -> None:
    """Send requests to a live exchange, and print the outputs that each one causes."""
    from strikelog.intake.writing import write_events
    from strikelog.live import submitting

    def show(answers: "list[tuple[int | None, Output]]", day: "date | None") -> None:
        write_events(answers, sys.stdout, format, "outputs", day=day)
        sys.stdout.flush()

    tally = submitting.submit(files or ["-"], journal, client, timeout, show)
    say(
        f"{count(tally.sent, 'request')}: {tally.sequenced:,} sequenced, "
        f"{tally.repeats:,} dropped as repeats, {len(tally.set_aside):,} set aside"
    )
    if tally.set_aside:
        raise InputError("\n".join(tally.set_aside[:_MOST_CAUSES]))


def archive(
    source: Annotated[str, Argument(metavar="SOURCE", help=_JOURNAL)],
    target: Annotated[str, Argument(metavar="TARGET", help="The copy, created if need be.")],
) -> None:
    """Copy a day between Kafka and files, in either direction, and print its digest.

    A live day is copied as far as it has got. Run again, it adds only what the copy lacks.
    """
    with progress_bar("Copying") as progress:
        digest = api.archive(source, target, progress=progress)
    print(digest)
