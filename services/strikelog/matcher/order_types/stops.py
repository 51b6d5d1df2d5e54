"""Stop and Stop Limit orders, Rule 21.1(d)(11) and (12)."""

from strikelog.matcher import actions
from strikelog.matcher.book import UNLIMITED, Order, by_entry
from strikelog.matcher.series import Print, Series
from strikelog.matcher.session import Session
from strikelog_schemas.enums import LuldState, Reason


def elect(s: Session, series: Series, prints: list[Print]) -> None:
    """Line up the stops that these last sales reach, in order of entry."""
    if not series.bids.stops and not series.asks.stops:
        return
    elected: list[Order] = []
    for ladder in [series.bids, series.asks]:
        if ladder.stops:
            furthest = max([ladder.sign * sale.price for sale in prints])
            keys = ladder.stops.irange(maximum=(furthest, UNLIMITED))
            elected += [ladder.stops[key] for key in keys]
    # A stop would become a market order, which a limit or straddle state does not allow.
    banded = series.option_class.underlying.luld is not LuldState.NORMAL
    for order in sorted(elected, key=by_entry):
        if not (banded and order.is_market()):
            actions.release(s, order, Reason.STOP_ELECTED)
            order.elected = True
            order.stamp = s.next_stamp()
            actions.make_ready(s, order)
