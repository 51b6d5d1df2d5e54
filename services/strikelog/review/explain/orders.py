"""An order's or a quote's story."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from typing import Final

from strikelog.review.explain import causes, misses, sentences, trades
from strikelog.review.explain.markets import Markets, is_pro_rata, queue_sentence, word
from strikelog.review.explain.sentences import AnyTrade, Origin
from strikelog.review.explain.story import Step, Story, Teller, Told
from strikelog.review.lives import Beginning, beginnings, follow, refusals
from strikelog.timeline.index import Index
from strikelog.timeline.life import MOST_MISSES, Life, Moment
from strikelog.values.prices import format_price
from strikelog.values.strategies import is_strategy
from strikelog_schemas import outputs
from strikelog_schemas.enums import MEANINGS, Reason, Side
from strikelog_schemas.outputs import Output

MOST_LIVES: Final = 10  # of one id, which a member may use again
_FILLS: Final = (outputs.Trade, outputs.ComplexTrade, outputs.Legged)
Caused = Callable[[int], list[Output]]


def explain_order(index: Index, member: str, name: str, at: int | None) -> list[Story]:
    """The last lives of that id, or the last to begin at or before a time."""
    found = beginnings(index, member, name, at, MOST_LIVES if at is None else 1)
    return [_story(index, beginning) for beginning in found]


def _story(index: Index, beginning: Beginning) -> Story:
    origin, unit = beginning.origin, beginning.unit
    teller = Teller(index, unit)
    title = sentences.title(origin)
    if isinstance(origin, outputs.Rejected):
        outcome = f"It was rejected. {MEANINGS[origin.reason].sentence}"
        return Story(title, outcome, None, unit, trades.review_steps(teller, [origin]))
    life = follow(index, beginning)
    caused = lru_cache(4)(partial(index.outputs_at, unit))
    narrator = _Narrator(index, unit, origin, caused)
    steps = [step for moment in life.moments if (step := narrator.step(teller, moment))]
    later = [e for t in _trade_ids(life, caused) for e in index.reviews(unit).get(t, [])]
    steps += trades.review_steps(teller, [*refusals(index, beginning, life), *later])
    steps.sort(key=lambda step: (step.seq, step.time))
    outcome = " ".join([*_other_terms(origin, life), *_outcome(life), *trades.last_word(later)])
    return Story(title, outcome, origin.series, unit, steps)


class _Narrator:
    """Tells one life's moments, in order."""

    def __init__(self, index: Index, unit: int, origin: Origin, caused: Caused) -> None:
        series = origin.series or ""
        self._origin, self._caused, self._venue = origin, caused, index.venue_outputs(unit)
        self._markets = Markets(index, series, origin.seq)
        self._pro_rata = partial(is_pro_rata, index, series)
        self._is_complex = is_strategy(series)
        self._arrival: Moment | None = None  # its first moment at the present input
        self._traded: set[Side | None] = set()  # since then
        self._explained: set[Side] = set()

    def step(self, teller: Teller, moment: Moment) -> Step | None:
        e, last = moment.output, self._arrival and self._arrival.output
        if self._arrival is None or last is None or (last.seq, last.time) != (e.seq, e.time):
            self._arrival, self._traded, self._explained = moment, set(), set()
        told = self._told(moment)
        if told is None:
            return None
        market = self._markets.describe(moment.market, e)
        rule = sentences.complex_rule(told.rule) if self._is_complex else told.rule
        details = (*told.details, *self._details(moment, self._arrival))
        return teller.step(e, Told(rule, told.text, details), market)

    def _told(self, moment: Moment) -> Told | None:
        e = moment.output
        if not moment.own:
            return misses.passed_by(moment, self._origin, self._pro_rata(e.seq))
        if isinstance(e, outputs.Quoted) and e.seq != self._origin.seq:
            return Told("22.6", f"The quote {word(e.id)} took its place, and kept its priority.")
        if isinstance(e, AnyTrade):
            return sentences.of_fill(e, moment.side or Side.BUY, self._pro_rata(e.seq))
        return sentences.of_step(e)

    def _details(self, moment: Moment, arrival: Moment) -> Iterator[str]:
        e, origin = moment.output, self._origin
        if moment.own and isinstance(e, _FILLS):
            self._traded.add(moment.side)
        if moment.own and isinstance(e, (outputs.ComplexTrade, outputs.Legged)):
            yield from trades.legs_of(e, self._caused(e.seq))
        if isinstance(e, misses.LeftOver) and misses.has_tried(moment, e):
            if e.side not in self._explained:
                yield from misses.on_arrival(moment, e, arrival, e.side in self._traded)
                if self._is_complex:
                    sbbo = self._markets.legs_facing(e.side)
                    yield from misses.in_the_legs(moment, e, origin, sbbo)
            self._explained.add(e.side)
        if moment.ahead is not None:
            yield queue_sentence(moment.ahead, self._pro_rata(e.seq))
        if getattr(e, "reason", None) is Reason.RESPONSE_EXPIRED:
            yield from misses.outbid(origin, self._caused(e.seq))
        if getattr(e, "reason", None) in causes.TRACED:
            yield from causes.behind(moment, self._caused(e.seq), self._venue)


def _trade_ids(life: Life, caused: Caused) -> Iterator[int]:
    for moment in life.moments:
        e = moment.output
        if moment.own and isinstance(e, outputs.Trade):
            yield e.trade_id
        elif moment.own and isinstance(e, (outputs.ComplexTrade, outputs.Legged)):
            package = e.package if isinstance(e, outputs.Legged) else e.trade_id
            legs = [leg for leg in caused(e.seq) if isinstance(leg, outputs.Trade)]
            yield from [leg.trade_id for leg in legs if leg.package == package]


def _other_terms(origin: Origin, life: Life) -> Iterator[str]:
    """What lets an order trade beyond the size or the price in its title."""
    replaces = [m.output for m in life.moments if isinstance(m.output, outputs.Replaced)]
    if replaces:
        last, times = replaces[-1], f" {len(replaces)} times, last" if replaces[1:] else ""
        yield f"It was replaced{times} by {last.qty} {sentences.at_limit(last.price)}."
    handling = origin.handling if isinstance(origin, outputs.Accepted) else None
    if handling is not None and handling.discretion:
        yield f"It had {format_price(handling.discretion)} of discretion."


def _outcome(life: Life) -> Iterator[str]:
    filled: dict[str, list[tuple[int, int]]] = {}
    cancelled: Counter[Reason] = Counter()
    for moment in life.moments:
        e, verb = moment.output, "bought" if moment.side is Side.BUY else "sold"
        if moment.own and isinstance(e, _FILLS):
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
    last = life.moments[-1].output
    replaced = getattr(last, "reason", None) is Reason.QUOTE_REPLACED
    if not life.order_ids and (replaced or isinstance(last, outputs.Quoted)):
        yield MEANINGS[Reason.QUOTE_REPLACED].sentence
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
