"""Connections that have not logged on: whose password is checked next, and who makes room.

A check is slow by design, and there is little room. Both are shared out by address, and within an
address by session, so that a flood of bad logons waits behind itself and not in front of members.
"""

import ipaddress
from collections import Counter, OrderedDict
from collections.abc import Container
from typing import Final, Generic, NamedTuple, TypeVar

C = TypeVar("C")
MAX_STRANGERS: Final = 64
_REMEMBERED: Final = 4096  # addresses, and sessions at an address
_WELCOME: Final = -1  # in place of the last failure's number, after a success


class _Source(NamedTuple):
    address: str
    session: str | None = None  # None until its logon comes, and empty if there is no such session


def _address(host: str) -> str:
    """Whoever has one IPv6 address has its whole /64."""
    if ":" not in host:
        return host
    address = ipaddress.IPv6Address(host)
    return str(address.ipv4_mapped or ipaddress.IPv6Network((int(address), 64), strict=False))


class Lobby(Generic[C]):
    def __init__(self, sessions: Container[str]) -> None:
        self._sessions = sessions
        self._strangers: dict[C, _Source] = {}  # the oldest first
        self._failures = 0
        self._last_failure: OrderedDict[_Source, int] = OrderedDict()
        self._checking: _Source | None = None

    def enter(self, stranger: C, host: str) -> C | None:
        """Returns the one that must make room, if any: the oldest of those who take the most."""
        strangers = self._strangers
        strangers[stranger] = _Source(_address(host))
        if len(strangers) <= MAX_STRANGERS:
            return None
        alike = Counter(strangers.values())
        at_address = Counter(source.address for source in strangers.values())

        def burden(one: C) -> tuple[int, ...]:
            source = strangers[one]
            return at_address[source.address], alike[source], *self._record(source)

        self.leave(evicted := max(strangers, key=burden))
        return evicted

    def leave(self, stranger: C) -> None:
        self._strangers.pop(stranger, None)

    def asks(self, stranger: C, session: str) -> None:
        """Its logon has come. Names that are no session's count as one, or each would be new."""
        known = session if session in self._sessions else ""
        self._strangers[stranger] = _Source(self._strangers[stranger].address, known)

    def _record(self, source: _Source) -> tuple[int, int]:
        last = self._last_failure
        return last.get(_Source(source.address), 0), last.get(source, 0)

    def next_to_check(self) -> C | None:
        """The one whose last failure is furthest back. It leaves, and `checked` must follow."""
        waiting = [one for one, source in self._strangers.items() if source.session is not None]
        if not waiting:
            return None
        chosen = min(waiting, key=lambda one: self._record(self._strangers[one]))
        self._checking = self._strangers.pop(chosen)
        return chosen

    def checked(self, *, passed: bool) -> None:
        assert self._checking is not None
        self._failures += not passed
        for source in (_Source(self._checking.address), self._checking):
            self._last_failure[source] = _WELCOME if passed else self._failures
            self._last_failure.move_to_end(source)
        while len(self._last_failure) > _REMEMBERED:
            self._last_failure.popitem(last=False)
