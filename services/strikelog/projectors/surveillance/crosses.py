"""Trades with one firm or owner on both sides: exposure (Rule 22.12) and self-trades."""

from strikelog.projectors.surveillance.orders import NEVER, Live
from strikelog.projectors.surveillance.venue import Venue, is_public
from strikelog.values.prices import format_price
from strikelog.values.times import MILLISECOND, SECOND
from strikelog_schemas import outputs
from strikelog_schemas.enums import Side, TradeKind
from strikelog_schemas.groups import Party


def self_trade(venue: Venue, e: outputs.Trade, holder: str, orders: list[Live]) -> None:
    alert = venue.trade_alert(e, "self_trade", "21.1(g)", e.remover is not Side.SELL)
    alert.holder = holder
    alert.detail = f"{holder} is both buyer and seller of {e.qty} at {format_price(e.price)}"
    alert.evidence += [order.seq for order in orders]


def check_exposure(venue: Venue, e: outputs.Trade, buy: Live, sell: Live) -> None:
    """For a trade between two orders of one firm."""
    buyer = _nearness(venue, e.buy_member, e.buy_fill.party)
    seller = _nearness(venue, e.sell_member, e.sell_fill.party)
    if buyer == seller:
        return
    agency, other = (buy, sell) if buyer < seller else (sell, buy)
    # Nothing is displayed before an opening, but a queued order is open to all who join it.
    opening = e.kind is TradeKind.OPENING
    shown_ns = min(agency.received_ns, agency.shown_ns) if opening else agency.shown_ns
    other_ns = min(other.received_ns, other.shown_ns) if opening else other.shown_ns
    if shown_ns <= e.time - SECOND or other_ns <= agency.received_ns - SECOND:
        return
    solicited = max(buyer, seller) == 1
    alert = venue.trade_alert(e, "exposure", "22.12.02" if solicited else "22.12", buyer < seller)
    alert.holder = venue.holder(e.buy_member if buyer < seller else e.sell_member, agency.party)
    exposed_ms = 0 if shown_ns == NEVER else (e.time - shown_ns) // MILLISECOND
    alert.detail = (
        f"agency order {e.buy if buyer < seller else e.sell} met"
        f" {'a broker-dealer order from the same firm' if solicited else 'its own firm'}"
        f" after {exposed_ms} ms of exposure"
    )
    alert.evidence += [agency.seq, agency.shown_seq, other.seq, other.shown_seq]


def _nearness(venue: Venue, member: str, party: Party) -> int:
    """0 for a customer, 1 for another broker-dealer, 2 for the firm itself."""
    return 0 if is_public(party) else 2 if venue.is_own(member, party) else 1
