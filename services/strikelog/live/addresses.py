"""Where a service listens, and whether there is a broker where it was told."""

import socket
from typing import Final

from strikelog import days
from strikelog.errors import InputError

_PROBE_S: Final = 5.0


def listening_address(text: str) -> tuple[str, int]:
    """`[HOST:]PORT`. The host is loopback unless it is given."""
    host, _, port = text.strip().rpartition(":")
    if not (port.isascii() and port.isdecimal() and len(port) <= 5 and int(port) <= 65_535):
        raise InputError(f"{text!r} is not [HOST:]PORT, with a port from 0 to 65535")
    return host or "127.0.0.1", int(port)


def require_broker(location: str) -> None:
    """Kafka's client would go on knocking at a closed port until its time-out."""
    if not days.is_kafka(location):
        return
    from strikelog_journal.kafka.cluster import Cluster

    with days.translating():
        Cluster(location)
    causes = []
    for server in filter(None, location.split("/")[2].split(",")):
        host, port = listening_address(server)
        try:
            socket.create_connection((host.strip("[]"), port), _PROBE_S).close()
            return
        except (OSError, UnicodeError) as error:
            causes.append(f"{server}: {getattr(error, 'strerror', None) or error}")
    raise InputError(f"cannot reach {location}: no broker answers ({'; '.join(causes)})")
