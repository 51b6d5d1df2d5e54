"""Follows the book as it was recorded, and turns each row into the inputs that re-drive it.

The recorded book decides which rows can be used and what size a cancel leaves. It never steers
an execution: that becomes an IOC with a price and a size, and the matcher chooses whom it fills.
"""

from collections import Counter, OrderedDict, defaultdict
from collections.abc import Mapping, Set
from dataclasses import dataclass
from itertools import islice, takewhile
from typing import Final, NamedTuple

from strikelog.intake.recordings.rows import Action, Layout, LeftOut, Row
from strikelog.intake.recordings.stand_ins import MAKER, TAKER, StandIn
from strikelog.matcher.validation import MAX_QTY, PRICE_LIMIT
from strikelog.values.prices import CENT
from strikelog_schemas import inputs
from strikelog_schemas.enums import Side, Tif
from strikelog_schemas.inputs import Input

# A late order is put ahead of at most this many others, so that inputs stay in step with rows.
_MOST_OVERTAKEN: Final = 50
_UNNAMED: Final = StandIn("", "")


class Execution(NamedTuple):
    id: str
    qty: int
    price: int


@dataclass(slots=True)
class _Resting:
    key: tuple[str, str]
    id: str
    ticker: str
    side: Side
    price: int
    leaves: int
    left_out: LeftOut | None
    last_row: int
    filled: int = 0


class Tape:
    """One pass over a recording. The first has no `stand_ins`, and only learns what it holds."""

    def __init__(
        self,
        layout: Layout,
        stand_ins: Mapping[str, StandIn] | None = None,
        last_mentions: Set[int] = frozenset(),
        queue_by_id: bool = False,
    ) -> None:
        self._layout = layout
        self._stand_ins = stand_ins or {}
        self._last_mentions = last_mentions
        self._queue_by_id = queue_by_id
        self._orders: dict[tuple[str, str], _Resting] = {}
        self._books: defaultdict[str, dict[tuple[str, str], _Resting]] = defaultdict(dict)
        self._queues: dict[tuple[str, Side, int], OrderedDict[str, _Resting]] = {}
        self._live_ids: set[str] = set()
        self._halted: set[str] = set()
        self._last_prices: dict[str, int] = {}
        self._highest_id = 0
        self.first_time = self.time = 0
        self.rows = self.adds = self.late_adds = self.requeued = 0
        self.early_rows = self.out_of_turn = 0
        self.first_prices: dict[str, int] = {}
        self.left_out: Counter[LeftOut] = Counter()
        self.executions: dict[str, Execution] = {}  # by the id of the IOC

    def never_closed(self) -> set[int]:
        """The number of the last row that mentions each order still resting."""
        return {order.last_row for order in self._orders.values() if order.left_out is None}

    def apply(self, row: Row) -> list[Input]:
        self.rows += 1
        if self.rows == 1:
            self.first_time = self.time = row.time
        self.early_rows += row.time < self.time
        self.time = max(self.time, row.time)
        if isinstance(row.action, LeftOut):
            return self._leave_out(row.action)
        if row.action is Action.CLEAR:
            return self._clear(row.ticker)
        if row.action in (Action.HALT, Action.RESUME):
            return self._change_state(row.ticker, row.action is Action.HALT)
        key = (row.ticker if self._layout.ids_per_ticker else "", row.id)
        order = self._orders.get(key)
        if order is not None:
            order.last_row = self.rows
            made = self._change(order, row)
        elif row.action is Action.ADD:
            made = self._add(key, row)
        else:
            return self._leave_out(LeftOut.NEVER_ADDED)
        if self.rows in self._last_mentions:
            made += self._reduce(self._orders[key], None)
        return made

    def _leave_out(self, cause: LeftOut) -> list[Input]:
        self.left_out[cause] += 1
        return []

    def _unusable(self, row: Row) -> LeftOut | None:
        if self._layout.only not in (None, row.ticker):
            return LeftOut.OTHER_TICKER
        if row.price is None or not 0 < row.price < PRICE_LIMIT:
            return LeftOut.PRICE
        if row.price % CENT:
            return LeftOut.SUB_CENT
        return None if 0 < row.qty <= MAX_QTY else LeftOut.SIZE

    def _add(self, key: tuple[str, str], row: Row) -> list[Input]:
        # An id must be unique among a member's live orders, in whatever series.
        name = f"{row.id}.{self.rows}" if row.id in self._live_ids else row.id
        price, cause = row.price or 0, self._unusable(row)
        order = _Resting(key, name, row.ticker, row.side, price, row.qty, cause, self.rows)
        self._orders[key] = self._books[row.ticker][key] = order
        if cause:
            return self._leave_out(cause)
        self.adds += 1
        self.first_prices.setdefault(row.ticker, price)
        self._last_prices[row.ticker] = price
        self._live_ids.add(name)
        series = self._stand_ins.get(row.ticker, _UNNAMED).series
        made: list[Input] = [inputs.Order(self.time, name, MAKER, series, row.side, row.qty, price)]
        overtaken = self._overtaken(order) if self._layout.ids_give_entry_time else []
        self._enqueue(order)
        for younger in overtaken:
            self._dequeue(younger)
            self._enqueue(younger)
            # A replace that does not lower the size goes to the back of the queue.
            made.append(inputs.Replace(self.time, younger.id, MAKER, price=price))
        self.requeued += len(overtaken)
        return made

    def _overtaken(self, order: _Resting) -> list[_Resting]:
        """The orders at its price that were entered after it, though published before it."""
        number = int(order.key[1])
        if number >= self._highest_id:
            self._highest_id = number
            return []
        self.late_adds += 1
        queue = self._queues.get((order.ticker, order.side, order.price))
        if not queue or not self._queue_by_id:
            return []
        younger = takewhile(lambda other: int(other.key[1]) > number, reversed(queue.values()))
        found = list(islice(younger, _MOST_OVERTAKEN + 1))
        return found[::-1] if len(found) <= _MOST_OVERTAKEN else []

    def _change(self, order: _Resting, row: Row) -> list[Input]:
        if row.action is Action.ADD:
            return self._leave_out(LeftOut.ADDED_TWICE)
        if row.action is Action.MODIFY:
            return self._modify(order, row)
        qty = None if row.action is Action.DELETE else row.qty
        if qty is not None and qty <= 0:
            return self._leave_out(LeftOut.SIZE)
        if order.left_out:
            self._leave_out(order.left_out)
        elif row.action is Action.EXECUTE:
            if order.ticker not in self._halted:
                return self._execute(order, row)
            self._leave_out(LeftOut.HALTED)
        return self._reduce(order, qty)

    def _execute(self, order: _Resting, row: Row) -> list[Input]:
        price = order.price if row.price is None else row.price
        cause = self._unusable(row._replace(ticker=order.ticker, price=price))
        if cause:
            return self._leave_out(cause) + self._reduce(order, row.qty)
        name = f"X{len(self.executions) + 1}"
        self.executions[name] = Execution(order.id, row.qty, price)
        queue = self._queues[order.ticker, order.side, order.price]
        self.out_of_turn += next(iter(queue)) != order.id
        order.filled += row.qty
        self._take(order, row.qty)
        side = Side.SELL if order.side is Side.BUY else Side.BUY
        series = self._stand_ins.get(order.ticker, _UNNAMED).series
        return [inputs.Order(self.time, name, TAKER, series, side, row.qty, price, Tif.IOC)]

    def _reduce(self, order: _Resting, qty: int | None) -> list[Input]:
        self._take(order, order.leaves if qty is None else qty)
        if order.left_out:
            return []
        return [inputs.Cancel(self.time, order.id, MAKER, qty if order.leaves > 0 else None)]

    def _modify(self, order: _Resting, row: Row) -> list[Input]:
        if row.qty == 0:
            return self._reduce(order, None)
        total = order.filled + row.qty
        if order.left_out or self._unusable(row) or row.side is not order.side or total > MAX_QTY:
            return self._reduce(order, None) + self._add(order.key, row)
        if row.price == order.price and row.qty == order.leaves:
            return self._leave_out(LeftOut.NO_CHANGE)
        if row.price == order.price and row.qty < order.leaves:
            return self._reduce(order, order.leaves - row.qty)
        self._dequeue(order)
        order.price, order.leaves = row.price or 0, row.qty
        self._enqueue(order)
        return [inputs.Replace(self.time, order.id, MAKER, qty=total, price=order.price)]

    def _clear(self, ticker: str) -> list[Input]:
        orders = list(self._books[ticker].values())
        made = [cancel for order in orders for cancel in self._reduce(order, None)]
        return made or self._leave_out(LeftOut.NO_CHANGE)

    def _change_state(self, ticker: str, halt: bool) -> list[Input]:
        if halt == (ticker in self._halted):
            return self._leave_out(LeftOut.NO_CHANGE)
        self._halted ^= {ticker}
        root = self._stand_ins.get(ticker, _UNNAMED).root
        if halt:
            return [inputs.Halt(self.time, root, regulatory=True)]
        # A class reopens at its underlying's next print.
        price = self._last_prices.get(ticker, CENT)
        return [inputs.Resume(self.time, root), inputs.Underlying(self.time, root, price)]

    def _take(self, order: _Resting, qty: int) -> None:
        order.leaves -= qty
        if order.leaves <= 0:
            del self._orders[order.key], self._books[order.ticker][order.key]
            if order.left_out is None:
                self._live_ids.remove(order.id)
                self._dequeue(order)

    def _enqueue(self, order: _Resting) -> None:
        level = (order.ticker, order.side, order.price)
        self._queues.setdefault(level, OrderedDict())[order.id] = order

    def _dequeue(self, order: _Resting) -> None:
        level = (order.ticker, order.side, order.price)
        del self._queues[level][order.id]
        if not self._queues[level]:
            del self._queues[level]
