"""One trade between two simple orders."""

from strikelog.matcher import actions, risk
from strikelog.matcher.book import Order
from strikelog.matcher.series import Print, Series
from strikelog.matcher.session import Session
from strikelog_schemas import outputs
from strikelog_schemas.enums import Exemption, Side, TradeKind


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
    # fmt: off
    s.emit(outputs.Trade(
        s.seq, s.time_ns, s.next_trade_id(), series.symbol, price, qty,
        buy.client_id, sell.client_id, buy.member.name, sell.member.name,
        actions.fill(s, buy, qty), actions.fill(s, sell, qty),
        series.option_class.underlying.symbol, series.multiplier, kind, removing, nbb, nbo,
        exemption, None,
    ))
    # fmt: on
    series.last_sale = price
    if series.special:
        series.prints.append(Print(price, s.stamp, True))
        s.touch(series)
    if buy.member.risk is not None or sell.member.risk is not None:
        risk.enforce(s, risk.count(s, buy, qty, price, qty) + risk.count(s, sell, qty, price, qty))
