"""A strategy's book and its auctions: the structures, with no rules."""

from typing import final

from strikelog.matcher.book import Book, Order, Place
from strikelog.matcher.complex import shapes
from strikelog.matcher.series import Series
from strikelog.matcher.terms import Terms
from strikelog.matcher.timers import Timer
from strikelog_schemas.groups import Leg


@final
class Part:
    def __init__(self, series: Series, ratio: int) -> None:
        self.series = series
        self.ratio = ratio
        self.sign = 1 if ratio > 0 else -1


@final
class Auction:
    def __init__(self, number: int, order: Order, price: int | None) -> None:
        self.number = number
        self.order = order
        self.price = price
        self.timer: Timer | None = None
        self.responses: dict[int, Order] = {}

    def is_withdrawn(self) -> bool:
        return self.order.place is not Place.AUCTION or self.order.timer is not self.timer


@final
class Strategy(Book):
    def __init__(self, symbol: str, legs: list[Leg], parts: list[Part]) -> None:
        first = parts[0].series
        super().__init__(symbol, first.root, first.expiration)
        self.special = self.is_complex = True
        self.legs = legs
        self.parts = parts
        self.option_class = first.option_class
        shape = [
            shapes.Option(p.ratio, p.series.expiration, p.series.is_call, p.series.strike)
            for p in parts
        ]
        self.nature = shapes.nature(shape, first.is_european())
        self.values = shapes.value_range(shape)
        self.auctions: dict[int, Auction] = {}
        self.watching = False  # its legs tell it when they change
        self.indicator: Timer | None = None
        self.indicated: tuple[int | None, int, int] | None = None

    def involves(self, symbols: set[str]) -> bool:
        return any(part.series.symbol in symbols for part in self.parts)

    def is_empty(self) -> bool:
        return not (self.bids.levels or self.asks.levels or self.queue or self.auctions)


def terms_of(order: Order) -> Terms:
    terms = order.terms
    assert terms is not None
    return terms
