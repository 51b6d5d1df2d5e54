"""A trade's story: the two orders, the queue that they met in, and what followed."""

from collections.abc import Iterator
from itertools import chain

from strikelog.errors import InputError
from strikelog.review.explain import sentences
from strikelog.review.explain.markets import Markets, clock, in_queue, is_pro_rata, owned
from strikelog.review.explain.sentences import AnyTrade
from strikelog.review.explain.story import Step, Story, Teller, Told, because
from strikelog.timeline.filing import Mention
from strikelog.timeline.index import Index
from strikelog.timeline.life import MOST_AHEAD, Market
from strikelog.timeline.view import View
from strikelog.values.prices import format_price
from strikelog_schemas import outputs
from strikelog_schemas.enums import Side
from strikelog_schemas.outputs import Output


def explain_trade(index: Index, trade_id: int, unit: int | None) -> list[Story]:
    """Each unit numbers its own trades, so there may be several."""
    found = [m for m in index.trade_mentions(trade_id) if unit in (None, m.unit)]
    if not found:
        where = "" if unit is None else f" in unit {unit}"
        raise InputError(f"the day has no trade {trade_id}{where}")
    return [_story(index, mention) for mention in found]


def _story(index: Index, mention: Mention) -> Story:
    view, batches = index.before(mention.series, seq=mention.seq)
    for e in chain.from_iterable(batches):
        if isinstance(e, AnyTrade) and e.trade_id == mention.order_id:
            break
        view.apply(e)
    assert isinstance(e, AnyTrade)
    teller = Teller(index, mention.unit)
    market = Market(view, index.self_help(mention.unit), e.seq)
    why = sentences.why_it_traded(e, is_pro_rata(index, e.series, e.seq))
    caused = index.outputs_at(mention.unit, e.seq)
    details = (*why.details, *_orders(view, e, caused), *_queue(view, e), *legs_of(e, caused))
    described = Markets(index, e.series, e.seq).describe(market, e)
    later = index.reviews(mention.unit).get(e.trade_id, [])
    steps = [teller.step(e, Told(why.rule, why.text, details), described)]
    steps += review_steps(teller, later)
    parties = f"{owned(e.buy_member, e.buy)} bought from {owned(e.sell_member, e.sell)}."
    unit = f" of unit {mention.unit}" if index.journal.units > 1 else ""
    title = f"Trade {e.trade_id}{unit}: {e.qty} {e.series} at {format_price(e.price)}"
    return Story(title, " ".join([parties, *last_word(later)]), e.series, mention.unit, steps)


def _orders(view: View, e: AnyTrade, caused: list[Output]) -> Iterator[str]:
    for fill in (e.buy_fill, e.sell_fill):
        entry = view.orders.get(fill.order_id)
        if entry is None:
            continue
        terms = f"{entry.side} {entry.leaves} {sentences.at_limit(entry.limit)}"
        text = f"{owned(entry.member, entry.id)}, from seq {entry.entered}, was to {terms}"
        released = [
            o for o in caused if isinstance(o, outputs.Released) and o.order_id == entry.order_id
        ]
        if entry.on_book:
            yield f"{text}, and had rested since {clock(entry.time)}."
        elif released:
            yield because(released[0].reason, f"{text}, and had just been released.").text
        else:
            yield f"{text}."


def _queue(view: View, e: AnyTrade) -> Iterator[str]:
    half = view.half(Side.SELL if e.remover is Side.BUY else Side.BUY)
    if e.remover is not None and e.price in half.levels:
        queue = half.queue_at(e.price)
        more = f" and {len(queue) - MOST_AHEAD} more" if len(queue) > MOST_AHEAD else ""
        yield f"The queue at that price: {', '.join(map(in_queue, queue[:MOST_AHEAD]))}{more}."


def legs_of(e: Output, caused: list[Output]) -> Iterator[str]:
    """The other trades of a complex execution."""
    own = getattr(e, "trade_id", None)
    package = own if isinstance(e, outputs.ComplexTrade) else getattr(e, "package", None)
    for leg in caused if package is not None else []:
        if isinstance(leg, outputs.Trade) and leg.package == package and leg.trade_id != own:
            yield (
                f"Leg, trade {leg.trade_id}: {owned(leg.buy_member, leg.buy)} bought {leg.qty} "
                f"{leg.series} at {format_price(leg.price)} from "
                f"{owned(leg.sell_member, leg.sell)}."
            )


def review_steps(teller: Teller, later: list[Output]) -> list[Step]:
    return [teller.step(e, told, []) for e in later if (told := sentences.of_review(e))]


def last_word(later: list[Output]) -> list[str]:
    """How each trade that was busted or adjusted stands now."""
    words = {}
    for e in later:
        if isinstance(e, outputs.Busted):
            words[e.deal.trade_id] = f"Trade {e.deal.trade_id} was later busted."
        elif isinstance(e, outputs.Adjusted):
            price = format_price(e.deal.price)
            words[e.deal.trade_id] = f"Trade {e.deal.trade_id} was later adjusted to {price}."
        elif isinstance(e, outputs.Reinstated):
            words.pop(e.deal.trade_id, None)
    return list(words.values())
