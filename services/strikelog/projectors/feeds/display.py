"""All that a feed may learn of orders and trades. Hidden sizes and prices have no place in it."""

from typing import Final, NamedTuple, Protocol

ANONYMOUS: Final = b"    "


class Marks(NamedTuple):
    """What the public is told of whose order it is."""

    is_customer: bool = False
    participant: bytes = ANONYMOUS


UNMARKED: Final = Marks()


class Shown:
    """The displayed part of an order."""

    __slots__ = ("feed_id", "marks", "price", "qty", "side", "symbol")

    def __init__(self, symbol: bytes, side: bytes, price: int, qty: int, marks: Marks) -> None:
        self.symbol = symbol
        self.side = side
        self.price = price
        self.qty = qty
        self.marks = marks
        self.feed_id = 0


class Execution(NamedTuple):
    exec_id: int
    symbol: bytes
    price: int
    qty: int
    condition: bytes


class Display(Protocol):
    """A feed's way of telling changes. An order's `qty` is already what remains of it."""

    def add(self, order: Shown) -> None: ...

    def move(self, old: Shown, new: Shown) -> None:
        """The order lost its place, and is displayed again."""

    def reduce(self, order: Shown, qty: int) -> None: ...

    def execute(self, execution: Execution, order: Shown, shown_qty: int) -> None: ...

    def execute_hidden(self, execution: Execution) -> None: ...

    def execute_away(self, execution: Execution) -> None: ...

    def break_trade(self, execution: Execution) -> None: ...

    def end_step(self) -> None: ...
