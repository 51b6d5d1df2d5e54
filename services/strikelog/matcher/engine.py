"""One input at a time: fire the timers that are due, validate, act, settle."""

from typing import final

from strikelog.matcher import (
    actions,
    incoming,
    market_data,
    orders,
    quotes,
    reference,
    risk,
    states,
    trading_day,
)
from strikelog.matcher.book import Member, Order
from strikelog.matcher.complex import auction, opening, requests
from strikelog.matcher.complex import states as strategy_states
from strikelog.matcher.complex.strategy import Auction, Strategy
from strikelog.matcher.directory import Directory
from strikelog.matcher.ledger import Case
from strikelog.matcher.post_trade import errors
from strikelog.matcher.post_trade import requests as post_trade
from strikelog.matcher.rejects import reject
from strikelog.matcher.series import Series
from strikelog.matcher.session import Session
from strikelog.matcher.settle import settle
from strikelog.matcher.timers import Alarm, Timer
from strikelog_schemas import inputs
from strikelog_schemas.enums import Reason
from strikelog_schemas.outputs import MassCancelled, Output


@final
class Matcher:
    """One unit's matcher. Bad input is answered with `rejected`, never with an exception."""

    def __init__(self, unit: int = 0) -> None:
        self.session = Session(unit)
        self.directory = Directory()

    def apply(self, event: inputs.Input) -> list[Output]:
        return self.apply_all([event])

    def apply_all(self, events: list[inputs.Input]) -> list[Output]:
        s, directory = self.session, self.directory
        for event in events:
            s.seq = event.seq
            if event.time >= s.timers.next_due_ns:
                _fire_timers(s, directory, event.time)
            s.time_ns = max(s.time_ns, event.time)
            reason = _act(s, directory, event)
            if reason is not None:
                reject(s, directory, event, reason)
            if s.unsettled:
                settle(s)
            if s.time_ns >= s.timers.next_due_ns:  # the input set one that is already due
                _fire_timers(s, directory, s.time_ns)
        outputs, s.outputs = s.outputs, []
        return outputs


def _fire_timers(s: Session, directory: Directory, until_ns: int) -> None:
    while (timer := s.timers.pop_due(until_ns)) is not None:
        s.time_ns = timer.due_ns
        _fire(s, directory, timer)
        settle(s)


def _fire(s: Session, directory: Directory, timer: Timer) -> None:
    alarm, target = timer.alarm, timer.target
    if alarm is Alarm.OPEN:
        trading_day.refresh(s, directory, directory.in_scope(None, None))
    elif alarm is Alarm.CLOSE:
        trading_day.close(s, directory)
    elif isinstance(target, Series):
        states.try_opening(s, target, last_try=True)
    elif isinstance(target, Case):
        errors.conclude(s, target, target.pending_price, Reason.OBVIOUS_ERROR)
    elif isinstance(target, Auction):
        auction.end(s, target, Reason.AUCTION_OVER)
    elif isinstance(target, Strategy):
        if alarm is Alarm.INDICATIVE:
            opening.indicate(s, target)
        else:
            strategy_states.try_opening(s, target, last_try=True)
    elif isinstance(target, Order):
        book = target.book
        if alarm is Alarm.EXPIRY:
            actions.cancel(s, target, Reason.GTD_EXPIRED)
        elif alarm is Alarm.DRILL_THROUGH:
            actions.cancel(s, target, Reason.DRILL_THROUGH)
        elif isinstance(book, Series):
            incoming.end_wait(s, book, target)


def _act(s: Session, directory: Directory, event: inputs.Input) -> Reason | None:
    """The commonest inputs come first. Before the day starts, nothing is known, so they fail."""
    if isinstance(event, inputs.Order):
        return orders.enter(s, directory, event)
    if isinstance(event, inputs.Cancel):
        member = directory.members.get(event.member)
        return Reason.UNKNOWN_MEMBER if member is None else orders.cancel(s, member, event)
    if isinstance(event, inputs.Quote):
        return quotes.enter(s, directory, event)
    if isinstance(event, inputs.Away):
        return market_data.away_quote(s, directory, event)
    if isinstance(event, inputs.Day):
        return trading_day.start(s, event)
    if not s.date:
        return Reason.NO_DAY
    if isinstance(
        event,
        (
            inputs.Replace,
            inputs.Complex,
            inputs.Response,
            inputs.RouteReport,
            inputs.MassCancel,
            inputs.Risk,
            inputs.RiskReset,
        ),
    ):
        member = directory.members.get(event.member)
        return Reason.UNKNOWN_MEMBER if member is None else _for_member(s, directory, member, event)
    return _for_venue(s, directory, event)


def _for_member(
    s: Session, directory: Directory, member: Member, event: inputs.Input
) -> Reason | None:
    if isinstance(event, inputs.Replace):
        order = member.orders.get(event.id)
        book = None if order is None else order.book
        if order is not None and isinstance(book, Strategy):
            return requests.replace(s, book, order, event)
        if order is None or not isinstance(book, Series):
            return Reason.UNKNOWN_ORDER
        return orders.replace(s, book, order, event)
    if isinstance(event, inputs.Complex):
        return requests.enter(s, directory, member, event)
    if isinstance(event, inputs.Response):
        return requests.respond(s, member, event)
    if isinstance(event, inputs.RouteReport):
        return orders.route_report(s, member, event)
    assert isinstance(event, (inputs.MassCancel, inputs.Risk, inputs.RiskReset))
    reason = directory.check_scope(event.class_, None)
    if reason is not None:
        return reason
    if isinstance(event, inputs.Risk):
        return risk.configure(s, member, event)
    if isinstance(event, inputs.RiskReset):
        risk.reset(s, member, event.class_)
    else:
        count = actions.cancel_all(s, member, event.class_, Reason.MASS_CANCEL)
        s.emit(MassCancelled(s.seq, s.time_ns, member.name, event.class_, count))
    return None


def _for_venue(s: Session, directory: Directory, event: inputs.Input) -> Reason | None:
    if isinstance(event, inputs.Underlying):
        return trading_day.underlying_print(s, directory, event)
    if isinstance(event, inputs.LastSale):
        return market_data.last_sale(s, directory, event)
    if isinstance(event, inputs.Series):
        return reference.list_series(s, directory, event)
    if isinstance(event, inputs.Class):
        return reference.list_class(s, directory, event)
    if isinstance(event, inputs.Member):
        return reference.admit_member(s, directory, event)
    if isinstance(event, inputs.Register):
        return reference.register(s, directory, event)
    if isinstance(event, inputs.Delist):
        return reference.delist(s, directory, event)
    if isinstance(event, inputs.Adjust):
        return reference.adjust(s, directory, event)
    if isinstance(event, inputs.Halt):
        return trading_day.halt(s, directory, event)
    if isinstance(event, inputs.Resume):
        return trading_day.resume(s, directory, event)
    if isinstance(event, inputs.Settings):
        return trading_day.change_settings(s, event)
    if isinstance(event, inputs.Venue):
        return market_data.update_venue(s, directory, event)
    if isinstance(event, inputs.Strategy):
        return requests.create(s, directory, event)
    if isinstance(event, inputs.Luld):
        market_data.luld(s, directory, event)
        return None
    return None if isinstance(event, inputs.Tick) else post_trade.take(s, directory, event)
