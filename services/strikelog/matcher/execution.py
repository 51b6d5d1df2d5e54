"""One trade in a series: between two simple orders, or as a leg."""

from strikelog.matcher import actions, no_bid, protection, risk
from strikelog.matcher.book import Order
from strikelog.matcher.series import Print, Series
from strikelog.matcher.session import Session
from strikelog_schemas import outputs
from strikelog_schemas.enums import Exemption, Side, TradeKind
from strikelog_schemas.groups import Fill


def execute(
    s: Session,
    series: Series,
    remover: Order,
    other: Order,
    qty: int,
    price: int,
    kind: TradeKind = TradeKind.REGULAR,
    exemption: Exemption | None = None,
) -> None:
    buy, sell = (remover, other) if remover.sign > 0 else (other, remover)
    nbb: int | None = None
    nbo: int | None = None
    if series.bids.away or series.asks.away:
        nbb, nbo = series.bids.national_best(), series.asks.national_best()
    removing: Side | None = None if kind is TradeKind.OPENING else remover.side
    unbid = no_bid.holds(series, s.time_ns, buy.member, sell.member)
    # fmt: off
    trade = outputs.Trade(
        s.seq, s.time_ns, s.next_trade_id(), series.symbol, price, qty,
        buy.client_id, sell.client_id, buy.member.name, sell.member.name,
        actions.fill(s, buy, qty), actions.fill(s, sell, qty),
        series.option_class.underlying.symbol, series.multiplier, kind, removing, nbb, nbo,
        exemption, None, None, unbid,
    )
    # fmt: on
    s.emit(trade)
    s.ledger.record(trade)
    print_sale(s, series, price)
    if buy.member.risk is not None or sell.member.risk is not None:
        risk.enforce(s, risk.count(s, buy, qty, price, qty) + risk.count(s, sell, qty, price, qty))


def print_sale(s: Session, series: Series, price: int) -> None:
    series.last_sale = price
    if series.special:
        series.prints.append(Print(price, s.stamp, True))
        s.touch(series)


def leg_trade(
    s: Session,
    series: Series,
    buy: Order,
    sell: Order,
    buy_fill: Fill,
    sell_fill: Fill,
    qty: int,
    price: int,
    package: int,
) -> outputs.Trade:
    """Report a leg of a complex execution, which may trade through, Rule 27.2(b)(8)."""
    # fmt: off
    trade = outputs.Trade(
        s.seq, s.time_ns, s.next_trade_id(), series.symbol, price, qty,
        buy.client_id, sell.client_id, buy.member.name, sell.member.name, buy_fill, sell_fill,
        series.option_class.underlying.symbol, series.multiplier, TradeKind.COMPLEX_LEG, None,
        None, None, None, None, package,
    )
    # fmt: on
    if series.bids.away or series.asks.away:
        trade.nbb, trade.nbo = series.bids.national_best(), series.asks.national_best()
    if protection.exemption(series, price, False, False) is not None:
        trade.exemption = Exemption.COMPLEX_TRADE
    s.emit(trade)
    return trade
