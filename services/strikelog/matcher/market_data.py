"""News from elsewhere: other exchanges' quotes and prints, the routing table and LULD states."""

from strikelog.matcher import protection, states
from strikelog.matcher.away import AwayQuote
from strikelog.matcher.directory import Directory
from strikelog.matcher.series import Print
from strikelog.matcher.session import Session
from strikelog.matcher.validation import check_price, check_size
from strikelog_schemas import inputs, outputs
from strikelog_schemas.enums import Reason, SeriesState


def away_quote(s: Session, directory: Directory, event: inputs.Away) -> Reason | None:
    series = directory.series.get(event.series)
    if series is None:
        return Reason.UNKNOWN_SERIES
    if not event.venue:
        return Reason.BAD_ID
    reason = _check_side(event.bid, event.bid_qty) or _check_side(event.ask, event.ask_qty)
    if reason is not None:
        return reason
    if series.away is None:
        series.away = {}
    quote = series.away.get(event.venue)
    if quote is None:
        quote = series.away[event.venue] = AwayQuote(directory.venue(event.venue))
    protection.remember(s, quote)
    quote.bid, quote.bid_qty = _side(event.bid, event.bid_qty)
    quote.ask, quote.ask_qty = _side(event.ask, event.ask_qty)
    quote.condition = event.condition
    quote.stamp = s.next_stamp()
    # fmt: off
    s.emit(outputs.AwayQuoted(
        s.seq, s.time_ns, series.symbol, event.venue, quote.bid or None, quote.bid_qty,
        quote.ask or None, quote.ask_qty, quote.condition,
    ))
    # fmt: on
    protection.refresh(s, series)
    if series.state is SeriesState.OPENING:
        states.try_opening(s, series)
    return None


def _check_side(price: int | None, qty: int | None) -> Reason | None:
    if qty is not None and qty < 0:
        return Reason.SIZE_NOT_POSITIVE
    return check_price(price) if price else None


def _side(price: int | None, qty: int | None) -> tuple[int, int]:
    """A side with no price or a size of 0 is no quote. One with no size is good for a contract."""
    if not price or qty == 0:
        return 0, 0
    return price, qty or 1


def last_sale(s: Session, directory: Directory, event: inputs.LastSale) -> Reason | None:
    series = directory.series.get(event.series)
    if series is None:
        return Reason.UNKNOWN_SERIES
    reason = check_price(event.price) or check_size(event.qty)
    if reason is not None:
        return reason
    s.emit(outputs.SaleReported(s.seq, s.time_ns, series.symbol, event.price, event.qty))
    if s.time_ns >= s.rules.open_time and not s.closed:
        series.last_sale = event.price
        if series.special:
            series.prints.append(Print(event.price, s.stamp, False))
            s.touch(series)
        if series.state is SeriesState.OPENING:
            states.try_opening(s, series)
    return None


def update_venue(s: Session, directory: Directory, event: inputs.Venue) -> Reason | None:
    if not event.id:
        return Reason.BAD_ID
    venue = directory.venue(event.id)
    if event.rank is not None:
        venue.rank = event.rank
    if event.accessible is not None:
        venue.accessible = event.accessible
    if event.self_help is not None:
        venue.self_help = event.self_help
    # fmt: off
    s.emit(outputs.VenueUpdated(
        s.seq, s.time_ns, venue.name, venue.rank, venue.accessible, venue.self_help,
    ))
    # fmt: on
    for series in directory.series.values():
        if series.away is not None and venue.name in series.away:
            protection.refresh(s, series)
    return None


def luld(s: Session, directory: Directory, event: inputs.Luld) -> None:
    directory.underlying(event.symbol).luld = event.state
    s.emit(outputs.LuldChanged(s.seq, s.time_ns, event.symbol, event.state))
    for strategy in s.auctioning.values():
        s.touch(strategy)
