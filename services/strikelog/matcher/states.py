"""How a series moves through the day.

Its state is derived, never stepped: `refresh` asks the facts in this order, and acts on any change.

    delisted          it was removed
    closed            the day has ended
    halted            the market, its class or it is halted, and orders are not taken
    regulatory_halt   the same, but every such halt is regulatory, and orders queue
    pre_open          its underlying has not opened; orders queue
    suspended         no market maker is registered; orders queue or route
    opening           it is crossed, and waits for a valid opening price
    open
"""

from strikelog.matcher import actions, opening, routing
from strikelog.matcher.book import Place
from strikelog.matcher.series import Halt, Series
from strikelog.matcher.session import Session
from strikelog.matcher.timers import Alarm
from strikelog.values.times import MILLISECOND
from strikelog_schemas import outputs
from strikelog_schemas.enums import ClassKind, Reason, SeriesState


def refresh(s: Session, series: Series, market_halt: Halt | None) -> None:
    state, was = _due(s, series, market_halt), series.state
    if state is was or (state is SeriesState.OPEN and was is SeriesState.OPENING):
        return
    if state is SeriesState.OPEN:
        _begin_opening(s, series)
        return
    change(s, series, state)
    halted = state is SeriesState.HALTED or state is SeriesState.REGULATORY_HALT
    if state is SeriesState.SUSPENDED or (halted and s.rules.halt_cancels_orders):
        _requeue(s, series, Reason.HALT if halted else Reason.NO_MARKET_MAKER)
    if state is SeriesState.SUSPENDED:
        for order in list(series.queue.values()):
            if routing.is_routable(order) and order.journey is None:
                actions.make_ready(s, order)


def _due(s: Session, series: Series, market_halt: Halt | None) -> SeriesState:
    option_class = series.option_class
    if series.state is SeriesState.DELISTED:
        return SeriesState.DELISTED
    if s.closed or series.expired:
        return SeriesState.CLOSED
    halts = [halt for halt in [market_halt, option_class.halt, series.halt] if halt is not None]
    if halts:
        regulatory = all(halt.regulatory for halt in halts)
        return SeriesState.REGULATORY_HALT if regulatory else SeriesState.HALTED
    if s.time_ns < s.rules.open_time or s.rules.holiday:
        return SeriesState.PRE_OPEN
    if option_class.kind is not ClassKind.INDEX and not option_class.underlying.has_opened:
        return SeriesState.PRE_OPEN
    return SeriesState.OPEN if series.has_maker() else SeriesState.SUSPENDED


def change(s: Session, series: Series, state: SeriesState, price: int | None = None) -> None:
    if series.state is SeriesState.OPENING:
        s.timers.clear(series.opening_timer)
        series.opening_timer = None
        del series.option_class.underlying.waiting[series.symbol]
    series.state = state
    s.touch(series)
    s.emit(outputs.StateChanged(s.seq, s.time_ns, series.symbol, state, price))


def _requeue(s: Session, series: Series, reason: Reason) -> None:
    """Move the resting orders to the queue, with their time stamps."""
    for order in series.resting():
        actions.unbook(s, order, reason)
        actions.hold(s, order, Place.QUEUE, reason)


def _begin_opening(s: Session, series: Series) -> None:
    # Orders that rested through a halt are on the book, where an auction could not see them.
    resumes = series.state is SeriesState.SUSPENDED and series.has_opened
    has_book = series.bids.best() is not None or series.asks.best() is not None
    is_index = series.option_class.kind is ClassKind.INDEX  # Rule 21.7(b)
    if resumes or has_book or is_index or not s.rules.opening_auction:
        _open(s, series, None)
    elif not try_opening(s, series):
        change(s, series, SeriesState.OPENING)
        series.option_class.underlying.waiting[series.symbol] = series
        due_ns = s.time_ns + s.rules.opening_wait_ms * MILLISECOND
        series.opening_timer = s.timers.set(due_ns, Alarm.OPENING_WAIT, series)


def try_opening(s: Session, series: Series, last_try: bool = False) -> bool:
    price: int | None = None
    if opening.has_match(series):
        price = opening.opening_price(series)
        if price is None and not last_try:
            return False
    _open(s, series, price, auction=True)
    return True


def _open(s: Session, series: Series, price: int | None, auction: bool = False) -> None:
    change(s, series, SeriesState.OPEN, price)
    series.has_opened = True
    if price is not None:
        opening.match(s, series, price)
    if auction:
        opening.cancel_unexecuted(s, series, price)
    opening.release(s, series)
