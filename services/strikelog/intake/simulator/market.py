"""What the actors know: the listings, which books are open, and whose orders are live."""

from collections import deque
from dataclasses import dataclass
from typing import Final, Protocol

from strikelog.intake.simulator.dice import Dice
from strikelog.intake.simulator.listings import INPUTS_PER_SERIES, Option, Stock
from strikelog.values.times import MINUTE
from strikelog_schemas import outputs
from strikelog_schemas.enums import LuldState, Reroute, SeriesState, Side, Tif
from strikelog_schemas.inputs import Input

_MULTIPLIER: Final = 100


class Actor(Protocol):
    def act(self, time: int) -> Input | None:
        """One input, or None if the actor has nothing to do just now."""


@dataclass(slots=True)
class LiveOrder:
    order_id: int
    id: str
    member: str
    option: Option
    side: Side
    price: int  # 0 for a stop with no limit
    leaves: int
    reroutes: bool
    filled: int = 0


class Market:
    def __init__(self, dice: Dice, stocks: list[Stock], events: int) -> None:
        self.dice = dice
        self.stocks = stocks
        self.options = {option.symbol: option for stock in stocks for option in stock.options}
        ranked = [pair for stock in stocks for pair in enumerate(stock.options)]
        ranked.sort(key=lambda pair: pair[0])
        self.active = [option for _, option in ranked[: max(2, events // INPUTS_PER_SERIES)]]
        self.live: list[LiveOrder] = []
        self._places: dict[int, int] = {}  # in `live`, by the exchange's order id
        self.spreads: dict[int, tuple[str, str]] = {}  # live complex orders' ids and members
        self.auctions: dict[int, int] = {}  # when each running auction ends, the first first
        self.last_purchases: dict[str, int] = {}  # trade ids, by member
        self._ids = 0
        self.mean_gap = 390 * MINUTE // events  # between inputs
        self.barred: set[str] = set()  # members that may not trade just now
        self.follow_ups: deque[Input] = deque()  # sent next, and stamped then
        self.winding_down = False  # too few inputs are left to answer a new route

    def next_id(self, prefix: str) -> str:
        self._ids += 1
        return f"{prefix}{self._ids}"

    def observe(self, events: list[outputs.Output]) -> None:
        for event in events:
            if isinstance(event, outputs.Cancelled):
                self._resize(event.order_id, event.leaves, 0)
            elif isinstance(event, outputs.Accepted):
                self._accept(event)
            elif isinstance(event, outputs.Trade):
                self._resize(event.buy_fill.order_id, event.buy_fill.leaves, event.qty)
                self.last_purchases[event.buy_member] = event.trade_id
                self._resize(event.sell_fill.order_id, event.sell_fill.leaves, event.qty)
            elif isinstance(event, outputs.Replaced) and event.order_id in self._places:
                order = self.live[self._places[event.order_id]]
                order.id, order.price = event.id, event.price or order.price
                self._resize(event.order_id, event.leaves, 0)
            elif isinstance(event, outputs.RouteReturned):
                self._resize(event.order_id, event.leaves, event.filled)
            else:
                self._note_complex(event)
                self._note_standing(event)

    def _note_complex(self, event: outputs.Output) -> None:
        # Fills reach `_resize` through the trades of the legs.
        if isinstance(event, outputs.ComplexAccepted) and event.auction is None:
            self.spreads[event.order_id] = (event.id, event.member)
        elif isinstance(event, outputs.AuctionStarted):
            self.auctions[event.auction] = event.ends
        elif isinstance(event, outputs.AuctionEnded):
            del self.auctions[event.auction]

    def _note_standing(self, event: outputs.Output) -> None:
        # A `series` that is not among the options is a strategy.
        if isinstance(event, outputs.StateChanged) and event.series in self.options:
            option = self.options[event.series]
            option.state = event.state
            if event.state not in (SeriesState.OPEN, SeriesState.OPENING, SeriesState.PRE_OPEN):
                option.quotes.clear()
        elif isinstance(event, outputs.SeriesListed) and event.series in self.options:
            self.options[event.series].closing_only = event.closing_only
            self.options[event.series].adjusted = event.multiplier != _MULTIPLIER
        elif isinstance(event, outputs.LuldChanged):
            for stock in self.stocks:
                if stock.symbol == event.symbol:
                    stock.in_luld = event.state is not LuldState.NORMAL
        elif isinstance(event, outputs.MemberUpdated):
            self.barred.discard(event.member)
            if event.suspended or not event.guaranteed:
                self.barred.add(event.member)

    def _accept(self, event: outputs.Accepted) -> None:
        option, handling = self.options.get(event.series), event.handling
        # A GTD order is left to expire: its timer could fire just ahead of a cancel.
        if option is None or event.tif in (Tif.IOC, Tif.FOK, Tif.GTD):
            return
        reroutes = handling is not None and handling.reroute is not Reroute.NONE
        self._places[event.order_id] = len(self.live)
        self.live.append(LiveOrder(
            event.order_id, event.id, event.member, option, event.side, event.price or 0,
            event.qty, reroutes,
        ))  # fmt: skip

    def _resize(self, order_id: int, leaves: int, filled: int) -> None:
        if not leaves:
            self.spreads.pop(order_id, None)
        place = self._places.get(order_id)
        if place is None:
            return
        if leaves:
            self.live[place].leaves = leaves
            self.live[place].filled += filled
            return
        self.live[place] = self.live[-1]
        self._places[self.live.pop().order_id] = place
        del self._places[order_id]
