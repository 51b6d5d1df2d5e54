"""One run's trades and auctions, so that another run's can be told apart or matched to them.

Trades and auctions are numbered as they come, so one trade fewer renumbers all that follow.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from sys import intern
from typing import Any, Final, NamedTuple

from strikelog.matcher import Matcher
from strikelog_schemas import inputs, outputs
from strikelog_schemas.groups import Deal
from strikelog_schemas.outputs import Output

_NUMBERED: Final = (
    inputs.Response,
    inputs.ErrorClaim,
    inputs.ErrorAgreement,
    inputs.ErrorAppeal,
    inputs.AppealRuling,
    inputs.GiveUp,
    inputs.ClearingReject,
    inputs.WriterChoice,
)
_KEPT: Final = frozenset(
    {outputs.Trade, outputs.AuctionStarted, outputs.Busted, outputs.Adjusted, outputs.Reinstated}
)


class Pair(NamedTuple):
    series: str
    buy_member: str
    buy: str
    sell_member: str
    sell: str


class Sale(NamedTuple):
    trade_id: int
    time: int
    pair: Pair
    qty: int
    price: int
    multiplier: int


def _sale(e: outputs.Trade | Deal, time: int, price: int) -> Sale:
    pair = Pair(intern(e.series), intern(e.buy_member), e.buy, intern(e.sell_member), e.sell)
    return Sale(e.trade_id, time, pair, e.qty, price, e.multiplier)


class Tape:
    """It starts after that many trades and auctions, which both runs share."""

    def __init__(self, trades: int = 0, auctions: int = 0) -> None:
        self._shared_trades, self._shared_auctions = trades, auctions
        self._sales: list[Sale] = []
        self._auctions: dict[int, tuple[str, str, int]] = {}
        self._auction_ids: dict[tuple[str, str, int], int] = {}
        self._revised: dict[int, Sale | None] = {}  # None if it is busted
        self._earlier: dict[int, Sale | None] = {}  # shared trades, as they stood until revised

    def observe(self, events: Iterable[Output]) -> None:
        for e in [e for e in events if type(e) in _KEPT]:
            if isinstance(e, outputs.Trade):
                self._sales.append(_sale(e, e.time, e.price))
            elif isinstance(e, outputs.AuctionStarted):
                self._auctions[e.auction] = (e.member, e.id, e.time)
                self._auction_ids[e.member, e.id, e.time] = e.auction
            elif isinstance(e, (outputs.Busted, outputs.Adjusted, outputs.Reinstated)):
                deal = e.deal
                sale = _sale(deal, deal.traded_at, deal.price)
                if deal.trade_id <= self._shared_trades:
                    before = sale._replace(price=getattr(e, "old_price", deal.price))
                    was_busted = isinstance(e, outputs.Reinstated)
                    self._earlier.setdefault(deal.trade_id, None if was_busted else before)
                self._revised[deal.trade_id] = None if isinstance(e, outputs.Busted) else sale

    def standing(self, other: "Tape") -> Iterator[Sale]:
        """Its trades after busts and adjustments, with the shared ones that either run revised."""
        earlier = sorted((other._earlier | self._earlier).items())
        for trade_id, sale in [*earlier, *[(sale.trade_id, sale) for sale in self._sales]]:
            final = self._revised.get(trade_id, sale)
            if final is not None:
                yield final

    def renumbered(self, event: inputs.Input, recorded: "Tape") -> inputs.Input:
        """A recorded input, naming this run's trade or auction, or 0 if it has no such one."""
        if not isinstance(event, _NUMBERED):
            return event
        copy: Any = inputs.decode(event.to_bytes())[0]
        if isinstance(event, inputs.Response):
            if event.auction > self._shared_auctions:
                key = recorded._auctions.get(event.auction, ("", "", 0))
                copy.auction = self._auction_ids.get(key, 0)
        elif event.trade_id > self._shared_trades:
            copy.trade_id = self._counterpart(event.trade_id, recorded)
        return event if copy == event else copy

    def _counterpart(self, trade_id: int, recorded: "Tape") -> int:
        at = bisect_left(recorded._sales, trade_id, key=lambda sale: sale.trade_id)
        if at == len(recorded._sales) or recorded._sales[at].trade_id != trade_id:
            return 0
        sale = recorded._sales[at]
        place, twins = recorded._like(sale).index(sale), self._like(sale)
        return twins[place].trade_id if place < len(twins) else 0

    def _like(self, sale: Sale) -> list[Sale]:
        start = bisect_left(self._sales, sale.time, key=lambda each: each.time)
        end = bisect_right(self._sales, sale.time, key=lambda each: each.time)
        return [each for each in self._sales[start:end] if each.pair == sale.pair]


def rerun(
    matcher: Matcher,
    events: list[inputs.Input],
    tape: Tape,
    recorded: Tape,
    own: set[int] | None = None,
) -> list[Output]:
    """Apply inputs, renumbering each in its place, unless its identity is in `own`."""
    made: list[Output] = []
    start = 0
    for end in [*[at for at, e in enumerate(events) if isinstance(e, _NUMBERED)], len(events)]:
        answers = matcher.apply_all(events[start:end])
        tape.observe(answers)
        made += answers
        if end < len(events) and id(events[end]) not in (own or ()):
            events[end] = tape.renumbered(events[end], recorded)
        start = end
    return made
