"""Members, their orders and the books that they rest on: the structures, with no rules.

Both sides share one code path through `sign`, which is 1 for bids and -1 for offers: price `a` is
more aggressive than `b` when `sign * a > sign * b`. It is an `i64`, since compiled code
multiplies a negative `int` through Python objects.
"""

from collections import OrderedDict
from enum import Enum
from typing import Final, final

from librt import vecs
from librt.vecs import vec
from mypy_extensions import i64
from sortedcontainers import SortedDict

from strikelog.matcher.away import Journey
from strikelog.matcher.counters import Scope
from strikelog.matcher.departures import Departures
from strikelog.matcher.terms import Terms
from strikelog.matcher.timers import Timer
from strikelog_schemas.enums import Capacity, OpenClose, SeriesState, Side, Tif
from strikelog_schemas.groups import Handling, Party

NO_HANDLING: Final = Handling()
UNLIMITED: Final = 10**15  # times `sign`, the limit of a market order
_FAR: Final = UNLIMITED // 10  # beyond any price
_SPARE_LEVELS: Final = 16


class Place(Enum):
    """Where a live order is. It is in exactly one place."""

    IN_HAND = 0  # being processed
    BOOK = 1
    QUEUE = 2  # until its book opens
    READY = 3  # about to be processed
    STOPS = 4
    WAITING = 5
    AWAY = 6
    AUCTION = 7
    RESPONSE = 8  # to an auction


@final
class Member:
    def __init__(self, name: str) -> None:
        self.name = name
        self.party = Party(clearing=name, capacity=Capacity.FIRM, open_close=OpenClose.OPEN)
        self.firm = name
        self.sponsored: str | None = None
        self.suspended = False
        self.guaranteed = True
        self.orders: dict[str, Order] = {}  # a quote is here through either of its sides
        self.quotes: dict[str, Order] = {}  # by series
        self.risk: dict[str, Scope] | None = None  # by root
        self.credit_limit = 0
        self.routed_premium = 0
        self.duplicate_limit = 0
        self.last_routed = ""
        self.duplicates = 0
        self.duplicates_since_ns = 0
        # Its own values of these settings.
        self.fat_finger: int | None = None
        self.drill_through: int | None = None
        self.complex_max_qty: int | None = None


@final
class Order:
    """A live order, or one side of a quote."""

    def __init__(
        self,
        order_id: int,
        client_id: str,
        member: Member,
        book: "Book",
        side: Side,
        qty: int,
        price: int | None,
        tif: Tif,
        party: Party,
        handling: Handling,
    ) -> None:
        sign: i64 = 1 if side is Side.BUY else -1
        limit: int = sign * UNLIMITED if price is None else price
        self.order_id = order_id
        self.client_id = client_id
        self.member = member
        self.book = book
        self.side = side
        self.sign = sign
        self.tif = tif
        self.party = party
        self.handling = handling
        self.qty = qty  # the total size, fills included
        self.leaves = qty
        self.shown = 0  # what is on the book and not in reserve
        self.limit = limit
        self.cap = limit  # the limit, as cut by sliding or by a collar
        self.price = limit  # where it is ranked
        self.display_price = limit
        self.dark = False  # a bid below the lowest tick rests without being displayed
        self.entered = 0  # the priority counter when it arrived
        self.stamp = 0  # the same, when it last joined a queue
        self.place = Place.IN_HAND
        self.elected = False  # its stop price has been reached
        self.is_quote = False
        self.twin: Order | None = None  # a quote's other side
        self.level: Level | None = None
        self.ahead: Order | None = None
        self.behind: Order | None = None
        self.expiry: Timer | None = None
        self.timer: Timer | None = None
        self.journey: Journey | None = None
        self.terms: Terms | None = None

    def is_market(self) -> bool:
        return self.limit == self.sign * UNLIMITED

    def is_customer(self) -> bool:
        return self.party.capacity is Capacity.CUSTOMER

    def own_side(self) -> "Ladder":
        return self.book.bids if self.sign > 0 else self.book.asks

    def other_side(self) -> "Ladder":
        return self.book.asks if self.sign > 0 else self.book.bids

    def nearer(self, a: int, b: int) -> int:
        """The less aggressive of two prices."""
        return a if self.sign * a < self.sign * b else b

    def beyond(self, price: int, amount: int) -> int:
        """That much more aggressive. A setting may be any size, and this stays within 64 bits."""
        return price + self.sign * max(-_FAR, min(amount, _FAR))

    def reaches(self, bound: int, price: int) -> bool:
        """Whether, going no further than `bound`, it would trade at `price`."""
        return self.sign * bound >= self.sign * price


@final
class Level:
    """The orders ranked at one price, Rule 21.8(a).

    One linked list holds those displayed here and then, from `first_unseen`, those displayed at
    another price. Reserve size has a queue of its own, since a refill does not move it.
    """

    def __init__(self, price: int) -> None:
        self.price = price
        self.shown = 0  # displayed at this price
        self.customers = 0
        self.first: Order | None = None
        self.last: Order | None = None
        self.first_unseen: Order | None = None
        self.reserves: OrderedDict[int, Order] | None = None

    def link(self, order: Order) -> None:
        if order.is_customer():
            self.customers += 1
        behind = self.first_unseen
        if order.display_price != self.price:
            if behind is None:
                self.first_unseen = order
            behind = None
        ahead = self.last if behind is None else behind.ahead
        order.ahead, order.behind = ahead, behind
        if ahead is None:
            self.first = order
        else:
            ahead.behind = order
        if behind is None:
            self.last = order
        else:
            behind.ahead = order

    def unlink(self, order: Order) -> None:
        if order.is_customer():
            self.customers -= 1
        ahead, behind = order.ahead, order.behind
        if self.first_unseen is order:
            self.first_unseen = behind
        if ahead is None:
            self.first = behind
        else:
            ahead.behind = behind
        if behind is None:
            self.last = ahead
        else:
            behind.ahead = ahead
        order.ahead = order.behind = None


def chain(first: Order | None, stop: Order | None = None) -> list[Order]:
    """The orders of a level from `first` up to, but not including, `stop`."""
    orders = []
    while first is not None and first is not stop:
        orders.append(first)
        first = first.behind
    return orders


@final
class Ladder:
    """One side of a book, and the side lists of its orders that need watching, by order id.

    The best level always has orders. One behind it may stay when it empties, since its price is
    likely to be used again and a deep ladder is slow to close up.
    """

    def __init__(self, sign: i64) -> None:
        self.sign = sign
        self.levels: list[Level] = []  # best last, where changes are cheap
        self.ranks = vec[i64]()  # their prices times `sign`, side by side for the search
        self.empty_levels = 0
        self.shown_elsewhere: dict[int, int] = {}  # size displayed at a price it is not ranked at
        self.away = 0  # the best protected quote on this side at another exchange, or 0
        self.slid: dict[int, Order] = {}
        self.blocked = False  # one of those is held back by our own book
        self.discretionary: dict[int, Order] = {}
        self.reach = -UNLIMITED  # times `sign`, no discretion goes beyond this
        self.reroutable: dict[int, Order] = {}
        self.stops: SortedDict[tuple[int, int], Order] | None = None
        self.departures = Departures()
        self.owners: dict[str, int] | None = None  # displayed orders by member, once worth counting

    def best(self) -> Level | None:
        return self.levels[-1] if self.levels else None

    def index_of(self, price: int) -> int:
        """Where the level at this price is, or belongs."""
        ranks = self.ranks
        rank = self.sign * price
        low: i64 = 0
        high: i64 = len(ranks)
        while low < high:
            middle = (low + high) >> 1
            if ranks[middle] < rank:
                low = middle + 1
            else:
                high = middle
        return low

    def add(self, order: Order) -> None:
        index = self.index_of(order.price)
        rank = self.sign * order.price
        if index < len(self.ranks) and self.ranks[index] == rank:
            level = self.levels[index]
            if level.first is None:
                self.empty_levels -= 1
        else:
            level = Level(order.price)
            self.levels.insert(index, level)
            self._insert_rank(index, rank)
        level.link(order)
        if self.owners is not None and not order.dark:
            self.owners[order.member.name] = self.owners.get(order.member.name, 0) + 1
        order.level = level
        if order.shown < order.leaves:
            if level.reserves is None:
                level.reserves = OrderedDict()
            level.reserves[order.order_id] = order
        self.display(order, order.shown)

    def _insert_rank(self, index: i64, rank: i64) -> None:
        at: i64 = len(self.ranks)
        ranks = self.ranks = vecs.append(self.ranks, rank)
        while at > index:
            ranks[at] = ranks[at - 1]
            at -= 1
        ranks[index] = rank

    def remove(self, order: Order) -> None:
        level = order.level
        assert level is not None
        self.display(order, -order.shown)
        level.unlink(order)
        if self.owners is not None and not order.dark:
            count = self.owners.pop(order.member.name) - 1
            if count:
                self.owners[order.member.name] = count
        order.level = None
        if level.reserves is not None:
            level.reserves.pop(order.order_id, None)
        if level.first is None:
            self.empty_levels += 1
            self._drop_empty_levels()

    def _drop_empty_levels(self) -> None:
        levels = self.levels
        while levels and levels[-1].first is None:
            levels.pop()
            self.ranks, _ = vecs.pop(self.ranks)
            self.empty_levels -= 1
        if self.empty_levels > _SPARE_LEVELS and 2 * self.empty_levels > len(levels):
            self.levels = [level for level in levels if level.first is not None]
            self.ranks = vec[i64]([self.sign * level.price for level in self.levels])
            self.empty_levels = 0

    def is_within(self, bound: int) -> bool:
        """Whether an order from the other side, going as far as `bound`, would reach this one."""
        count = len(self.ranks)
        return count > 0 and self.ranks[count - 1] >= self.sign * bound

    def display(self, order: Order, change: int) -> None:
        """Keep the displayed totals in step with a change in the order's shown size."""
        level = order.level
        assert level is not None
        if order.display_price == level.price:
            level.shown += change
        elif change and not order.dark:
            total = self.shown_elsewhere.pop(order.display_price, 0) + change
            if total:
                self.shown_elsewhere[order.display_price] = total

    def best_displayed(self) -> int | None:
        best: int | None = None
        index = len(self.levels) - 1
        while index >= 0 and best is None:
            if self.levels[index].shown:
                best = self.levels[index].price
            index -= 1
        if self.shown_elsewhere:
            for price in self.shown_elsewhere:
                if best is None or self.sign * price > self.sign * best:
                    best = price
        return best

    def national_best(self) -> int | None:
        """The better of our displayed price and the away quotes."""
        own = self.best_displayed()
        if self.away and (own is None or self.sign * self.away > self.sign * own):
            return self.away
        return own


class Book:
    """Two ladders, and the orders that wait to reach them."""

    def __init__(self, symbol: str, root: str, expiration: str) -> None:
        self.symbol = symbol
        self.root = root
        self.expiration = expiration
        self.state = SeriesState.PRE_OPEN
        self.bids = Ladder(1)
        self.asks = Ladder(-1)
        self.queue: dict[int, Order] = {}
        self.ready: OrderedDict[int, Order] | None = None
        self.refills: list[Order] = []
        self.opening_timer: Timer | None = None
        self.special = False  # something beyond plain price/time has been used here
        self.touched = False  # it is due to be settled
        self.is_complex = False

    def involves(self, symbols: set[str]) -> bool:
        return self.symbol in symbols

    def resting(self) -> list[Order]:
        """The orders on both ladders, oldest time stamp first."""
        levels = self.bids.levels + self.asks.levels
        return sorted([o for level in levels for o in chain(level.first)], key=by_stamp)


def by_stamp(order: Order) -> int:
    return order.stamp


def by_entry(order: Order) -> int:
    return order.entered


def by_order_id(order: Order) -> int:
    return order.order_id
