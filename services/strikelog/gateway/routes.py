"""Routes that await a reply: each becomes one FIX order, and its reports one `route_report`.

An order, its sequence number and the mark that it was sent are one commit of the store. So are a
report's sequence number, its fill and the reply that it completes. A restart finds all or none.
"""

import time
from collections.abc import Container, Mapping
from dataclasses import dataclass, field
from typing import Final

from strikelog.fix import dialect
from strikelog.fix.orders import instrument, price_text
from strikelog.fix.requests import price_in, qty_in
from strikelog.fix.session import Session
from strikelog.fix.store import Request, Store
from strikelog.fix.wire import Fields, Message, TagError, format_time
from strikelog.gateway.following import Following
from strikelog.gateway.venues import Venue
from strikelog.live.client import Queue
from strikelog.live.monitor import log
from strikelog_journal import Journal
from strikelog_schemas import enums, inputs, outputs
from strikelog_schemas.groups import Party

_PREFIX: Final = "router/"
_CLIENT: Final = "replies"
_ENDED: Final = frozenset("2348C")  # OrdStatus: filled, done for day, cancelled, rejected, expired
_OVERDUE_S: Final = 10


@dataclass
class _Route:
    id: str  # its ClOrdID
    unit: int
    routed: outputs.Routed
    party: Party
    seen_at: float = field(default_factory=time.monotonic)
    is_overdue: bool = False

    def order(self, now_ns: int) -> Fields:
        """An IOC that the venue may not route onward. It does not name the member."""
        e, party = self.routed, self.party
        capacity = dialect.code_of(dialect.CAPACITIES, party.capacity)
        return [
            (11, self.id), (21, 1), *instrument(e.series),
            (54, dialect.code_of(dialect.SIDES, e.side)),
            (38, e.qty), (40, 2), (44, price_text(e.price)), (59, 3), (18, "f" if e.iso else None),
            (47, "N" if capacity == "M" else capacity),  # a market maker here is an away one there
            (77, dialect.code_of(dialect.OPEN_CLOSE, party.open_close) or "O"), (9303, "B"),
            (60, format_time(now_ns)),
        ]  # fmt: skip

    def note(self, event: str, level: str, cause: str) -> None:
        e = self.routed
        names = {"venue": e.venue, "route": self.id, "member": e.member, "id": e.id}
        log(event, level, service="router", cause=cause, **names)


class Routes:
    def __init__(
        self, journal: Journal, queue: Queue, store: Store, venues: Mapping[str, Venue]
    ) -> None:
        self._queue = queue
        self._store = store
        self._venues = venues
        self._date = ""  # YYMMDD, once the day has begun
        self.sessions = {
            n: Session(store, v.sender_comp_id, v.target_comp_id) for n, v in venues.items()
        }
        self.units = [Following(journal, unit, _PREFIX) for unit in range(journal.units)]
        self._parties: dict[tuple[int, int], Party] = {}  # of the orders that may route
        self._away: dict[tuple[int, int], dict[str, str]] = {}  # an order's route to each venue
        self._open: dict[str, _Route] = {}  # with no reply in the journal or the store
        self._unposted: list[Request] = []

    def follow(self, wait_s: float = 0) -> int:
        """Returns how many outputs the journal has gained."""
        count = 0
        for unit, following in enumerate(self.units):
            for position, e, request in following.poll(wait_s):
                count += 1
                if isinstance(e, outputs.DayStarted):
                    self._date = e.date.replace("-", "")[2:]
                elif isinstance(e, outputs.Rejected) and request is not None:
                    names = {"member": e.member, "id": e.id}
                    log("unapplied", "error", service="router", cause=e.reason.value, **names)
                elif isinstance(e, outputs.Accepted):
                    if e.handling is not None and e.handling.route is not enums.Route.NONE:
                        self._parties[unit, e.order_id] = e.party
                elif isinstance(e, outputs.Routed):
                    name, order = f"{self._date}-{unit}-{position}", (unit, e.order_id)
                    self._away.setdefault(order, {})[e.venue] = name
                    if not self._store.has_request(_CLIENT, name):
                        self._open[name] = _Route(name, unit, e, self._parties.get(order, Party()))
                elif isinstance(e, outputs.RouteReturned | outputs.Cancelled):
                    self._returned((unit, e.order_id), e)
        return count

    def _returned(
        self, order: tuple[int, int], e: outputs.RouteReturned | outputs.Cancelled
    ) -> None:
        away = self._away.get(order, {})
        for venue in list(away):
            if e.leaves == 0 or (isinstance(e, outputs.RouteReturned) and e.venue == venue):
                route = self._open.pop(away.pop(venue), None)
                if route is not None and self._store.counter(f"routed {route.id}"):
                    self._withdraw(route)
        if not away:
            self._away.pop(order, None)
        if e.leaves == 0:
            self._parties.pop(order, None)

    def _withdraw(self, route: _Route) -> None:
        """Someone else has answered for it, so a resend must fill its gap and not deliver it."""
        if route.routed.venue in self.sessions:
            name = self.sessions[route.routed.venue].name
            self._store.withdraw_sent(name, f"11={route.id}\x01".encode())
            self._store.set_counter(f"routed {route.id}", 0)

    def resume(self) -> None:
        """Once caught up: post again the replies that the journal lacks and still awaits."""
        highest = [following.highest.get(_CLIENT, 0) for following in self.units]
        for unit, number in enumerate(highest):
            stored = self._store.requests_after(_CLIENT, unit, number)
            self._unposted += self._awaited(stored)
        self._store.set_counter(_CLIENT, max(self._store.counter(_CLIENT), *highest))

    def _awaited(self, replies: list[Request]) -> list[Request]:
        names = {name for away in self._away.values() for name in away.values()} if replies else ()
        return [reply for reply in replies if reply.client_id in names]

    def dispatch(self, up: Container[str], now_ns: int) -> int:
        """Send what can go, and return what cannot. The result is how many of both."""
        count, now = 0, time.monotonic()
        for following in self.units:
            for lost in following.take_lost(self._store):
                if self._awaited([lost]):
                    self._post(inputs.decode(lost.input)[0], lost.unit, lost.client_id)
        for route in list(self._open.values()):
            name, waited_s = route.routed.venue, now - route.seen_at
            if self._store.counter(f"routed {route.id}"):
                # It may have traded, so returning it could fill the member's order twice.
                if waited_s > _OVERDUE_S and not route.is_overdue:
                    route.is_overdue = True
                    route.note("overdue", "error", f"no final report in {_OVERDUE_S} s")
                continue
            if name in up:
                self._store.set_counter(f"routed {route.id}", 1)
                self.sessions[name].send("D", route.order(now_ns), now_ns)
            elif name not in self._venues:
                self._reply(route, "it is not in the venues file")
            elif waited_s * 1000 >= self._venues[name].wait_ms:
                self._reply(route, "it is not logged on")
            else:
                continue
            count += 1
        return count

    def take(self, venue: str, m: Message, now_ns: int) -> None:
        try:
            if m.type == "8":
                self._execution(venue, m)
            elif m.type in ("3", "j"):
                self._refusal(venue, m)
            elif m.type == "UCC":
                _unapplied(venue, m, "the venue busted or corrected a fill")
        except TagError as error:
            _unapplied(venue, m, str(error))
            if m.type != "3":
                self.sessions[venue].reject(m, error, now_ns)

    def _sent_to(self, venue: str, name: str | None) -> _Route | None:
        route = self._open.get(name or "")
        is_out = route and route.routed.venue == venue and self._store.counter(f"routed {name}")
        return route if is_out else None

    def _refusal(self, venue: str, m: Message) -> None:
        name = m.get(379)
        if name is None:
            for sent in self._store.sent(self.sessions[venue].name, m.number(45), 1):
                name = Message(sent.body).get(11)
        if (route := self._sent_to(venue, name)) is not None:
            self._reply(route, m.get(58) or "rejected")

    def _execution(self, venue: str, m: Message) -> None:
        if m.get(20) in ("1", "2"):
            _unapplied(venue, m, "the venue busted or corrected a fill")
            return
        name = m.get(41) or m.text(11)
        route, before = self._sent_to(venue, name), self._store.counter(f"filled {name}")
        total = 0 if m.get(14) is None and m.get(39) == "8" else qty_in(m, 14)
        if route is None:
            if total > before:
                _unapplied(venue, m, "it fills no route that awaits a reply")
            return
        if total > before:  # going by CumQty, a report that is repeated counts once
            if m.get(32) is not None and qty_in(m, 32) == total - before:
                latest = (total - before) * price_in(m, 31)
                premium = self._store.counter(f"premium {name}") + latest
            else:
                premium = total * price_in(m, 6)
            if abs(premium) >= 2**62:
                raise TagError(14, "the fill is too large")
            self._store.set_counter(f"premium {name}", premium)
            self._store.set_counter(f"filled {name}", total)
        status = m.text(39)
        if status in _ENDED or total >= route.routed.qty:
            self._reply(route, (m.get(58) or "rejected") if status == "8" else None)

    def _reply(self, route: _Route, refusal: str | None) -> None:
        if refusal is not None:
            route.note("returned", "warning", refusal)
        e, store = route.routed, self._store
        filled, premium = store.counter(f"filled {route.id}"), store.counter(f"premium {route.id}")
        # A reply has one price. The rounded average is within the limit if every fill is.
        average = (2 * premium + filled) // (2 * filled) if filled else None
        reply = inputs.RouteReport(0, e.id, e.member, e.venue, filled, average)
        reply.unit = route.unit if len(self.units) > 1 else None
        self._post(reply, route.unit, route.id)
        del self._open[route.id]

    def _post(self, reply: inputs.Input, unit: int, route_id: str | None) -> None:
        number = self._store.counter(_CLIENT) + 1
        self._store.set_counter(_CLIENT, number)
        reply.ref = f"{_PREFIX}{_CLIENT}:{number}"
        self._unposted.append(Request(_CLIENT, number, unit, reply.to_bytes(), route_id, b""))
        self._store.add_request(self._unposted[-1])

    def commit(self) -> None:
        """After this, what the sessions hold may be written to their sockets."""
        self._store.commit(lazily=True)
        due, self._unposted = self._unposted, []
        for unit in {request.unit for request in due}:
            self._queue.post(unit, [request.input for request in due if request.unit == unit])


def _unapplied(venue: str, m: Message, cause: str) -> None:
    facts = {"route": m.get(11), "exec_id": m.get(17), "qty": m.get(32), "price": m.get(31)}
    log("unapplied", "error", service="router", venue=venue, cause=cause, **facts)
