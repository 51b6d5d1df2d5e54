"""The day's course: its settings, the underlyings' openings, halts, and the close."""

from datetime import date
from typing import Any, Final

from strikelog.matcher import actions, states
from strikelog.matcher.directory import Directory
from strikelog.matcher.series import Halt, Series
from strikelog.matcher.session import Session
from strikelog.matcher.timers import NEVER, Alarm
from strikelog.matcher.validation import MOST_LEGGING_LEGS, MOST_LEGS
from strikelog_schemas import inputs, outputs
from strikelog_schemas.enums import Reason, SeriesState, Tif
from strikelog_schemas.groups import Rulebook

_LONGEST_SETTING_MS: Final = 86_400_000


def start(s: Session, event: inputs.Day) -> Reason | None:
    if s.date:
        return Reason.DAY_ALREADY_STARTED
    try:
        day = date.fromisoformat(event.date).isoformat()
    except ValueError:
        return Reason.BAD_DATE
    if not _are_sound(event.settings):
        return Reason.BAD_SETTINGS
    s.date = day
    s.emit(outputs.DayStarted(s.seq, s.time_ns, day, event.rules, event.settings))
    _adopt(s, event.settings)
    return None


def change_settings(s: Session, event: inputs.Settings) -> Reason | None:
    values: list[Any] = []
    for name in Rulebook.ATTRIBUTES:
        given = getattr(event, name)
        values.append(getattr(s.rules, name) if given is None else given)
    rules = Rulebook(*values)
    if not _are_sound(rules):
        return Reason.BAD_SETTINGS
    started = s.time_ns >= s.rules.open_time and not s.rules.holiday
    if started and (rules.holiday or rules.open_time > s.time_ns):
        return Reason.BAD_SETTINGS
    s.emit(outputs.SettingsChanged(s.seq, s.time_ns, rules))
    _adopt(s, rules)
    return None


def _are_sound(rules: Rulebook) -> bool:
    for name in Rulebook.ATTRIBUTES:
        value = getattr(rules, name)
        if isinstance(value, int) and value < 0 and name not in ("take_fee", "make_rebate"):
            return False
        if name.endswith("_ms") and value > _LONGEST_SETTING_MS:
            return False
    if rules.coa_ms > 500 or rules.drill_through_ms > 3000:  # Rule 21.20(d)(3) and .04(f)
        return False
    if rules.max_legs > MOST_LEGS or rules.max_legging_legs > MOST_LEGGING_LEGS:
        return False
    return rules.entry_time <= rules.open_time < rules.close_time < NEVER


def _adopt(s: Session, rules: Rulebook) -> None:
    s.rules = rules
    for timer in s.bells:
        s.timers.clear(timer)
    if not s.closed:
        s.bells = [
            s.timers.set(max(rules.open_time, s.time_ns), Alarm.OPEN),
            s.timers.set(max(rules.close_time, s.time_ns), Alarm.CLOSE),
        ]


def refresh(s: Session, directory: Directory, scope: list[Series]) -> None:
    for series in scope:
        states.refresh(s, series, directory.halt)


def close(s: Session, directory: Directory) -> None:
    """Rule 21.1(f): only GTC orders outlive the day, and not their option."""
    s.closed = True
    for order in directory.live_orders():
        book = order.book
        if order.tif is not Tif.GTC:
            actions.cancel(s, order, Reason.DAY_ENDED)
        elif book.expiration <= s.date:
            actions.cancel(s, order, Reason.SERIES_EXPIRED)
    refresh(s, directory, directory.in_scope(None, None))


def underlying_print(s: Session, directory: Directory, event: inputs.Underlying) -> Reason | None:
    if event.price <= 0:
        return Reason.PRICE_NOT_POSITIVE
    s.emit(outputs.UnderlyingPrinted(s.seq, s.time_ns, event.symbol, event.price))
    underlying = directory.underlying(event.symbol)
    if underlying.waiting:
        for series in list(underlying.waiting.values()):
            states.try_opening(s, series)
    if not underlying.has_opened and s.time_ns >= s.rules.open_time:
        underlying.has_opened = True
        for option_class in underlying.classes:
            refresh(s, directory, option_class.series)
    return None


def halt(s: Session, directory: Directory, event: inputs.Halt) -> Reason | None:
    reason = directory.check_scope(event.class_, event.series)
    if reason is not None:
        return reason
    scope = directory.in_scope(event.class_, event.series)
    root = event.class_ if event.series is None else scope[0].root
    earlier = _swap_halt(directory, root, event.series, None)
    since_ns = s.time_ns if earlier is None else earlier.time_ns
    _swap_halt(directory, root, event.series, Halt(since_ns, event.regulatory))
    s.emit(outputs.Halted(s.seq, s.time_ns, root, event.series, event.regulatory, event.cause))
    if s.rules.halt_cancels_orders and not s.closed:  # Rules 20.3(b) and 21.7(a)
        for order in directory.orders_in(scope):
            if order.book.is_complex:  # its strategy follows its legs
                continue
            queued_for_this_halt = order.book.state is SeriesState.REGULATORY_HALT
            if not event.regulatory or not (order.handling.keep_on_halt or queued_for_this_halt):
                actions.cancel(s, order, Reason.HALT)
    refresh(s, directory, scope)
    return None


def resume(s: Session, directory: Directory, event: inputs.Resume) -> Reason | None:
    """Lift the scope's own halt or, if it has none, the narrower halts within it."""
    reason = directory.check_scope(event.class_, event.series)
    if reason is not None:
        return reason
    scope = directory.in_scope(event.class_, event.series)
    root = event.class_ if event.series is None else scope[0].root
    lifted = _lift(s, directory, root, event.series)
    if not lifted:
        for name in list(directory.classes) if root is None else []:
            lifted |= _lift(s, directory, name, None)
        for series in scope:
            lifted |= _lift(s, directory, series.root, series.symbol)
    refresh(s, directory, scope)
    # A venue-wide input reaches every unit, and this one may have had nothing to lift.
    return None if lifted or root is None else Reason.NOT_HALTED


def _lift(s: Session, directory: Directory, root: str | None, symbol: str | None) -> bool:
    lifted = _swap_halt(directory, root, symbol, None)
    if lifted is not None:
        s.emit(outputs.Resumed(s.seq, s.time_ns, root, symbol, lifted.time_ns))
    return lifted is not None


def _swap_halt(
    directory: Directory, root: str | None, symbol: str | None, new: Halt | None
) -> Halt | None:
    if symbol is not None:
        old, directory.series[symbol].halt = directory.series[symbol].halt, new
    elif root is not None:
        old, directory.classes[root].halt = directory.classes[root].halt, new
    else:
        old, directory.halt = directory.halt, new
    return old
