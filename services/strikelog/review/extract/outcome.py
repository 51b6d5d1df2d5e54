"""An order's outcome, and the test of whether some inputs give it."""

from collections.abc import Iterable
from typing import Any, Final

from strikelog.matcher import Matcher
from strikelog.review.tape import Tape, rerun
from strikelog_schemas import outputs
from strikelog_schemas.enums import Reason
from strikelog_schemas.inputs import Input
from strikelog_schemas.outputs import Output

# Inputs matched over all trials. It is a count and not a time, so that the result is repeatable.
BUDGET = 8_000_000
_TERMS: Final = ("qty", "price", "leaves", "reason", "venue", "filled", "display_price")
_PARTIES: Final = ("series", "buy_member", "buy", "sell_member", "sell")
_STEPS: Final = frozenset({
    outputs.Booked, outputs.Cancelled, outputs.Routed, outputs.RouteReturned, outputs.Released,
    outputs.Held, outputs.Legged, outputs.Replaced,
})  # fmt: skip
_TRADES: Final = frozenset({outputs.Trade, outputs.ComplexTrade})
_REVISIONS: Final = frozenset({outputs.Busted, outputs.Adjusted, outputs.Reinstated})


def story_of(origin: Output, events: Iterable[Any]) -> list[Output]:
    """The outputs that are the outcome of the order that began at the same input as `origin`.

    Of its bookings only the first and the last count, and not each move in between.
    """
    events, ids, story = iter(events), set(), []
    for e in events:
        if e.seq == origin.seq and type(e) is type(origin) and e.time == origin.time:
            ids = {getattr(e, name, None) for name in ("order_id", "bid_order_id", "ask_order_id")}
            story.append(e)
            break
    for e in events:
        kind = type(e)
        if kind in _STEPS:
            if e.order_id in ids:
                story.append(e)
        elif kind in _TRADES:
            if e.buy_fill.order_id in ids or e.sell_fill.order_id in ids:
                story.append(e)
        elif kind is outputs.Quoted:  # a side that keeps its place belongs to the new quote
            kept = ids & {e.bid_order_id, e.ask_order_id} - {None}
            story += [e] if kept else []
            ids -= kept
        elif kind is outputs.Unbooked:
            if e.order_id in ids and e.reason is Reason.QUOTE_REPLACED:
                story.append(e)
        elif kind in _REVISIONS and _is_of(e.deal.trade_id, story):
            story.append(e)
    moves = {id(e) for e in [e for e in story if type(e) is outputs.Booked][1:-1]}
    return [e for e in story if id(e) not in moves]


def _is_of(trade_id: int, story: list[Output]) -> bool:
    return any(isinstance(e, outputs.Trade) and e.trade_id == trade_id for e in story)


def _essence(story: list[Output]) -> list[tuple[Any, ...]]:
    return [
        (e.TYPE, e.time, *[getattr(getattr(e, "deal", e), n, None) for n in _TERMS + _PARTIES])
        for e in story
    ]


class Trial:
    def __init__(self, origin: Output, story: list[Output], recorded: Tape) -> None:
        self.origin = origin
        self._wanted = _essence(story)
        self._recorded = recorded
        self._spent = 0

    @property
    def is_spent(self) -> bool:
        return self._spent > BUDGET

    def passes(self, events: list[Input]) -> bool:
        self._spent += len(events)
        made = rerun(Matcher(), list(events), Tape(), self._recorded)
        return _essence(story_of(self.origin, made)) == self._wanted

    def renumbered(self, events: list[Input]) -> list[Input]:
        events = list(events)
        rerun(Matcher(), events, Tape(), self._recorded)
        return events
