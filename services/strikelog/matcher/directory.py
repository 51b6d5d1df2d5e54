"""Who and what the exchange knows, by name."""

from typing import final

from strikelog.matcher import actions
from strikelog.matcher.away import Venue
from strikelog.matcher.book import Book, Member, Order
from strikelog.matcher.series import Halt, OptionClass, Series, Underlying
from strikelog_schemas.enums import Reason


@final
class Directory:
    def __init__(self) -> None:
        self.members: dict[str, Member] = {}
        self.underlyings: dict[str, Underlying] = {}
        self.classes: dict[str, OptionClass] = {}
        self.series: dict[str, Series] = {}
        self.strategies: dict[str, Book] = {}
        self.venues: dict[str, Venue] = {}
        self.makers: dict[str, bool] = {}  # registered in every class, those to come included
        self.halt: Halt | None = None

    def underlying(self, symbol: str) -> Underlying:
        if symbol not in self.underlyings:
            self.underlyings[symbol] = Underlying(symbol)
        return self.underlyings[symbol]

    def venue(self, name: str) -> Venue:
        if name not in self.venues:
            self.venues[name] = Venue(name)
        return self.venues[name]

    def check_scope(self, root: str | None, symbol: str | None) -> Reason | None:
        if root is not None and root not in self.classes:
            return Reason.UNKNOWN_CLASS
        if symbol is not None:
            series = self.series.get(symbol)
            if series is None or (root is not None and series.root != root):
                return Reason.UNKNOWN_SERIES
        return None

    def in_scope(self, root: str | None, symbol: str | None) -> list[Series]:
        """One series, a class's, or all."""
        if symbol is not None:
            return [self.series[symbol]]
        return list(self.series.values() if root is None else self.classes[root].series)

    def live_orders(self) -> list[Order]:
        return actions.live_orders(list(self.members.values()))

    def orders_in(self, scope: list[Series]) -> list[Order]:
        """Complex orders with a leg there too."""
        symbols = {series.symbol for series in scope}
        return [order for order in self.live_orders() if order.book.involves(symbols)]

    def is_maker(self, member: Member) -> bool:
        """In anything at all."""
        if any(listed.makers.get(member.name) for listed in self.classes.values()):
            return True
        return any(series.makers.get(member.name) for series in self.series.values())
