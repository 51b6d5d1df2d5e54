"""How a strategy moves through the day. Its state is derived from its legs', (c)(2)(B) and .05."""

from typing import Final

from strikelog.matcher import actions
from strikelog.matcher.book import Place, by_stamp
from strikelog.matcher.complex import auction, opening
from strikelog.matcher.complex.strategy import Strategy
from strikelog.matcher.session import Session
from strikelog.matcher.timers import Alarm
from strikelog.values.times import MILLISECOND
from strikelog_schemas import outputs
from strikelog_schemas.enums import Reason, SeriesState, Tif

_LONGEST_WAIT_MS: Final = 30_000
# The first of these that any leg is in, with the strategy's state and why its orders queue.
_STATES: Final = [
    (SeriesState.DELISTED, SeriesState.DELISTED, Reason.SERIES_DELISTED),
    (SeriesState.CLOSED, SeriesState.CLOSED, Reason.DAY_ENDED),
    (SeriesState.HALTED, SeriesState.HALTED, Reason.HALT),
    (SeriesState.REGULATORY_HALT, SeriesState.REGULATORY_HALT, Reason.HALT),
    (SeriesState.PRE_OPEN, SeriesState.PRE_OPEN, Reason.BEFORE_OPEN),
    (SeriesState.OPENING, SeriesState.PRE_OPEN, Reason.BEFORE_OPEN),
    (SeriesState.SUSPENDED, SeriesState.SUSPENDED, Reason.NO_MARKET_MAKER),
]


def due(strategy: Strategy) -> SeriesState:
    """What the legs' states allow."""
    for part in strategy.parts:
        if part.series.state is not SeriesState.OPEN:
            present = [each.series.state for each in strategy.parts]
            return next(own for of_a_leg, own, _ in _STATES if of_a_leg in present)
    return SeriesState.OPEN


def why_queued(state: SeriesState) -> Reason:
    return next((reason for _, own, reason in _STATES if own is state), Reason.BEFORE_OPEN)


def refresh(s: Session, strategy: Strategy) -> None:
    state, was = due(strategy), strategy.state
    if state is was:
        return
    if state is SeriesState.OPEN:
        if not try_opening(s, strategy) and was is not SeriesState.OPENING:
            _change(s, strategy, SeriesState.OPENING)
            wait_ns = min(s.rules.opening_wait_ms, _LONGEST_WAIT_MS) * MILLISECOND
            strategy.opening_timer = s.timers.set(s.time_ns + wait_ns, Alarm.OPENING_WAIT, strategy)
        return
    _change(s, strategy, state)
    reason = why_queued(state)
    halts = (
        reason is Reason.HALT and why_queued(was) is not Reason.HALT and s.rules.halt_cancels_orders
    )
    ready = strategy.ready
    orders = list(strategy.queue.values()) + ([] if ready is None else list(ready.values()))
    for running in list(strategy.auctions.values()):
        order = auction.end(s, running, reason, trades=False)
        orders += [] if order is None else [order]
    if state is not SeriesState.CLOSED:  # GTC orders stay where they are overnight
        orders += strategy.resting()
    for order in sorted(orders, key=by_stamp):
        if order.tif is Tif.IOC or (halts and not order.handling.keep_on_halt):
            actions.cancel(s, order, reason)
        elif order.place is not Place.QUEUE:
            actions.unbook(s, order, reason)
            actions.hold(s, order, Place.QUEUE, reason)


def try_opening(s: Session, strategy: Strategy, last_try: bool = False) -> bool:
    price = opening.acceptable_price(s, strategy)
    if price is None and not last_try and opening.has_match(strategy):
        return False
    _change(s, strategy, SeriesState.OPEN, price)
    if price is not None:
        opening.match(s, strategy, price)
    opening.release(s, strategy)
    return True


def _change(s: Session, strategy: Strategy, state: SeriesState, price: int | None = None) -> None:
    s.timers.clear(strategy.opening_timer)
    strategy.opening_timer = None
    if state is SeriesState.OPEN or state is SeriesState.CLOSED:
        s.timers.clear(strategy.indicator)
        strategy.indicator = strategy.indicated = None
    strategy.state = state
    s.touch(strategy)
    s.emit(outputs.StateChanged(s.seq, s.time_ns, strategy.symbol, state, price))
