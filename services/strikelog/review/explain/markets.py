"""The market around a step, in words: our book, the NBBO and whose quotes made it."""

from strikelog.timeline.index import Index, Walk
from strikelog.timeline.life import Ahead, Market
from strikelog.timeline.view import RESERVE, UNSEEN, Best, Slice
from strikelog.values.prices import format_price
from strikelog.values.strategies import is_strategy
from strikelog.values.symbols import typed_legs
from strikelog.values.times import MILLISECOND, format_time
from strikelog_schemas import outputs
from strikelog_schemas.enums import Allocation, SeriesState, Side
from strikelog_schemas.outputs import Output

PRO_RATA = "In this class customers go first at a price, and the rest share by size."


def word(text: str) -> str:
    """A member's text, which can neither start a line nor pass for part of the sentence."""
    return text if text.isprintable() and text and " " not in text else ascii(text)


def owned(member: str, name: str) -> str:
    return f"{word(member)}'s {word(name)}"


def clock(time: int) -> str:
    return format_time(time)[11:23]


def national(market: Market, side: Side) -> tuple[Best | None, Best | None]:
    """Our displayed price and the away quote on that side, each if it is the national best."""
    buy = side is Side.BUY
    own, away = (market.bid, market.away_bid) if buy else (market.ask, market.away_ask)
    if market.state is not SeriesState.OPEN:
        own = None
    if own is None or away is None or own.price == away.price:
        return own, away
    return (own, None) if (own.price > away.price) == buy else (None, away)


def national_price(market: Market, side: Side) -> int | None:
    own, away = national(market, side)
    best = own or away
    return None if best is None else best.price


def _own(best: Best | None, what: str) -> str:
    if best is None:
        return f"no {what}"
    return f"{what} {format_price(best.price)} x {best.qty} ({', '.join(map(word, best.names))})"


def _national(market: Market, side: Side, what: str, time: int) -> str:
    own, away = national(market, side)
    price = national_price(market, side)
    if price is None:
        return f"no {what}"
    setters = [] if own is None else [f"{', '.join(map(word, own.names))} here"]
    for venue in [] if away is None else away.names:
        quote = market.quotes[venue]
        age_s, age_ms = divmod((time - quote.time) // MILLISECOND, 1000)
        setters.append(f"{word(venue)}, seq {quote.seq}, {age_s}.{age_ms:03} s old")
    return f"{what} {format_price(price)} ({'; '.join(setters)})"


def _nbbo(market: Market, time: int) -> str:
    bid, ask = national_price(market, Side.BUY), national_price(market, Side.SELL)
    sides = [_national(market, Side.BUY, "bid", time), _national(market, Side.SELL, "offer", time)]
    shape = ""
    if bid is not None and ask is not None and bid >= ask:
        shape = ": locked" if bid == ask else ": crossed"
    return f"NBBO: {', '.join(sides)}{shape}"


class Markets:
    """Describes one series' or strategy's market, at moments that never go back."""

    def __init__(self, index: Index, series: str, seq: int) -> None:
        self._venues = index.self_help(index.unit_of(series))
        legs = typed_legs(series) if is_strategy(series) else []
        self._sbbo: tuple[int | None, int | None] = None, None
        self._legs = [(leg.ratio, Walk(index, leg.series, seq)) for leg in legs]

    def describe(self, market: Market, e: Output) -> list[str]:
        state = "" if market.state is SeriesState.OPEN else f" ({market.state.replace('_', ' ')})"
        here = f"Here{state}: {_own(market.bid, 'bid')}, {_own(market.ask, 'offer')}"
        if not self._legs:
            return [here, _nbbo(market, e.time)]
        legs = [(r, Market(walk.before(e.seq), self._venues, e.seq)) for r, walk in self._legs]
        own = [(r, m.bid and m.bid.price, m.ask and m.ask.price) for r, m in legs]
        best = [(r, national_price(m, Side.BUY), national_price(m, Side.SELL)) for r, m in legs]
        self._sbbo = _synthetic(own)
        spans = f"SBBO {_span(self._sbbo)}, SNBBO {_span(_synthetic(best))}"
        return [here, f"Legs before this input: {spans}"]

    def legs_facing(self, side: Side) -> int | None:
        """The side of the SBBO that faces such an order, at the moment last described."""
        return self._sbbo[side is Side.BUY]


def _synthetic(legs: list[tuple[int, int | None, int | None]]) -> tuple[int | None, int | None]:
    def net(prices: list[tuple[int, int | None]]) -> int | None:
        if any(price is None for _, price in prices):
            return None
        return sum(ratio * (price or 0) for ratio, price in prices)

    bid = net([(ratio, bid if ratio > 0 else ask) for ratio, bid, ask in legs])
    return bid, net([(ratio, ask if ratio > 0 else bid) for ratio, bid, ask in legs])


def _span(prices: tuple[int | None, int | None]) -> str:
    return " to ".join("none" if price is None else format_price(price) for price in prices)


def is_pro_rata(index: Index, series: str, seq: int) -> bool:
    """A strategy never is: its book is in time order."""
    found = False
    for e in [] if is_strategy(series) else index.venue_outputs(index.unit_of(series)):
        if isinstance(e, outputs.ClassListed) and e.class_ == series[:-15] and e.seq <= seq:
            found = e.allocation is Allocation.CUSTOMER_PRO_RATA
    return found


def in_queue(part: Slice) -> str:
    tier = {UNSEEN: ", not displayed at this price", RESERVE: " in reserve"}.get(part.tier, "")
    return f"{owned(part.member, part.id)} ({part.qty}{tier}, since {clock(part.time)})"


def queue_sentence(ahead: Ahead, pro_rata: bool) -> str:
    more = ahead.count - len(ahead.first)
    names = ", ".join(map(in_queue, ahead.first)) + (f" and {more} more" if more else "")
    if not ahead.count:
        text = f"It was first {'' if pro_rata else 'in the queue '}at its price."
    elif pro_rata:
        text = f"Already at its price, {ahead.qty} in all: {names}."
    else:
        text = f"Ahead of it at its price, {ahead.qty} in all: {names}."
    if ahead.better_qty:
        lead = "Another" if ahead.count else "Ahead of it,"
        text += f" {lead} {ahead.better_qty} stood at better prices."
    return f"{text} {PRO_RATA}" if pro_rata else text
