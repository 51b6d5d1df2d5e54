"""One series' prices and prints over a period, thinned to a bounded number of points.

Time is cut into buckets, which double in width whenever there are too many points. A bucket keeps
its last market, and its highest and lowest print.
"""

from bisect import bisect_right
from itertools import groupby
from operator import attrgetter
from typing import Final, NamedTuple

from strikelog.timeline.index import Index
from strikelog.timeline.life import Market
from strikelog.timeline.view import View
from strikelog_schemas import outputs
from strikelog_schemas.outputs import Output

MOST_POINTS = 2_000  # of each kind
Print = outputs.Trade | outputs.ComplexTrade | outputs.Legged | outputs.SaleReported
_PRINTS: Final = frozenset(Print.__args__)
_TIME: Final = attrgetter("time")
_PRICE: Final = attrgetter("price")


class Point(NamedTuple):
    time: int
    market: Market


class Trace:
    """Both ends of the period are included. `opening` is the market as it began."""

    def __init__(self, index: Index, series: str, since: int, until: int) -> None:
        self._venues = index.self_help(index.unit_of(series))
        self.points: list[Point] = []
        self.prints: list[Print] = []
        self.point_width_ns = 1
        self.print_width_ns = 0
        view, batches = index.before(series, time=since)
        helped = max((e.seq for e in self._venues if e.time < since), default=0)
        self.opening = Market(view, self._venues, helped)
        for batch in batches:
            inside = batch[: bisect_right(batch, until, key=_TIME)]
            self._add_points(view, inside)
            self._add_prints(inside)
            if len(inside) < len(batch):
                break

    def _add_points(self, view: View, batch: list[Output]) -> None:
        start = 0
        while start < len(batch):
            width = self.point_width_ns
            bucket = batch[start].time // width
            end = bisect_right(batch, (bucket + 1) * width - 1, start, key=_TIME)
            view.apply_all(batch[start:end])
            if self.points and self.points[-1].time // width == bucket:
                self.points.pop()
            last, start = batch[end - 1], end
            self.points.append(Point(last.time, Market(view, self._venues, last.seq)))
            while len(self.points) > MOST_POINTS:
                self.point_width_ns *= 2
                self.points = [*{p.time // self.point_width_ns: p for p in self.points}.values()]

    def _add_prints(self, batch: list[Output]) -> None:
        self.prints += [e for e in batch if type(e) in _PRINTS]  # type: ignore[misc]
        if self.print_width_ns:
            self._thin_prints()
        while len(self.prints) > MOST_POINTS:
            # No narrower bucket could be the last, if the prints are spread evenly.
            even = (self.prints[-1].time - self.prints[0].time) // MOST_POINTS
            self.print_width_ns = max(2 * self.print_width_ns, 1 << even.bit_length())
            self._thin_prints()

    def _thin_prints(self) -> None:
        kept: list[Print] = []
        for _, group in groupby(self.prints, lambda e: e.time // self.print_width_ns):
            prints = list(group)
            low, high = min(prints, key=_PRICE), max(prints, key=_PRICE)
            kept += [e for e in prints if e is low or e is high]
        self.prints = kept
