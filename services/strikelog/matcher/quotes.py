"""Market makers' quotes, Rules 16.1(a)(49) and 22.6. Each side lives as an order."""

from typing import Final

from strikelog.matcher import actions, incoming, validation
from strikelog.matcher.book import NO_HANDLING, Member, Order, Place
from strikelog.matcher.directory import Directory
from strikelog.matcher.series import Series
from strikelog.matcher.session import Session
from strikelog_schemas import inputs, outputs
from strikelog_schemas.enums import Capacity, Reason, Side, Tif
from strikelog_schemas.groups import Handling, Party

_MARKET_MAKER: Final = Party(capacity=Capacity.MARKET_MAKER)


def enter(s: Session, directory: Directory, event: inputs.Quote) -> Reason | None:
    member = directory.members.get(event.member)
    series = directory.series.get(event.series)
    if member is None:
        return Reason.UNKNOWN_MEMBER
    if series is None:
        return validation.check_new_id(member, event.id) or Reason.UNKNOWN_SERIES
    if not series.is_maker(member):
        return Reason.NOT_REGISTERED
    party = validation.party_of(member.party, event.party)
    if party.capacity is not Capacity.MARKET_MAKER:
        party = validation.party_of(party, _MARKET_MAKER)
    old = member.quotes.get(series.symbol)
    reason = validation.check_access(s, member, series, party) or validation.check_quote(event)
    if reason is None and (old is None or old.client_id != event.id):
        reason = validation.check_new_id(member, event.id)
    if reason is None:
        _replace(s, member, series, event, party, old)
    return reason


def _replace(
    s: Session, member: Member, series: Series, event: inputs.Quote, party: Party, old: Order | None
) -> None:
    bid_price, bid_qty = event.bid or 0, event.bid_qty or 0
    ask_price, ask_qty = event.ask or 0, event.ask_qty or 0
    old_bid = None if old is None else old if old.sign > 0 else old.twin
    old_ask = None if old is None else old if old.sign < 0 else old.twin
    bid = _keep_or_withdraw(s, old_bid, bid_price, bid_qty)
    ask = _keep_or_withdraw(s, old_ask, ask_price, ask_qty)
    kept = bid or ask
    if kept is not None:
        del member.orders[kept.client_id]
    if bid is None and bid_price:
        bid = _new_side(s, member, series, Side.BUY, bid_price, bid_qty, party)
    if ask is None:
        ask = _new_side(s, member, series, Side.SELL, ask_price, ask_qty, party)
    member.orders[event.id] = member.quotes[series.symbol] = ask
    ask.twin = bid
    handling: Handling | None = None
    if event.keep_on_halt or event.mtp is not None:
        handling = Handling(mtp=event.mtp, keep_on_halt=event.keep_on_halt)
        series.special = True
    # fmt: off
    s.emit(outputs.Quoted(
        s.seq, s.time_ns, event.id, member.name, series.symbol,
        series.option_class.underlying.symbol, None if bid is None else bid.order_id, bid_price,
        bid_qty, ask.order_id, ask_price, ask_qty, party, handling,
    ))
    # fmt: on
    if bid is not None:
        bid.twin = ask
        _restate(s, bid, event.id, bid_qty, party, handling)
    _restate(s, ask, event.id, ask_qty, party, handling)
    # The bid's trades can trip a risk limit, which cancels the offer before it enters.
    if bid is not None and bid.place is Place.IN_HAND:
        incoming.arrive(s, series, bid)
    if ask.leaves and ask.place is Place.IN_HAND:
        incoming.arrive(s, series, ask)


def _keep_or_withdraw(s: Session, side: Order | None, price: int, qty: int) -> Order | None:
    if side is None or (side.limit == price and qty <= side.leaves):
        return side
    actions.unbook(s, side, Reason.QUOTE_REPLACED)
    actions.retire(s, side)
    return None


def _new_side(
    s: Session, member: Member, series: Series, side: Side, price: int, qty: int, party: Party
) -> Order:
    order_id = s.next_order_id()
    order = Order(order_id, "", member, series, side, qty, price, Tif.DAY, party, NO_HANDLING)
    order.is_quote = True
    return order


def _restate(
    s: Session, side: Order, client_id: str, qty: int, party: Party, handling: Handling | None
) -> None:
    side.client_id = client_id
    side.party = party
    side.handling = NO_HANDLING if handling is None else handling
    if side.place is not Place.IN_HAND:
        actions.resize(s, side, qty)
        side.qty = qty
