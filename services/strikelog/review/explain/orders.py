"""An order's or a quote's story."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from typing import Final

from strikelog.review.explain import misses, sentences, trades
from strikelog.review.explain.markets import Markets, owned, queue_sentence, word
from strikelog.review.explain.sentences import AnyTrade, Origin
from strikelog.review.explain.story import Story, Teller, Told
from strikelog.review.lives import Beginning, beginnings, follow, refusals
from strikelog.timeline.index import Index
from strikelog.timeline.life import MOST_MISSES, Life, Moment
from strikelog.values.prices import format_price
from strikelog_schemas import outputs
from strikelog_schemas.enums import MEANINGS, Allocation, Reason, Side
from strikelog_schemas.outputs import Output

MOST_LIVES: Final = 10  # of one id, which a member may use again
_LEFT_OVER: Final = (outputs.Booked, outputs.Cancelled, outputs.Routed)
Caused = Callable[[int], list[Output]]


def explain_order(index: Index, member: str, name: str, at: int | None) -> list[Story]:
    """The last lives of that id, or the last to begin at or before a time."""
    found = beginnings(index, member, name, at, MOST_LIVES if at is None else 1)
    return [_story(index, beginning) for beginning in found]


def _story(index: Index, beginning: Beginning) -> Story:
    origin, unit = beginning.origin, beginning.unit
    teller = Teller(index, unit)
    kind = "quote" if isinstance(origin, outputs.Quoted) else "order"
    title = (
        f"{word(origin.member or '')}'s {kind} {word(origin.id or '')}: {sentences.terms(origin)}"
    )
    if isinstance(origin, outputs.Rejected):
        outcome = f"It was rejected. {MEANINGS[origin.reason].sentence}"
        return Story(title, outcome, None, unit, trades.review_steps(teller, [origin]))
    life = follow(index, beginning)
    caused = lru_cache(4)(partial(index.outputs_at, unit))
    markets = Markets(index, origin.series, origin.seq)
    steps = [
        teller.step(moment.output, told, markets.describe(moment.market, moment.output))
        for moment, told in _told(life, _allocation(index, unit, origin), caused)
    ]
    later = [e for t in _trade_ids(life, caused) for e in index.reviews(unit).get(t, [])]
    steps += trades.review_steps(teller, [*refusals(index, beginning, life), *later])
    steps.sort(key=lambda step: (step.seq, step.time))
    outcome = " ".join([*_outcome(life), *trades.last_word(later)])
    return Story(title, outcome, origin.series, unit, steps)


def _allocation(index: Index, unit: int, origin: Origin) -> Allocation:
    root, found = (origin.series or "")[:-15], Allocation.PRICE_TIME
    for e in index.venue_outputs(unit):
        if isinstance(e, outputs.ClassListed) and e.class_ == root and e.seq <= origin.seq:
            found = e.allocation
    return found


def _told(life: Life, allocation: Allocation, caused: Caused) -> Iterator[tuple[Moment, Told]]:
    origin, explained = life.moments[0].output, None
    for moment in life.moments:
        e = moment.output
        told: Told | None
        if not moment.own:
            told = misses.passed_by(moment, allocation)
        elif isinstance(e, outputs.Quoted) and e is not origin:
            told = Told("22.6", f"The quote {word(e.id)} took its place, and kept its priority.")
        elif isinstance(e, AnyTrade):
            told = sentences.of_fill(e, moment.side or Side.BUY)
        else:
            told = sentences.of_step(e)
        if told is None:
            continue
        details = list(told.details)
        if isinstance(e, _LEFT_OVER) and moment.price is None and moment.waits is None:
            if explained != (e.seq, e.side):
                details += misses.on_arrival(moment, e.side)
            explained = (e.seq, e.side)
        if moment.ahead is not None:
            details.append(queue_sentence(moment.ahead))
        if isinstance(e, outputs.Released) and e.reason is Reason.STOP_ELECTED:
            details += _elector(origin, e, caused(e.seq))
        if moment.own and isinstance(e, (outputs.ComplexTrade, outputs.Legged)):
            details += trades.legs_of(e, caused(e.seq))
        yield moment, told._replace(details=tuple(details))


def _elector(origin: Output, release: outputs.Released, caused: list[Output]) -> list[str]:
    stop = (
        origin.handling.stop if isinstance(origin, outputs.Accepted) and origin.handling else None
    )
    sign = 1 if release.side is Side.BUY else -1
    for e in caused:
        if not isinstance(e, (outputs.Trade, outputs.SaleReported)) or e.series != release.series:
            continue
        if stop and sign * e.price >= sign * stop and getattr(e, "parent", None) is None:
            sale = "a sale on another exchange"
            if isinstance(e, outputs.Trade):
                buy, sell = owned(e.buy_member, e.buy), owned(e.sell_member, e.sell)
                sale = f"trade {e.trade_id}, where {buy} bought from {sell}"
            price = format_price(e.price)
            return [f"Its stop, {format_price(stop)}, was reached at {price} by {sale}."]
    return []


def _trade_ids(life: Life, caused: Caused) -> Iterator[int]:
    for moment in life.moments:
        e = moment.output
        if moment.own and isinstance(e, outputs.Trade):
            yield e.trade_id
        elif moment.own and isinstance(e, (outputs.ComplexTrade, outputs.Legged)):
            package = e.package if isinstance(e, outputs.Legged) else e.trade_id
            legs = [leg for leg in caused(e.seq) if isinstance(leg, outputs.Trade)]
            yield from [leg.trade_id for leg in legs if leg.package == package]


def _outcome(life: Life) -> Iterator[str]:
    filled: dict[str, list[tuple[int, int]]] = {}
    cancelled: Counter[Reason] = Counter()
    for moment in life.moments:
        e, verb = moment.output, "bought" if moment.side is Side.BUY else "sold"
        if moment.own and isinstance(e, (outputs.Trade, outputs.ComplexTrade, outputs.Legged)):
            filled.setdefault(f"It {verb} {{}} here", []).append((e.qty, e.price))
        elif isinstance(e, outputs.RouteReturned) and e.filled:
            filled.setdefault(f"It {verb} {{}} elsewhere", []).append((e.filled, e.price or 0))
        elif isinstance(e, outputs.Cancelled):
            cancelled[e.reason] += e.qty
    for sentence, fills in filled.items():
        prices = sorted({price for _, price in fills})
        span = " to ".join(map(format_price, dict.fromkeys([prices[0], prices[-1]])))
        yield f"{sentence.format(sum(qty for qty, _ in fills))}, at {span}."
    if not filled:
        yield "It did not trade."
        yield from _never_reached(life)
    if life.misses > MOST_MISSES:
        yield f"{life.misses} trades within its limit passed it by; {MOST_MISSES} are shown."
    for reason, qty in cancelled.items():
        yield f"{qty} cancelled: {MEANINGS[reason].sentence}"
    if life.order_ids:
        left = sum(life.view.orders[order_id].leaves for order_id in life.order_ids)
        yield f"{left} still live at the end of the journal."


def _never_reached(life: Life) -> Iterator[str]:
    booked = [m.output for m in life.moments if isinstance(m.output, outputs.Booked)]
    if life.misses or len({e.side for e in booked}) != 1:
        return
    side = booked[0].side
    nearest = life.nearest.get(Side.SELL if side is Side.BUY else Side.BUY)
    if nearest is None:
        yield f"No {misses.facing(side)} was booked while it rested."
    else:
        yield f"The best {misses.facing(side)} here while it rested was {format_price(nearest)}."
