"""What the actors know: the listings, which books are open, and whose orders are live."""

from dataclasses import dataclass
from typing import Protocol

from strikelog.intake.simulator.dice import Dice
from strikelog.intake.simulator.listings import INPUTS_PER_SERIES, Option, Stock
from strikelog_schemas import outputs
from strikelog_schemas.enums import SeriesState, Side, Tif
from strikelog_schemas.inputs import Input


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
    price: int
    leaves: int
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
        self._ids = 0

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
                self._resize(event.sell_fill.order_id, event.sell_fill.leaves, event.qty)
            elif isinstance(event, outputs.Replaced) and event.order_id in self._places:
                order = self.live[self._places[event.order_id]]
                order.id, order.price = event.id, event.price or order.price
                self._resize(event.order_id, event.leaves, 0)
            elif isinstance(event, outputs.StateChanged):
                option = self.options[event.series]
                option.is_open = event.state is SeriesState.OPEN
                if event.state is SeriesState.REGULATORY_HALT:
                    option.quotes.clear()

    def _accept(self, event: outputs.Accepted) -> None:
        if event.price is not None and event.tif is not Tif.IOC:
            option = self.options[event.series]
            self._places[event.order_id] = len(self.live)
            self.live.append(
                LiveOrder(
                    event.order_id,
                    event.id,
                    event.member,
                    option,
                    event.side,
                    event.price,
                    event.qty,
                )
            )

    def _resize(self, order_id: int, leaves: int, filled: int) -> None:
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
