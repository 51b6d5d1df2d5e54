"""Why an order or a quote may not be accepted. Each check returns the first reason, or None."""

from typing import Final

from strikelog.matcher import risk
from strikelog.matcher.book import Member
from strikelog.matcher.series import Series
from strikelog.matcher.session import Session
from strikelog.values.prices import CENT, DOLLAR
from strikelog_schemas import inputs
from strikelog_schemas.enums import (
    LuldState,
    OpenClose,
    Reason,
    Reprice,
    Reroute,
    Route,
    SeriesState,
    Tif,
)
from strikelog_schemas.groups import Handling, Party, Rulebook

MAX_QTY: Final = 999_999  # Rule 21.1(e)
PRICE_LIMIT: Final = 1_000_000 * DOLLAR
MOST_LEGS: Final = 16
MOST_LEGGING_LEGS: Final = 4  # Rule 21.20(c)(2)(F)


def party_of(defaults: Party, given: Party | None) -> Party:
    if given is None:
        return defaults
    return Party(
        given.clearing or defaults.clearing,
        given.capacity or defaults.capacity,
        given.account or defaults.account,
        given.customer or defaults.customer,
        given.user or defaults.user,
        given.open_close or defaults.open_close,
        given.cmta or defaults.cmta,
    )


def check_size(qty: int) -> Reason | None:
    if qty <= 0:
        return Reason.SIZE_NOT_POSITIVE
    if qty > MAX_QTY:
        return Reason.SIZE_OVER_LIMIT
    return None


def check_price(price: int) -> Reason | None:
    if price <= 0:
        return Reason.PRICE_NOT_POSITIVE
    if price >= PRICE_LIMIT:
        return Reason.PRICE_OVER_LIMIT
    if price % CENT:
        return Reason.FRACTION_OF_CENT
    return None


def check_hours(s: Session) -> Reason | None:
    if s.rules.holiday:
        return Reason.HOLIDAY
    if s.closed:
        return Reason.MARKET_CLOSED
    if s.time_ns < s.rules.entry_time:
        return Reason.BEFORE_ENTRY
    return None


def check_member(s: Session, member: Member, root: str) -> Reason | None:
    """Whether this member may add interest in this class now."""
    if member.suspended:
        return Reason.MEMBER_SUSPENDED
    if not member.guaranteed:
        return Reason.NO_GUARANTEE
    if member.risk is not None and risk.is_tripped(member, root):
        return Reason.RISK_TRIPPED
    return check_hours(s)


def check_listing(series: Series, party: Party) -> Reason | None:
    if series.state is SeriesState.DELISTED:
        return Reason.SERIES_DELISTED
    if series.expired:
        return Reason.SERIES_EXPIRED
    if series.closing_only and party.open_close is not OpenClose.CLOSE:
        return Reason.CLOSING_ONLY
    return None


def check_access(s: Session, member: Member, series: Series, party: Party) -> Reason | None:
    reason = check_member(s, member, series.root) or check_listing(series, party)
    if reason is None and series.state is SeriesState.HALTED and s.rules.halt_cancels_orders:
        return Reason.SERIES_HALTED
    return reason


def check_new_id(member: Member, client_id: str) -> Reason | None:
    if not client_id:
        return Reason.BAD_ID
    return Reason.DUPLICATE_ID if client_id in member.orders else None


def check_order(s: Session, series: Series, event: inputs.Order) -> Reason | None:
    reason = check_size(event.qty)
    if reason is not None:
        return reason
    handling = event.handling
    if event.price is not None:
        reason = check_price(event.price)
    elif handling is None or handling.stop is None:
        reason = check_market_order(series)
    if reason is None and (event.tif is not Tif.DAY or handling is not None):
        reason = check_tif(
            s, series.state, event.tif, None if handling is None else handling.expires
        )
    if reason is None and handling is not None:
        reason = _check_amounts(event, handling) or _check_instructions(s.rules, event, handling)
    return reason


def check_market_order(series: Series) -> Reason | None:
    return None if series.option_class.underlying.luld is LuldState.NORMAL else Reason.LULD


def check_tif(s: Session, state: SeriesState, tif: Tif, expires: int | None) -> Reason | None:
    rules = s.rules
    if tif is Tif.FOK and not rules.allow_fok:
        return Reason.NOT_UNDER_THESE_RULES
    if (tif is Tif.GTC and not rules.allow_gtc) or (tif is Tif.OPG and not rules.allow_opg):
        return Reason.NOT_UNDER_THESE_RULES
    if (tif is Tif.GTD) != (expires is not None) or (expires is not None and expires <= s.time_ns):
        return Reason.BAD_EXPIRY
    if tif is Tif.OPG and state is SeriesState.OPEN:
        return Reason.OPENING_IS_OVER
    queueing = state is not SeriesState.OPEN and state is not SeriesState.SUSPENDED
    if queueing and (tif is Tif.IOC or tif is Tif.FOK or tif is Tif.WAIT):
        return Reason.CANNOT_QUEUE
    return None


def _check_amounts(event: inputs.Order, handling: Handling) -> Reason | None:
    if handling.display is not None and handling.display <= 0:
        return Reason.BAD_DISPLAY
    if not 0 <= handling.max_remove_pct <= 100:
        return Reason.BAD_PERCENTAGE
    if handling.min_qty is not None:
        honoured = event.tif is Tif.IOC and handling.route is Route.NONE
        if handling.min_qty <= 0 or (honoured and handling.min_qty > event.qty):
            return Reason.BAD_MIN_QTY
    reason = check_price(handling.discretion) if handling.discretion else None
    return reason or (None if handling.stop is None else check_price(handling.stop))


def _check_instructions(rules: Rulebook, event: inputs.Order, handling: Handling) -> Reason | None:
    posts_only = handling.post_only or handling.partial_post_only
    directed = handling.route is Route.DIRECTED_ISO
    if handling.stop is not None and not rules.allow_stops:
        return Reason.NOT_UNDER_THESE_RULES
    adjusts = handling.reprice is Reprice.ADJUST or handling.reprice is Reprice.ADJUST_MULTIPLE
    if adjusts and not rules.allow_price_adjust:
        return Reason.NOT_UNDER_THESE_RULES
    if handling.min_qty is not None and event.tif is not Tif.IOC and rules.min_qty_needs_ioc:
        return Reason.MIN_QTY_NEEDS_IOC
    needs_limit = posts_only or directed or handling.iso or handling.display or handling.discretion
    if event.price is None and needs_limit:
        return Reason.NEEDS_LIMIT_PRICE
    if (directed or handling.route is Route.DESTINATION) and not handling.venue:
        return Reason.NEEDS_VENUE
    if handling.post_only and handling.partial_post_only:
        return Reason.CONFLICTING_INSTRUCTIONS
    if posts_only and (handling.discretion or event.tif is Tif.FOK):
        return Reason.CONFLICTING_INSTRUCTIONS
    if handling.max_remove_pct and not handling.partial_post_only:
        return Reason.CONFLICTING_INSTRUCTIONS
    if handling.reroute is not Reroute.NONE and handling.route is Route.NONE:
        return Reason.CONFLICTING_INSTRUCTIONS
    if handling.stop is not None and event.tif is Tif.OPG:
        return Reason.CONFLICTING_INSTRUCTIONS
    return None


def check_quote(event: inputs.Quote) -> Reason | None:
    """Rule 22.6(a) and (b). A bid of 0 states that there is no bid."""
    bid, ask = event.bid, event.ask
    if bid is None or ask is None or event.ask_qty is None:
        return Reason.ONE_SIDED_QUOTE
    reason = check_price(ask) or check_size(event.ask_qty)
    if reason is not None or (bid == 0 and not event.bid_qty):
        return reason
    if event.bid_qty is None:
        return Reason.ONE_SIDED_QUOTE
    reason = check_price(bid) or check_size(event.bid_qty)
    return reason or (Reason.CROSSED_QUOTE if bid >= ask else None)
