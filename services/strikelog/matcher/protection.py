"""Order protection, Rule 27.2: how far an order may trade, given the other exchanges' quotes."""

from mypy_extensions import i64

from strikelog.matcher.away import AwayQuote
from strikelog.matcher.book import UNLIMITED, Order
from strikelog.matcher.series import Series
from strikelog.matcher.session import Session
from strikelog.values.times import SECOND
from strikelog_schemas.enums import Exemption, QuoteCondition


def refresh(s: Session, series: Series) -> None:
    """Work out the best protected bid and offer again."""
    bid = ask = 0
    for quote in quotes(series):
        if quote.is_protected():
            bid = max(bid, quote.bid)
            if quote.ask and (ask == 0 or quote.ask < ask):
                ask = quote.ask
    if series.bids.away:
        series.away_bid_ended_ns = s.time_ns
    series.bids.away, series.asks.away = bid, ask
    series.special = series.away_changed = True
    s.touch(series)


def quotes(series: Series) -> list[AwayQuote]:
    return [] if series.away is None else list(series.away.values())


def remember(s: Session, quote: AwayQuote) -> None:
    """Keep a quote that is being replaced for as long as the look-back can use it."""
    if s.rules.look_back:
        old = 0
        while old < len(quote.recent) and quote.recent[old][0] < s.time_ns - SECOND:
            old += 1
        del quote.recent[:old]
        quote.recent.append((s.time_ns, quote.bid, quote.ask))


def bound(s: Session, series: Series, order: Order, iso: bool = False) -> int:
    """The most aggressive price at which an order in hand may trade here."""
    sign, away = order.sign, order.other_side().away
    if away == 0 or iso:  # (b)(4)
        return sign * UNLIMITED
    # (b)(3). Our own orders on the other side do not count: the order trades with them first,
    # and the market is then no longer crossed.
    own_side = order.own_side().national_best()
    if own_side is not None and sign * own_side > sign * away:
        return sign * UNLIMITED
    if not s.rules.look_back:
        return away
    furthest = sign * UNLIMITED
    for quote in quotes(series):
        if quote.is_protected() and quote.price_facing(sign):
            furthest = order.nearer(furthest, _worst_of_last_second(s, quote, sign))
    return furthest


def _worst_of_last_second(s: Session, quote: AwayQuote, sign: i64) -> int:
    """(b)(6)."""
    worst = quote.price_facing(sign)
    for ended_ns, bid, ask in quote.recent:
        price = ask if sign > 0 else bid
        if price and ended_ns >= s.time_ns - SECOND and sign * price > sign * worst:
            worst = price
    return worst


def is_crossed(series: Series) -> bool:
    bid, ask = series.bids.national_best(), series.asks.national_best()
    return bid is not None and ask is not None and bid > ask


def exemption(series: Series, price: int, iso: bool, crossed: bool) -> Exemption | None:
    """The exception that covers a trade at this price, if it goes through any quote."""
    found = None
    for quote in quotes(series):
        if price < quote.bid or 0 < quote.ask < price:
            if quote.is_protected():
                if iso:
                    return Exemption.ISO
                return Exemption.CROSSED_MARKET if crossed else Exemption.LOOK_BACK
            if quote.venue.self_help:
                found = Exemption.SELF_HELP
            elif quote.condition is QuoteCondition.ROTATION:
                found = Exemption.ROTATION
            else:
                found = Exemption.NON_FIRM
    return found
