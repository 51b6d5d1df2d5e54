"""Between the sessions and the journal: messages become requests, and outputs become reports."""

import re
import time
from collections import Counter, defaultdict
from typing import Final

from strikelog.errors import InputError
from strikelog.fix import refusals, requests, wire
from strikelog.fix.reports import Origin, Report, Reporter
from strikelog.fix.session import Session
from strikelog.fix.store import Request, Store
from strikelog.fix.wire import Message, TagError
from strikelog.gateway.accounts import Account
from strikelog.gateway.following import Following
from strikelog.live import earlier
from strikelog.live.admission import admit
from strikelog.live.client import Queue
from strikelog.live.monitor import log
from strikelog.sequencer.routing import Router
from strikelog.values.feed_symbols import feed_symbol
from strikelog_journal import Journal
from strikelog_schemas import inputs, outputs
from strikelog_schemas.enums import Reason
from strikelog_schemas.inputs import Input
from strikelog_schemas.wire import DecodeError

PREFIX: Final = "fix/"
# RawData and the passwords, which some clients put in every message.
_SECRETS: Final = re.compile(rb"\x01(?:95|96|554|925)=[^\x01]*")
_ENTERED: Final = (outputs.Accepted, outputs.ComplexAccepted, outputs.Quoted, outputs.Replaced)
_ENTRIES: Final = (inputs.Order, inputs.Complex, inputs.Quote, inputs.Response)


def _new_id(event: Input) -> str | None:
    """The id that it gives to an order or a quote."""
    if isinstance(event, inputs.Replace):
        return event.new_id
    return event.id if isinstance(event, _ENTRIES) else None


class Desk:
    def __init__(
        self,
        journal: Journal,
        queue: Queue,
        store: Store,
        comp_id: str,
        accounts: dict[str, Account],
    ) -> None:
        self.accounts = accounts
        self.sessions = {name: Session(store, comp_id, name) for name in accounts}
        self._journal = journal
        self._queue = queue
        self._store = store
        self._router = Router(journal.units) if journal.units > 1 else None
        self._copies: dict[str, list[str]] = {m: [] for a in accounts.values() for m in a.members}
        self._traders: dict[str, list[str]] = defaultdict(list)  # each member's sessions
        for name, account in accounts.items():
            for member in account.members:
                (self._copies if account.drop_copy else self._traders)[member].append(name)
        homes = {member: names[0] for member, names in self._traders.items()}
        self._queued = [
            sent
            for unit in range(journal.units)
            for sent in earlier.queued(unit, queue.waiting(unit), PREFIX)
        ]
        self.units = [Following(journal, unit, PREFIX) for unit in range(journal.units)]
        self._reporters = [Reporter(unit, self._copies, homes) for unit in range(journal.units)]
        self._listed: list[set[str]] = [set() for _ in self.units]
        self._answered: list[dict[str, int]] = [{} for _ in self.units]  # a session's last request
        self._symbols: dict[str, str] = {}
        self._unposted: list[Request] = []
        self._has_resumed = False
        self._abandoned: Counter[str] = Counter()  # orders up to this request end on arrival
        self._origin: tuple[tuple[str, int] | None, Origin | None] = (None, None)

    def resume(self) -> None:
        """Once caught up: send again what the journal lacks. Every connection has been lost."""
        self._adopt()
        for name in self.sessions:
            for unit, following in enumerate(self.units):
                highest = following.highest.get(name, 0)
                self._unposted += self._store.requests_after(name, unit, highest)
            self.disconnected(name)
        self._has_resumed = True

    def _adopt(self) -> None:
        """Requests that the state has forgotten. Their numbers and ids must not pass for new."""
        known = {name: self._store.counter(f"request {name}") for name in self.sessions}
        found, self._queued = self._queued, []
        if any(f.highest.get(name, 0) > known[name] for f in self.units for name in known):
            found += earlier.journalled(self._journal, PREFIX)
        for (client, number, unit), event in {sent[:3]: sent.event for sent in found}.items():
            name = client.removeprefix(PREFIX)
            if name in known and number > known[name]:
                data, counter = event.to_bytes(), f"request {name}"
                self._store.add_request(Request(name, number, unit, data, _new_id(event), b""))
                self._store.set_counter(counter, max(self._store.counter(counter), number))

    def take(self, session: Session, m: Message, now_ns: int) -> None:
        """An application message that is next in its session's sequence."""
        account, client_id = self.accounts[session.name], m.get(11) or m.get(117)
        if m.type not in requests.TYPES or account.drop_copy:
            if m.type != "j":
                text = "a drop copy takes no requests" if account.drop_copy else "unsupported type"
                session.send(
                    "j", [(45, m.get(34)), (372, m.type[:8]), (380, 3), (58, text)], now_ns
                )
            return
        if m.flag(97) and self._store.has_request(session.name, client_id or ""):
            return
        try:
            # The sequencer would set it aside unanswered, and a restart would send it again.
            if not any(following.position for following in self.units):
                raise InputError("the day has not begun")
            events = requests.to_inputs(m, account.members[0], self._symbols)
            for event in events:
                admit(event.to_bytes())
            if events and not self._suits_what_is_queued(account.members[0], events[-1]):
                self._refuse(session, m, refusals.explained(Reason.DUPLICATE_ID), now_ns)
                return
            for event in events:
                self._request(session.name, event, client_id, _SECRETS.sub(b"", m.body))
        except (TagError, DecodeError, InputError, OverflowError, ValueError) as error:
            if isinstance(error, TagError) and error.code in (wire.MISSING_TAG, wire.BAD_FORMAT):
                session.reject(m, error, now_ns)
            else:
                self._refuse(session, m, f"A: {error}", now_ns)

    def _refuse(self, session: Session, m: Message, text: str, now_ns: int) -> None:
        exec_id = f"{session.name}-{now_ns}-{m.get(34)}"
        session.send(*refusals.refusal(m, text, exec_id, now_ns), now_ns)

    def _suits_what_is_queued(self, member: str, event: Input) -> bool:
        """A cancel or replace is made to follow its order. False if an id would be in two units."""
        if self._router is None:
            return True
        if isinstance(event, inputs.Cancel | inputs.Replace):
            event.unit = self._unit_awaited(member, event.id)
        unit = self._unit_awaited(member, _new_id(event))
        return unit is None or unit in self._router.route(event)

    def _unit_awaited(self, member: str, client_id: str | None) -> int | None:
        """The unit that has yet to answer a request with that id."""
        for name in self._traders[member]:
            last = None if client_id is None else self._store.last_request(name, client_id)
            if last is not None and last[0] > self._answered[last[1]].get(name, 0):
                return last[1]
        return None

    def _request(self, name: str, event: Input, client_id: str | None, message: bytes) -> None:
        if self._router is None and event.unit:
            raise InputError("there is no such auction")
        units = [0] if self._router is None else self._router.route_ahead(event)
        number = self._store.counter(f"request {name}") + 1
        self._store.set_counter(f"request {name}", number)
        event.ref = f"{PREFIX}{name}:{number}"
        for unit in units:
            self._unposted.append(Request(name, number, unit, event.to_bytes(), client_id, message))
            self._store.add_request(self._unposted[-1])

    def disconnected(self, name: str) -> None:
        if self.accounts[name].cancel_on_disconnect:
            self._abandoned[name] = self._store.counter(f"request {name}")
            for unit, reporter in enumerate(self._reporters):
                ids = {t.client_id: None for t in reporter.live.values() if t.session == name}
                for client_id in ids:
                    self._cancel(name, unit, client_id)

    def _cancel(self, name: str, unit: int, client_id: str) -> None:
        cancel = inputs.Cancel(0, client_id, self.accounts[name].members[0])
        cancel.unit = None if self._router is None else unit
        self._request(name, cancel, None, b"")

    def follow(self, wait_s: float = 0) -> int:
        """Report what the journal has gained. Returns how many outputs that was."""
        count, now_ns = 0, time.time_ns()
        for unit, following in enumerate(self.units):
            reported = self._store.counter(f"reported {unit}")
            for position, output, request in following.poll(wait_s):
                count += 1
                self._note(unit, output, request)
                for report in self._reporters[unit].take(
                    output, position, self._origin_of(request)
                ):
                    if position >= reported:
                        self._send(report, now_ns)
            self._store.set_counter(f"reported {unit}", max(reported, following.position))
            for lost in following.take_lost(self._store) if self._has_resumed else []:
                self._answer_lost(lost, now_ns)
        return count

    def _answer_lost(self, lost: Request, now_ns: int) -> None:
        """A member's is refused and not entered late, behind what may have been its cancel."""
        (event,), name = inputs.decode(lost.input), lost.session
        log("lost", "error", service="gateway", session=name, id=lost.client_id, type=event.TYPE)
        if name not in self.sessions or isinstance(event, inputs.RiskReset):
            return  # a reset's message may also hold an order, which is answered by itself
        if lost.message:
            m, text = Message(lost.message), "A: it was lost before the journal: send it again"
            standing = self._reporters[lost.unit].find(self.accounts[name].members[0], m.get(41))
            exec_id = f"{name}-{lost.unit}-L{lost.number}"
            self.sessions[name].send(*refusals.refusal(m, text, exec_id, now_ns, standing), now_ns)
        elif isinstance(event, inputs.Cancel):
            self._cancel(name, lost.unit, event.id)

    def _note(self, unit: int, output: outputs.Output, request: tuple[str, int] | None) -> None:
        if self._router is not None:
            self._router.observe(unit, [output])
            if request is not None:
                self._answered[unit][request[0]] = request[1]
        if isinstance(output, outputs.SeriesListed | outputs.StrategyListed):
            if output.series not in self._listed[unit]:
                self._symbols[feed_symbol(unit, len(self._listed[unit]))] = output.series
                self._listed[unit].add(output.series)
        elif request and isinstance(output, _ENTERED) and request[1] <= self._abandoned[request[0]]:
            self._cancel(request[0], unit, output.id)

    def _origin_of(self, request: tuple[str, int] | None) -> Origin | None:
        if request != self._origin[0]:
            body = b"" if request is None else self._store.message_of(*request)
            origin = (
                None if request is None else Origin(request[0], Message(body) if body else None)
            )
            self._origin = request, origin
        return self._origin[1]

    def _send(self, report: Report, now_ns: int) -> None:
        copies = self._copies.get(report.member, []) if report.type in ("8", "UCC") else []
        for name in dict.fromkeys([*report.sessions, *copies]):
            if name in self.sessions:
                self.sessions[name].send(report.type, report.fields, now_ns)

    def commit(self) -> None:
        """After this, what the sessions hold may be written to their sockets."""
        self._store.commit(lazily=True)
        by_unit = defaultdict(list)
        for request in self._unposted:
            by_unit[request.unit].append(request.input)
        self._unposted = []
        for unit, some in by_unit.items():
            self._queue.post(unit, some)
