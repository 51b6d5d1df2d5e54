"""Reference data: members, classes, series and registrations. Sent again, it is an update."""

from strikelog.matcher import actions, states
from strikelog.matcher.book import Member
from strikelog.matcher.directory import Directory
from strikelog.matcher.series import OptionClass, Series
from strikelog.matcher.session import Session
from strikelog.matcher.trading_day import refresh
from strikelog.matcher.validation import MOST_LEGGING_LEGS, MOST_LEGS, check_price, party_of
from strikelog.values.osi import ROOT, parse_symbol
from strikelog_schemas import inputs, outputs
from strikelog_schemas.enums import Allocation, OpenClose, Reason, SeriesState


def admit_member(s: Session, directory: Directory, event: inputs.Member) -> Reason | None:
    if not event.id:
        return Reason.BAD_ID
    limits = [event.credit_limit, event.duplicate_limit, event.complex_max_qty]
    if any((value or 0) < 0 for value in [*limits, event.fat_finger, event.drill_through]):
        return Reason.BAD_REFERENCE_DATA
    member = directory.members.setdefault(event.id, Member(event.id))
    member.party = party_of(member.party, event.party)
    member.firm = event.firm or member.firm
    member.sponsored = event.sponsored or member.sponsored
    if event.suspended is not None:
        member.suspended = event.suspended
    if event.guaranteed is not None:
        member.guaranteed = event.guaranteed
    if event.credit_limit is not None:
        member.credit_limit = event.credit_limit
    if event.duplicate_limit is not None:
        member.duplicate_limit = event.duplicate_limit
    if event.fat_finger is not None:
        member.fat_finger = event.fat_finger
    if event.drill_through is not None:
        member.drill_through = event.drill_through
    if event.complex_max_qty is not None:
        member.complex_max_qty = event.complex_max_qty
    # fmt: off
    s.emit(outputs.MemberUpdated(
        s.seq, s.time_ns, member.name, member.party, member.firm, member.sponsored,
        member.suspended, member.guaranteed,
    ))
    # fmt: on
    if member.suspended or not member.guaranteed:
        reason = Reason.MEMBER_SUSPENDED if member.suspended else Reason.NO_GUARANTEE
        actions.cancel_all(s, member, None, reason)
    return None


def list_class(s: Session, directory: Directory, event: inputs.Class) -> Reason | None:
    if ROOT.fullmatch(event.root) is None:
        return Reason.BAD_SYMBOL
    if (event.position_limit or 0) < 0 or not 0 <= (event.max_legs or 0) <= MOST_LEGS:
        return Reason.BAD_REFERENCE_DATA
    if not 0 <= (event.max_legging_legs or 0) <= MOST_LEGGING_LEGS:
        return Reason.BAD_REFERENCE_DATA
    listed = directory.classes.get(event.root)
    if listed is None:
        underlying = directory.underlying(event.underlying or event.root)
        listed = directory.classes[event.root] = OptionClass(event.root, underlying)
        listed.makers = directory.makers.copy()
        underlying.classes.append(listed)
    elif event.underlying is not None and event.underlying != listed.underlying.symbol:
        return Reason.BAD_REFERENCE_DATA
    listed.kind = event.kind or listed.kind
    listed.ticks = event.ticks or listed.ticks
    listed.allocation = event.allocation or listed.allocation
    if event.position_limit is not None:
        listed.position_limit = event.position_limit or None
    if event.max_legs is not None:
        listed.max_legs = event.max_legs
    if event.max_legging_legs is not None:
        listed.max_legging_legs = event.max_legging_legs
    # fmt: off
    s.emit(outputs.ClassListed(
        s.seq, s.time_ns, listed.root, listed.underlying.symbol, listed.kind, listed.ticks,
        listed.allocation, listed.position_limit,
    ))
    # fmt: on
    for series in listed.series:
        series.special = series.special or listed.allocation is not Allocation.PRICE_TIME
    refresh(s, directory, listed.series)
    return None


def list_series(
    s: Session, directory: Directory, event: inputs.Series, adjusted_from: str | None = None
) -> Reason | None:
    reason = _check_listing(directory, event)
    if reason is not None:
        return reason
    series = directory.series.get(event.symbol) or _new_series(s, directory, event.symbol)
    series.multiplier = event.multiplier or series.multiplier
    if event.previous_close is not None:
        series.previous_close = event.previous_close or None
    restricted = event.closing_only is True and not series.closing_only
    if event.closing_only is not None:
        series.closing_only = event.closing_only
    # fmt: off
    s.emit(outputs.SeriesListed(
        s.seq, s.time_ns, series.symbol, series.option_class.underlying.symbol, series.multiplier,
        series.previous_close, series.closing_only, adjusted_from,
    ))
    # fmt: on
    if restricted:
        for order in directory.orders_in([series]):
            if order.party.open_close is not OpenClose.CLOSE:
                actions.cancel(s, order, Reason.CLOSING_ONLY)
    states.refresh(s, series, directory.halt)
    return None


def _check_listing(directory: Directory, event: inputs.Series) -> Reason | None:
    contract = parse_symbol(event.symbol)
    if contract is None or contract.strike == 0:
        return Reason.BAD_SYMBOL
    if contract.root not in directory.classes:
        return Reason.UNKNOWN_CLASS
    listed = directory.series.get(event.symbol)
    if listed is not None and listed.state is SeriesState.DELISTED:
        return Reason.SERIES_DELISTED
    if event.multiplier is not None and not 0 < event.multiplier <= 1_000_000:
        return Reason.BAD_REFERENCE_DATA
    return check_price(event.previous_close) if event.previous_close else None


def _new_series(s: Session, directory: Directory, symbol: str) -> Series:
    contract = parse_symbol(symbol)
    assert contract is not None
    option_class = directory.classes[contract.root]
    series = directory.series[symbol] = Series(symbol, contract, option_class)
    series.expired = series.expiration < s.date
    series.special = option_class.allocation is not Allocation.PRICE_TIME
    option_class.series.append(series)
    series.chain.append(series)
    return series


def register(s: Session, directory: Directory, event: inputs.Register) -> Reason | None:
    member = directory.members.get(event.member)
    if member is None:
        return Reason.UNKNOWN_MEMBER
    reason = directory.check_scope(event.class_, event.series)
    if reason is not None:
        return reason
    scope = directory.in_scope(event.class_, event.series)
    root = event.class_ if event.series is None else scope[0].root
    if event.series is not None:
        scope[0].makers[member.name] = event.active
    else:
        if root is None:
            directory.makers[member.name] = event.active
        for name in list(directory.classes) if root is None else [root]:
            directory.classes[name].makers[member.name] = event.active
        for series in scope:
            series.makers.pop(member.name, None)
    s.emit(outputs.Registered(s.seq, s.time_ns, member.name, root, event.series, event.active))
    for series in [] if event.active else scope:
        while series.symbol in member.quotes:
            actions.cancel(s, member.quotes[series.symbol], Reason.NOT_REGISTERED)
    refresh(s, directory, scope)
    return None


def delist(s: Session, directory: Directory, event: inputs.Delist) -> Reason | None:
    if event.class_ is None and event.series is None:
        return Reason.UNKNOWN_SERIES
    reason = directory.check_scope(event.class_, event.series)
    if reason is None:
        scope = directory.in_scope(event.class_, event.series)
        _cancel_orders(s, directory, scope, Reason.SERIES_DELISTED)
        for series in scope:
            if series.state is not SeriesState.DELISTED:
                states.change(s, series, SeriesState.DELISTED)
    return reason


def adjust(s: Session, directory: Directory, event: inputs.Adjust) -> Reason | None:
    """Rule 19.7. Orders were priced for the old terms, so none carries over."""
    old = directory.series.get(event.series)
    if old is None:
        return Reason.UNKNOWN_SERIES
    if old.state is SeriesState.DELISTED:
        return Reason.SERIES_DELISTED
    symbol = event.new_symbol or old.symbol
    multiplier = old.multiplier if event.multiplier is None else event.multiplier
    close = event.previous_close or 0
    listing = inputs.Series(event.time, symbol, close, multiplier, old.closing_only)
    reason = _check_listing(directory, listing)
    if reason is not None:
        return reason
    _cancel_orders(s, directory, [old], Reason.CONTRACT_ADJUSTED)
    old.last_sale = 0
    if symbol != old.symbol:
        states.change(s, old, SeriesState.DELISTED)
    return list_series(s, directory, listing, old.symbol)


def _cancel_orders(s: Session, directory: Directory, scope: list[Series], reason: Reason) -> None:
    for order in directory.orders_in(scope):
        actions.cancel(s, order, reason)
