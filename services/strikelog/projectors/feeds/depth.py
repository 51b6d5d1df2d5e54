"""The order-by-order messages of the depth and complex feeds."""

from itertools import count
from typing import Final

from strikelog.projectors.feeds import layouts
from strikelog.projectors.feeds.display import ANONYMOUS, UNMARKED, Execution, Shown
from strikelog.projectors.feeds.framing import Framer
from strikelog.projectors.feeds.layouts import SHORT_QTY_MAX, short_price

_IDS_PER_UNIT: Final = 10**12
_DISPLAYED: Final = 0x01  # in a Modify, the clear bit 1 says that priority was lost


class Depth:
    def __init__(self, framer: Framer, unit: int, is_complex: bool) -> None:
        self._send = framer.send
        self._signed = is_complex
        # Not the exchange's ids, which would tie a refill to its order and count hidden orders.
        self._ids = count(unit * _IDS_PER_UNIT + 1)

    def add(self, order: Shown) -> None:
        order.feed_id = next(self._ids)
        start = order.feed_id, order.side, order.qty
        if order.marks != UNMARKED:
            self._send(
                layouts.ADD_EXPANDED, *start, order.symbol.ljust(8), order.price, _DISPLAYED,
                order.marks.participant, b"C" if order.marks.is_customer else b"N", ANONYMOUS,
                b"     ",
            )  # fmt: skip
        elif (price := self._short(order.price, order.qty)) is not None:
            self._send(layouts.ADD_SHORT, *start, order.symbol, price, _DISPLAYED)
        else:
            self._send(layouts.ADD_LONG, *start, order.symbol, order.price, _DISPLAYED)

    def move(self, old: Shown, new: Shown) -> None:
        new.feed_id = old.feed_id
        if (price := self._short(new.price, new.qty)) is not None:
            self._send(layouts.MODIFY_SHORT, new.feed_id, new.qty, price, _DISPLAYED)
        else:
            self._send(layouts.MODIFY_LONG, new.feed_id, new.qty, new.price, _DISPLAYED)

    def reduce(self, order: Shown, qty: int) -> None:
        if order.qty == 0:
            self._send(layouts.DELETE, order.feed_id)
        else:
            layout = layouts.REDUCE_SHORT if qty <= SHORT_QTY_MAX else layouts.REDUCE_LONG
            self._send(layout, order.feed_id, qty)

    def execute(self, execution: Execution, order: Shown, shown_qty: int) -> None:
        exec_id, _, price, qty, condition = execution
        if price == order.price and qty == shown_qty:
            self._send(layouts.EXECUTED, order.feed_id, qty, exec_id, condition)
        else:
            self._send(
                layouts.EXECUTED_AT, order.feed_id, qty, order.qty, exec_id, price, condition
            )

    def execute_hidden(self, execution: Execution) -> None:
        """Its order id is one that no order has, and its side is always B."""
        exec_id, symbol, price, qty, condition = execution
        short = self._short(price, qty)
        layout = layouts.TRADE_LONG if short is None else layouts.TRADE_SHORT
        price = price if short is None else short
        self._send(layout, next(self._ids), b"B", qty, symbol, price, exec_id, condition)

    def execute_away(self, execution: Execution) -> None:
        self.execute_hidden(execution)

    def break_trade(self, execution: Execution) -> None:
        self._send(layouts.TRADE_BREAK, execution.exec_id)

    def end_step(self) -> None:
        """Every change has been sent as it came."""

    def _short(self, price: int, qty: int) -> int | None:
        return short_price(price, self._signed) if qty <= SHORT_QTY_MAX else None
