"""Why an order did not trade: when it arrived, and when others did."""

from typing import Final

from strikelog.review.explain.markets import PRO_RATA, national_price, owned, word
from strikelog.review.explain.sentences import AnyTrade, Origin, rule_of
from strikelog.review.explain.story import Told
from strikelog.timeline.life import Moment
from strikelog.values.prices import format_price
from strikelog.values.strategies import is_strategy
from strikelog_schemas import outputs
from strikelog_schemas.enums import MEANINGS, Reason, SeriesState, Side, TradeKind
from strikelog_schemas.outputs import Output

LeftOver = outputs.Booked | outputs.Cancelled | outputs.Routed
_NEEDS_SIZE: Final = (Reason.FOK_UNFILLED, Reason.MIN_QTY_UNFILLED)
# The cancels that follow an attempt to trade. The others say why themselves.
_AFTER_TRYING: Final = (
    *_NEEDS_SIZE, Reason.IOC_UNFILLED, Reason.MARKET_UNFILLED, Reason.MARKET_COLLAR,
    Reason.WOULD_LOCK_AWAY, Reason.NO_PRICE_TO_DISPLAY, Reason.WOULD_REMOVE,
    Reason.OVER_REMOVE_LIMIT, Reason.VENUE_INACCESSIBLE,
)  # fmt: skip
_QUEUED: Final = (Reason.BEFORE_OPEN, Reason.HALT, Reason.NO_MARKET_MAKER)


def facing(side: Side) -> str:
    return "offer" if side is Side.BUY else "bid"


def has_tried(moment: Moment, e: LeftOver) -> bool:
    """Whether the order was in hand, with contracts left after trying to trade."""
    in_hand = moment.price is None and moment.waits is None
    tried = not isinstance(e, outputs.Cancelled) or e.reason in _AFTER_TRYING
    return in_hand and tried and moment.market.state is SeriesState.OPEN


def on_arrival(moment: Moment, e: LeftOver, arrival: Moment, traded: bool) -> list[str]:
    """`arrival` is its first moment at this input."""
    why = _obstacle(moment, e, arrival)
    return [] if why is None else [f"{'The rest' if traded else 'It'} did not trade here: {why}."]


def _obstacle(moment: Moment, e: LeftOver, arrival: Moment) -> str | None:
    market, handling, sign = moment.market, moment.handling, 1 if e.side is Side.BUY else -1
    here = market.ranked_ask if sign > 0 else market.ranked_bid
    away = market.away_ask if sign > 0 else market.away_bid
    if here is None:
        book = "the complex book" if is_strategy(e.series) else "our book"
        return f"there was no {facing(e.side)} on {book}"
    best = f"our best {facing(e.side)}, {format_price(here)},"
    discretion = (handling and handling.discretion) or 0
    reach = None if moment.limit is None else sign * moment.limit + discretion
    if reach is not None and reach < sign * here:
        return f"{best} was beyond its limit{' and its discretion' if discretion else ''}"
    if e.reason is Reason.MARKET_COLLAR:
        start = national_price(arrival.market, Side.SELL if sign > 0 else Side.BUY)
        since = f", set from the national best {facing(e.side)} of {format_price(start or 0)}"
        return f"{best} was beyond its collar{since if start else ''}"
    protected = away if not (handling and handling.iso) else None
    if protected is not None and sign * protected.price < sign * here:
        venues = ", ".join(map(word, protected.names))
        price = format_price(protected.price)
        return f"{best} was worse than {price} at {venues}, which Rule 27.2(a) protects"
    if e.reason in _NEEDS_SIZE:
        return _shortfall(moment, e, reach, None if protected is None else protected.price)
    if handling is not None and (handling.post_only or handling.partial_post_only):
        kind = "Post Only" if handling.post_only else "Partial Post Only"
        return f"{best} was within its limit, but as a {kind} order it could not take it"
    return None


def _shortfall(moment: Moment, e: LeftOver, reach: int | None, away: int | None) -> str:
    sign = 1 if e.side is Side.BUY else -1
    needed = e.qty
    if e.reason is Reason.MIN_QTY_UNFILLED and moment.handling is not None:
        needed = moment.handling.min_qty or needed
    within = [
        (price, qty) for price, qty in moment.facing if reach is None or sign * price <= reach
    ]
    held = sum(qty for _, qty in within)
    where = "" if reach is None else " within its limit"
    text = f"it needed {needed}, and our book held {held}{where}"
    if held < needed:
        return text
    clear = sum(qty for price, qty in within if away is None or sign * price <= sign * away)
    if away is not None and clear < needed:
        return f"{text}, but only {clear} without trading through {format_price(away)} elsewhere"
    collar = "its collar, " if reach is None else ""
    return f"{text}, but {collar}match trade prevention or a risk limit kept it from some"


def in_the_legs(moment: Moment, e: LeftOver, origin: Origin, sbbo: int | None) -> list[str]:
    """Why a complex order did not leg in, where its terms or the SBBO tell."""
    sign, what = 1 if e.side is Side.BUY else -1, facing(e.side)
    if getattr(origin, "complex_only", False):
        return ["It is Complex Only, so it does not trade in the legs' books."]
    if sbbo is None:
        return [f"Before this input, the legs' books made no {what}."]
    if moment.limit is not None and sign * moment.limit < sign * sbbo:
        return [f"Before this input, the legs' {what}, {format_price(sbbo)}, was beyond its limit."]
    return []


def outbid(origin: Origin, caused: list[Output]) -> list[str]:
    """For a response that is left over: what the auctioned order traded."""
    auction = getattr(origin, "auction", None)
    fills = [e for e in caused if isinstance(e, outputs.ComplexTrade) and e.auction == auction]
    if not fills:
        return ["The auctioned order traded with no response or other complex order."]
    prices = " then ".join(dict.fromkeys(format_price(e.price) for e in fills))
    return [f"In the auction, {sum(e.qty for e in fills)} traded at {prices}, best price first."]


def passed_by(moment: Moment, origin: Origin, pro_rata: bool) -> Told:
    """For a trade within the order's limit that it had no part in."""
    e = moment.output
    if isinstance(e, outputs.SaleReported):
        text = f"{e.qty} traded at {format_price(e.price)} on another exchange, without it."
        return Told("27.2", text, ("Only orders sent here can trade with our book.",))
    assert isinstance(e, (outputs.Trade, outputs.ComplexTrade))
    rival = owned(e.buy_member, e.buy) if moment.side is Side.BUY else owned(e.sell_member, e.sell)
    text = f"{rival} traded {e.qty} at {format_price(e.price)} without it, in trade {e.trade_id}."
    rule, why = _off_the_book(moment, e, rival, origin) or _outranked(moment, e, rival, pro_rata)
    return Told(rule, text, (why,))


def _off_the_book(
    moment: Moment, e: AnyTrade, rival: str, origin: Origin
) -> tuple[str, str] | None:
    """The reasons that owe nothing to a place in the queue."""
    if e.kind is TradeKind.COMPLEX_LEG:
        return rule_of(e), "That was a leg of a trade between two complex orders."
    if e.kind is TradeKind.OPENING and (moment.waits is None or moment.waits in _QUEUED):
        return rule_of(e), f"The opening matches by price and then time, and {rival} came first."
    if moment.waits is not None:
        meaning = MEANINGS[moment.waits]
        return meaning.rule, f"It was off the book. {meaning.sentence}"
    answers = getattr(origin, "auction", None)
    if isinstance(e, outputs.ComplexTrade) and e.auction is not None:
        if e.remover is moment.side:
            return rule_of(e), f"That was the end of the auction for {rival}."
        if answers == e.auction or moment.price is not None:
            return rule_of(e), f"An auction goes by price and then time, and {rival} came first."
    if moment.price is not None:
        return None
    if answers is not None:
        return "21.20(d)(4)", f"A response trades only in its own auction, which was {answers}."
    if isinstance(e, outputs.ComplexTrade):
        return "21.20(d)", "It was off the book, in an auction or waiting its turn."
    return "21.8", "It was not yet on the book: the matcher finished that trade first."


def _outranked(moment: Moment, e: AnyTrade, rival: str, pro_rata: bool) -> tuple[str, str]:
    rule = "21.8(a)" if isinstance(e, outputs.Trade) else "21.20(c)(3)"
    sign, price = 1 if moment.side is Side.BUY else -1, moment.price or 0
    if sign * price < sign * e.price:
        return rule, f"It was ranked at {format_price(price)}, short of its limit."
    if e.remover is moment.side:
        return rule, f"{rival} took an order that this one could not trade with."
    if price != e.price:
        return rule, "It had a better price, but the other order could not trade with it."
    rivals = e.buy_fill if sign > 0 else e.sell_fill
    if not moment.displayed and rivals.display_qty and rivals.display_price == e.price:
        return rule, f"{rival} was displayed at that price, and goes before size that is not."
    if pro_rata:
        return "21.8", PRO_RATA
    return rule, f"{rival} was ahead of it in the queue at that price."
