"""Why an order did not trade: when it arrived, and when others did."""

from strikelog.review.explain.markets import owned, word
from strikelog.review.explain.sentences import AnyTrade
from strikelog.review.explain.story import Told
from strikelog.timeline.life import Moment
from strikelog.values.prices import format_price
from strikelog_schemas import outputs
from strikelog_schemas.enums import MEANINGS, Allocation, SeriesState, Side, TradeKind


def facing(side: Side) -> str:
    return "offer" if side is Side.BUY else "bid"


def on_arrival(moment: Moment, side: Side) -> list[str]:
    """For an order in hand that is being booked, routed or cancelled with contracts left."""
    market, sign = moment.market, 1 if side is Side.BUY else -1
    if market.state is not SeriesState.OPEN:
        return []
    here = market.ranked_ask if sign > 0 else market.ranked_bid
    away = market.away_ask if sign > 0 else market.away_bid
    if here is None:
        return [f"It did not trade here: there was no {facing(side)} on our book."]
    best = f"our best {facing(side)}, {format_price(here)},"
    if moment.limit is not None and sign * moment.limit < sign * here:
        return [f"It did not trade here: {best} was beyond its limit."]
    if away is not None and sign * away.price < sign * here:
        venues = ", ".join(map(word, away.names))
        return [
            f"It did not trade here: {best} was worse than {format_price(away.price)} at "
            f"{venues}, which Rule 27.2(a) protects."
        ]
    return []


def passed_by(moment: Moment, allocation: Allocation) -> Told:
    """For a trade within the order's limit that it had no part in."""
    e = moment.output
    if isinstance(e, outputs.SaleReported):
        text = f"{e.qty} traded at {format_price(e.price)} on another exchange, without it."
        return Told("27.2", text, ("Only orders sent here can trade with our book.",))
    assert isinstance(e, (outputs.Trade, outputs.ComplexTrade))
    rival = owned(e.buy_member, e.buy) if moment.side is Side.BUY else owned(e.sell_member, e.sell)
    text = f"{rival} traded {e.qty} at {format_price(e.price)} without it, in trade {e.trade_id}."
    rule, why = _why_not(moment, e, rival, allocation)
    return Told(rule, text, (why,))


def _why_not(moment: Moment, e: AnyTrade, rival: str, allocation: Allocation) -> tuple[str, str]:
    sign = 1 if moment.side is Side.BUY else -1
    if e.kind is TradeKind.COMPLEX_LEG:
        return "21.20(c)(1)", "That was a leg of a trade between two complex orders."
    if e.kind is TradeKind.OPENING:
        return "21.7(a)", f"The opening matches in time order, and {rival} came first."
    if moment.price is None:
        if moment.waits is None:
            return "21.20(d)", "It was not on the book at that moment."
        meaning = MEANINGS[moment.waits]
        return meaning.rule, f"It was off the book. {meaning.sentence}"
    if sign * moment.price < sign * e.price:
        return "21.8(a)", f"It was ranked at {format_price(moment.price)}, short of its limit."
    if e.remover is moment.side:
        return "21.8(a)", f"{rival} took a resting order that this one could not trade with."
    if moment.price != e.price:
        return "21.8(a)", "It had a better price, but the other order could not trade with it."
    if allocation is Allocation.CUSTOMER_PRO_RATA:
        return "21.8", "At one price customers go first, and the rest share by size."
    return "21.8(a)", f"{rival} was ahead of it in the queue at that price."
