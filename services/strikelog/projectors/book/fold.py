"""Outputs to rows of the book tables."""

from strikelog.projectors.rows import Row
from strikelog_schemas import outputs
from strikelog_schemas.enums import Side
from strikelog_schemas.outputs import Output


class _Level:
    def __init__(self, qty: int) -> None:
        self.qty = qty
        self.changes: list[Row] = []


class _Ladder:
    """One side of one series or strategy."""

    def __init__(self, series: str, side: str) -> None:
        self.series = series
        self.side = side
        self.levels: dict[int, _Level] = {}
        self.changed: list[int] = []


class BookFold:
    """Holds the levels that are displayed now, and nothing of the past."""

    def __init__(self, day: str, unit: int, levels: list[tuple[str, str, int, int]]) -> None:
        self._day = day
        self._unit = unit
        self._bids: dict[str, _Ladder] = {}
        self._asks: dict[str, _Ladder] = {}
        self._changed: list[_Ladder] = []
        self._position = 0
        for series, side, price, qty in levels:
            self._ladder(series, side == "buy").levels[price] = _Level(qty)

    def apply(self, batch: list[Output], position: int) -> list[list[Row]]:
        listed: dict[str, Row] = {}
        self._position = position
        for e in batch:
            if isinstance(e, outputs.Booked):
                self._add(e, e.series, e.side is Side.BUY, e.display_price, e.display_qty)
            elif isinstance(e, outputs.Cancelled):  # noqa: SIM114 (mypyc: one class, direct reads)
                self._add(e, e.series, e.side is Side.BUY, e.display_price, -e.display_qty)
            elif isinstance(e, (outputs.Unbooked, outputs.Resized)):
                self._add(e, e.series, e.side is Side.BUY, e.display_price, -e.display_qty)
            elif isinstance(e, outputs.Trade):  # noqa: SIM114
                self._add(e, e.series, True, e.buy_fill.display_price, -e.buy_fill.display_qty)
                self._add(e, e.series, False, e.sell_fill.display_price, -e.sell_fill.display_qty)
            elif isinstance(e, outputs.ComplexTrade):
                self._add(e, e.series, True, e.buy_fill.display_price, -e.buy_fill.display_qty)
                self._add(e, e.series, False, e.sell_fill.display_price, -e.sell_fill.display_qty)
            elif isinstance(e, outputs.Legged):
                self._add(e, e.series, e.side is Side.BUY, e.display_price, -e.display_qty)
            elif isinstance(e, (outputs.SeriesListed, outputs.StrategyListed)):
                listed[e.series] = (self._day, self._unit, e.series, e.underlying)
            self._position += 1
        levels, changes = self._drain()
        return [list(listed.values()), levels, changes]

    def _ladder(self, series: str, buy: bool) -> _Ladder:
        ladders = self._bids if buy else self._asks
        ladder = ladders.get(series)
        if ladder is None:
            ladder = ladders[series] = _Ladder(series, "buy" if buy else "sell")
        return ladder

    def _add(self, e: Output, series: str, buy: bool, price: int, qty: int) -> None:
        if qty == 0:
            return
        ladder = self._ladder(series, buy)
        level = ladder.levels.get(price)
        if level is None:
            level = ladder.levels[price] = _Level(0)
        if not level.changes:
            if not ladder.changed:
                self._changed.append(ladder)
            ladder.changed.append(price)
        level.qty += qty
        level.changes.append((
            self._day, self._unit, series, ladder.side, price,
            e.time, self._position, e.seq, level.qty,
        ))  # fmt: skip

    def _drain(self) -> tuple[list[Row], list[Row]]:
        """The batch's rows, level by level, which is the order of the tables' keys."""
        levels: list[Row] = []
        changes: list[Row] = []
        for ladder in self._changed:
            for price in sorted(ladder.changed):
                level = ladder.levels[price]
                levels.append((self._day, self._unit, ladder.series, ladder.side, price, level.qty))
                changes.extend(level.changes)
                if level.qty == 0:
                    del ladder.levels[price]
                else:
                    level.changes = []
            ladder.changed = []
        self._changed = []
        return levels, changes
