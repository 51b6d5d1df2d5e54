"""The top-of-book feed, with the traffic mitigation of Rule 21.14(b) and (c).

Trades are sent at once. A changed series queues until the step ends, and then only its latest quote
is sent: new prices first, then new sizes.
"""

from collections import Counter, defaultdict
from typing import Final, NamedTuple

from sortedcontainers import SortedDict

from strikelog.projectors.feeds import layouts
from strikelog.projectors.feeds.display import Execution, Shown
from strikelog.projectors.feeds.framing import Framer
from strikelog.projectors.feeds.layouts import SHORT_QTY_MAX, U32_MAX, short_price


class _Best(NamedTuple):
    price: int
    qty: int
    customer_qty: int


_EMPTY: Final = _Best(0, 0, 0)


class _Ladder:
    def __init__(self, side: bytes) -> None:
        self.side = side
        self.levels: SortedDict[int, list[int]] = SortedDict()
        self.sent = _EMPTY

    def best(self) -> _Best:
        if not self.levels:
            return _EMPTY
        price, (qty, customer_qty) = self.levels.peekitem(-1 if self.side == b"B" else 0)
        return _Best(price, min(qty, U32_MAX), min(customer_qty, U32_MAX))


class Top:
    def __init__(self, framer: Framer) -> None:
        self._send = framer.send
        self._books: defaultdict[bytes, tuple[_Ladder, _Ladder]] = defaultdict(
            lambda: (_Ladder(b"B"), _Ladder(b"S"))
        )
        self._volumes: Counter[bytes] = Counter()
        self._queue: dict[bytes, None] = {}

    def add(self, order: Shown) -> None:
        self._change(order, order.qty)

    def move(self, old: Shown, new: Shown) -> None:
        self._change(old, -old.qty)
        self._change(new, new.qty)

    def reduce(self, order: Shown, qty: int) -> None:
        self._change(order, -qty)

    def execute(self, execution: Execution, order: Shown, shown_qty: int) -> None:
        self.execute_hidden(execution)
        self._change(order, -shown_qty)

    def execute_hidden(self, execution: Execution) -> None:
        self._trade(execution, execution.qty, execution.condition)

    def execute_away(self, execution: Execution) -> None:
        """It is no part of this exchange's volume."""

    def break_trade(self, execution: Execution) -> None:
        self._trade(execution, -execution.qty, b"X")

    def end_step(self) -> None:
        resized = []
        for symbol in self._queue:
            bests = [(ladder, ladder.best()) for ladder in self._books[symbol]]
            changed = [(ladder, best) for ladder, best in bests if best != ladder.sent]
            if any(best.price != ladder.sent.price for ladder, best in changed):
                self._update(symbol, changed)
            elif changed:
                resized.append((symbol, changed))
        for symbol, changed in resized:
            self._update(symbol, changed)
        self._queue.clear()

    def _change(self, order: Shown, qty: int) -> None:
        levels = self._books[order.symbol][order.side == b"S"].levels
        level = levels.setdefault(order.price, [0, 0])
        level[0] += qty
        if order.marks.is_customer:
            level[1] += qty
        if level[0] == 0:
            del levels[order.price]
        self._queue[order.symbol] = None

    def _trade(self, execution: Execution, added: int, condition: bytes) -> None:
        exec_id, symbol, price, qty, _ = execution
        self._volumes[symbol] += added
        volume = min(self._volumes[symbol], U32_MAX)
        self._send(layouts.TOP_TRADE, symbol, qty, price, exec_id, volume, condition)

    def _update(self, symbol: bytes, changed: list[tuple[_Ladder, _Best]]) -> None:
        long: list[int] = []
        short: list[int] = []
        for ladder, best in changed:
            ladder.sent = best
            long += best
            price = short_price(best.price, signed=False)
            if price is not None and best.qty <= SHORT_QTY_MAX:
                short += price, best.qty, best.customer_qty
        fits = len(short) == len(long)
        if len(changed) == 2:
            layout = layouts.TWO_SIDE_SHORT if fits else layouts.TWO_SIDE_LONG
            self._send(layout, symbol, 0, *(short if fits else long))
        else:
            layout = layouts.ONE_SIDE_SHORT if fits else layouts.ONE_SIDE_LONG
            self._send(layout, symbol, changed[0][0].side, 0, *(short if fits else long))
