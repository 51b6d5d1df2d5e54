"""The Risk Monitor Mechanism, Rule 21.16: count each fill, and pull a member at a limit."""

from typing import final

from strikelog.matcher import actions
from strikelog.matcher.book import Member, Order
from strikelog.matcher.counters import FIRM_WIDE, Program, Scope
from strikelog.matcher.session import Session
from strikelog.values.times import MILLISECOND
from strikelog_schemas import inputs, outputs
from strikelog_schemas.enums import Reason


def configure(s: Session, member: Member, event: inputs.Risk) -> Reason | None:
    for value in [event.volume, event.notional, event.count, event.percent, event.window_ms]:
        if value is not None and value < 0:
            return Reason.BAD_REFERENCE_DATA
    if member.risk is None:
        member.risk = {}
    root = event.class_ or FIRM_WIDE
    scope = member.risk.setdefault(root, Scope(root))
    program = scope.programs.setdefault(event.program or "", Program())
    if event.volume is not None:
        program.max_volume = event.volume
    if event.notional is not None:
        program.max_notional = event.notional
    if event.count is not None:
        program.max_count = event.count
    if event.percent is not None:
        program.max_percent = event.percent
    if event.window_ms is not None:
        program.window_ns = event.window_ms * MILLISECOND
    s.emit(outputs.RiskChanged(s.seq, s.time_ns, member.name, event.class_, Reason.RISK_SET))
    return None


def reset(s: Session, member: Member, root: str | None) -> None:
    scope = None if member.risk is None else member.risk.get(root or FIRM_WIDE)
    if scope is not None:
        scope.tripped = False
        for program in scope.programs.values():
            program.zero()
    s.emit(outputs.RiskChanged(s.seq, s.time_ns, member.name, root, Reason.RISK_RESET))


def scopes(member: Member, root: str) -> list[Scope]:
    """The member's scopes that cover a class."""
    risk = member.risk
    return [] if risk is None else [risk[key] for key in [root, FIRM_WIDE] if key in risk]


def is_tripped(member: Member, root: str) -> bool:
    return any(scope.tripped for scope in scopes(member, root))


@final
class Trip:
    def __init__(self, member: Member, scope: Scope, reason: Reason) -> None:
        self.member = member
        self.scope = scope
        self.reason = reason


def count(s: Session, order: Order, qty: int, price: int, filled: int) -> list[Trip]:
    """Count an execution of `qty` contracts that fills `filled` of the order."""
    trips = []
    for scope in scopes(order.member, order.book.root):
        for program in scope.programs.values():
            reason = program.add(s.time_ns, qty, price, filled, order.qty)
            if reason is not None and not scope.tripped:
                scope.tripped = True
                trips.append(Trip(order.member, scope, reason))
    return trips


def enforce(s: Session, trips: list[Trip]) -> None:
    for trip in trips:
        root = trip.scope.root or None
        s.emit(outputs.RiskChanged(s.seq, s.time_ns, trip.member.name, root, trip.reason))
        actions.cancel_all(s, trip.member, root, trip.reason)


@final
class Rehearsal:
    """Counts fills that have not happened, in one class, to learn who would be pulled."""

    def __init__(self) -> None:
        self.programs: dict[str, list[Program]] = {}
        self.pulled: dict[str, bool] = {}

    def count(self, time_ns: int, order: Order, qty: int, price: int, size: int) -> None:
        """`size` is the order's total as it would be by then."""
        name = order.member.name
        if name not in self.programs:
            covering = scopes(order.member, order.book.root)
            self.programs[name] = [p.copy() for scope in covering for p in scope.programs.values()]
        for program in self.programs[name]:
            if program.add(time_ns, qty, price, qty, size) is not None:
                self.pulled[name] = True
