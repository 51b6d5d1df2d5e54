"""Market data feeds."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING, Any, Final

from strikelog.api.arguments import Location
from strikelog.errors import InputError
from strikelog.progress import Progress

if TYPE_CHECKING:
    from strikelog.projectors.feeds.layouts import Kind

_KINDS: Final[dict[str, Kind]] = {"pitch": "pitch", "top": "top", "complex": "complex"}
_USUAL_RATE: Final = 10_000


def feed(
    journal: Location,
    kind: str,
    *,
    out: Location | None = None,
    udp: str | int | None = None,
    follow: bool = False,
    rate: int | None = None,
    stop: Event | None = None,
    progress: Progress | None = None,
) -> int:
    """Write a feed to the file `out`, or send it to `udp`. Returns the number of datagrams.

    With `follow` it sends what the journal gains too, until `stop` is set.
    """
    from strikelog.days import open_day
    from strikelog.projectors.feeds import files, recorded
    from strikelog.projectors.feeds import udp as network

    chosen = _kind(kind)
    if (out is None) == (udp is None):
        raise InputError("a feed goes to one place: give --out FILE or --udp [HOST:]PORT")
    if out is not None:
        if follow or rate is not None:
            raise InputError("--follow and --rate go with --udp, not with --out")
        datagrams = recorded.datagrams(open_day(journal), chosen, progress)
        return files.save(datagrams, Path(out), str(journal))
    from strikelog.live.addresses import listening_address

    host, port = listening_address(str(udp))
    if port == 0:
        raise InputError("a feed cannot be sent to port 0")
    if rate is not None and rate < 1:
        raise InputError(f"the rate is at least 1 datagram a second, not {rate}")
    day = open_day(journal)
    with network.sending(host, port, rate or _USUAL_RATE, stop or Event()) as sender:
        if follow:
            network.follow(day, chosen, sender)
        else:
            sender.send_all(recorded.datagrams(day, chosen, progress))
        return sender.count


def feed_messages(file: Location, *, kind: str | None = None) -> Iterator[dict[str, Any]]:
    """The messages of a capture or of a file of datagrams. Prices are exact strings."""
    from strikelog.projectors.feeds.reading import messages

    return messages(Path(file), None if kind is None else _kind(kind))


def _kind(kind: str) -> Kind:
    if kind.lower() not in _KINDS:
        raise InputError(f"there is no feed {kind!r}: choose pitch, top or complex")
    return _KINDS[kind.lower()]
