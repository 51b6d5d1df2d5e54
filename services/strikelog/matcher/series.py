"""What is listed: underlyings, their classes and each series' book."""

from typing import final

from strikelog.matcher.away import AwayQuote
from strikelog.matcher.book import Book, Member
from strikelog.values.osi import Contract
from strikelog_schemas.enums import Allocation, ClassKind, LuldState, Ticks


@final
class Halt:
    def __init__(self, time_ns: int, regulatory: bool) -> None:
        self.time_ns = time_ns
        self.regulatory = regulatory


@final
class Underlying:
    def __init__(self, symbol: str) -> None:
        self.symbol = symbol
        self.classes: list[OptionClass] = []
        self.has_opened = False
        self.luld = LuldState.NORMAL
        self.waiting: dict[str, Series] = {}  # for a valid opening price


@final
class OptionClass:
    def __init__(self, root: str, underlying: Underlying) -> None:
        self.root = root
        self.underlying = underlying
        self.kind = ClassKind.EQUITY
        self.ticks = Ticks.STANDARD
        self.allocation = Allocation.PRICE_TIME
        self.position_limit: int | None = None
        self.max_legs: int | None = None
        self.max_legging_legs: int | None = None
        self.series: list[Series] = []
        self.chains: dict[str, list[Series]] = {}  # by expiry and put or call
        self.makers: dict[str, bool] = {}
        self.halt: Halt | None = None


@final
class Print:
    """A last sale that the settle step has yet to see."""

    def __init__(self, price: int, stamp: int, here: bool) -> None:
        self.price = price
        self.stamp = stamp
        self.here = here


@final
class Series(Book):
    def __init__(self, symbol: str, contract: Contract, option_class: OptionClass) -> None:
        super().__init__(symbol, option_class.root, contract.expiration)
        self.option_class = option_class
        self.is_call = contract.put_call == "C"
        self.strike = contract.strike
        self.chain = option_class.chains.setdefault(contract.expiration + contract.put_call, [])
        self.expired = False
        self.multiplier = 100
        self.previous_close: int | None = None
        self.last_sale = 0
        self.closing_only = False
        self.has_opened = False
        self.makers: dict[str, bool] = {}  # exceptions to the class's registrations
        self.halt: Halt | None = None
        self.away: dict[str, AwayQuote] | None = None
        self.away_changed = False
        self.away_bid_ended_ns = 0
        self.prints: list[Print] = []
        self.strategies: dict[str, Book] | None = None  # those with orders that it is a leg of

    def is_european(self) -> bool:
        return self.option_class.kind is ClassKind.INDEX

    def is_maker(self, member: Member) -> bool:
        registered = self.makers.get(member.name)
        if registered is None:
            return self.option_class.makers.get(member.name, False)
        return registered

    def has_maker(self) -> bool:
        return any((self.option_class.makers | self.makers).values())
