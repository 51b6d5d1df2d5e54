"""After an input has acted: work through each book that changed until nothing moves."""

from strikelog.matcher import actions, incoming, routing
from strikelog.matcher.book import Place
from strikelog.matcher.complex import evaluation
from strikelog.matcher.complex.strategy import Strategy
from strikelog.matcher.order_types import discretion, reserve, sliding, stops
from strikelog.matcher.series import Series
from strikelog.matcher.session import Session
from strikelog_schemas.enums import Reason, SeriesState


def settle(s: Session) -> None:
    """One book can touch others. A strategy takes a step only when every series is still."""
    while s.touched or s.touched_strategies:
        book = s.touched.popleft() if s.touched else s.touched_strategies[0]
        if isinstance(book, Series):
            while _step(s, book):
                pass
            book.touched = False
            if book.strategies:
                for strategy in book.strategies.values():
                    s.insist_on(strategy)
        elif not (isinstance(book, Strategy) and evaluation.step(s, book)) and not s.touched:
            s.touched_strategies.popleft().touched = False
    s.unsettled = False


def _step(s: Session, series: Series) -> bool:
    """Do the first thing that is due. False when there is none."""
    is_open = series.state is SeriesState.OPEN
    if is_open and (_refill(s, series) or _reprice(s, series)):
        return True
    if series.prints:
        prints, series.prints = series.prints, []
        stops.elect(s, series, prints)
        for order in discretion.triggered_by(series, prints):
            if order.place is Place.BOOK:
                incoming.repost(s, series, order, Reason.DISCRETION_REPOSTED)
        return True
    if is_open and _use_discretion(s, series):
        return True
    if not series.ready:
        return False
    order = next(iter(series.ready.values()))
    actions.pick_up(s, order)
    incoming.process(s, series, order, may_route=order.journey is None)
    return True


def _refill(s: Session, series: Series) -> bool:
    if not series.refills:
        return False
    orders, series.refills = series.refills, []
    for order in orders:
        if order.place is Place.BOOK and order.shown == 0:
            away = order.other_side().away
            if away and order.reaches(order.display_price, away):  # Rule 27.3(a)
                incoming.repost(s, series, order, Reason.REFILLED)
            else:
                reserve.refill(s, order)
    return True


def _reprice(s: Session, series: Series) -> bool:
    away_changed, series.away_changed = series.away_changed, False
    if away_changed:
        routing.reroute(s, series, series.bids)
        routing.reroute(s, series, series.asks)
    elif not series.bids.slid and not series.asks.slid:
        return False
    moved = False
    for order in sliding.to_review(series, away_changed):
        spot = sliding.next_spot(series, order) if order.place is Place.BOOK else None
        if spot is not None:
            incoming.move(s, series, order, spot)
            _refill(s, series)
            moved = True
    return moved


def _use_discretion(s: Session, series: Series) -> bool:
    order = discretion.able_to_take(series.bids, series.asks)
    if order is None:
        order = discretion.able_to_take(series.asks, series.bids)
    if order is not None:
        incoming.repost(s, series, order, Reason.DISCRETION_REPOSTED)
    return order is not None
