"""The feed command."""

import json
import re
import signal
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from threading import Event, Thread
from typing import Annotated, Any, Final, Literal

from typer import Argument, Option

from strikelog.api import feeds
from strikelog.cli.terminal import count, progress_bar, say
from strikelog.errors import InputError

_PLAIN: Final = re.compile(r"[\w.,:+|-]+", re.ASCII)


def feed(
    journal: Annotated[str | None, Argument(metavar="DIR", help="One day's journal.")] = None,
    kind: Annotated[
        Literal["pitch", "top", "complex"] | None,
        Option(
            "--kind",
            case_sensitive=False,
            help="Depth of book, top of book, or the complex book.",
            show_default="pitch",
        ),
    ] = None,
    out: Annotated[
        Path | None,
        Option(metavar="FILE", help="Write the datagrams here: as a capture if it ends in .pcap."),
    ] = None,
    udp: Annotated[
        str | None,
        Option(metavar="[HOST:]PORT", help="Send the datagrams here. The host is loopback."),
    ] = None,
    follow: Annotated[
        bool, Option("--follow", help="Go on sending as the journal grows, until stopped.")
    ] = False,
    rate: Annotated[
        int | None,
        Option(metavar="N", min=1, help="Most datagrams sent a second.", show_default="10,000"),
    ] = None,
    decode: Annotated[
        Path | None,
        Option(metavar="FILE", help="Print the messages of a capture or a file of datagrams."),
    ] = None,
    format: Annotated[
        Literal["text", "jsonl"] | None,
        Option("--format", case_sensitive=False, help="How to print them.", show_default="text"),
    ] = None,
) -> None:
    """Write or send a day's market data in binary PITCH, or print a feed's messages."""
    if decode is not None:
        if follow or any(each is not None for each in (journal, out, udp, rate)):
            raise InputError("--decode reads one file, and takes only --kind and --format")
        _print(feeds.feed_messages(decode, kind=kind), format == "jsonl")
        return
    if journal is None:
        raise InputError("name a journal, or a file to print with --decode FILE")
    if format is not None:
        raise InputError("--format goes with --decode. A capture is chosen by --out NAME.pcap")
    with (
        _stopped_by_signals() if follow else nullcontext() as stop,
        nullcontext() if follow else progress_bar("Publishing") as progress,
    ):
        made = feeds.feed(
            journal, kind or "pitch", out=out, udp=udp, follow=follow, rate=rate, stop=stop,
            progress=progress,
        )  # fmt: skip
    say(count(made, "datagram"))


@contextmanager
def _stopped_by_signals() -> Iterator[Event]:
    stop = Event()

    def end(*_: object) -> None:
        Thread(target=stop.set).start()  # this thread may be holding the event's lock

    before = {number: signal.signal(number, end) for number in (signal.SIGTERM, signal.SIGINT)}
    try:
        yield stop
    finally:
        for number, action in before.items():
            signal.signal(number, action)


def _print(messages: Iterator[dict[str, Any]], as_json: bool) -> None:
    has_warned = False
    for message in messages:
        if not has_warned and "|" in message.get("price", ""):
            has_warned = True
            say("A price shown as A|B is B on the complex feed and A on others. --kind settles it.")
        print(json.dumps(message) if as_json else _line(message))


def _line(message: dict[str, Any]) -> str:
    words = [message.pop(name) for name in ("time", "type") if name in message]
    for name, value in message.items():
        if value != "":
            words.append(f"{name}={value if _PLAIN.fullmatch(str(value)) else json.dumps(value)}")
    return " ".join(words)
