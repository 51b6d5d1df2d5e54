"""What every step of a trading day shares: the clock, settings, counters and outputs."""

from collections import deque
from typing import Final, final

from strikelog.matcher.book import Book
from strikelog.matcher.ledger import Ledger
from strikelog.matcher.timers import Timer, Timers
from strikelog_schemas.groups import Rulebook
from strikelog_schemas.outputs import Output

ORDER_IDS_PER_UNIT: Final = 10**12


@final
class Session:
    def __init__(self, unit: int) -> None:
        self.seq = 0
        self.time_ns = 0
        self.date = ""  # empty until the day starts
        self.rules = Rulebook(0, 0, 0)
        self.closed = False
        self.timers = Timers()
        self.bells: list[Timer] = []  # the open and the close
        self.ledger = Ledger()
        self.outputs: list[Output] = []
        self.touched: deque[Book] = deque()
        self.touched_strategies: deque[Book] = deque()
        self.auctioning: dict[int, Book] = {}  # by auction id
        self.unsettled = False
        self.stamp = 0
        self.order_id = unit * ORDER_IDS_PER_UNIT
        self.trade_id = 0
        self.auction_id = 0

    def emit(self, output: Output) -> None:
        self.outputs.append(output)

    def next_stamp(self) -> int:
        """Time priority is this counter, so that no two orders tie."""
        self.stamp += 1
        return self.stamp

    def next_order_id(self) -> int:
        self.order_id += 1
        return self.order_id

    def next_trade_id(self) -> int:
        self.trade_id += 1
        return self.trade_id

    def touch(self, book: Book) -> None:
        """Have a book settled before the input ends. A plain book has nothing to settle."""
        if book.special:
            self.insist_on(book)

    def insist_on(self, book: Book) -> None:
        if not book.touched:
            book.touched = self.unsettled = True
            (self.touched_strategies if book.is_complex else self.touched).append(book)
