"""Which unit of several an input goes to.

It goes by the fields that an input has, so a new type needs nothing here. All that the router knows
it learns from outputs, so matching a journal again rebuilds it.
"""

import zlib
from collections import OrderedDict
from collections.abc import Sequence

from strikelog.days import is_venue_wide
from strikelog.errors import InputError
from strikelog_schemas import inputs, outputs

_Key = tuple[str, str]
_MOST_IN_FLIGHT = 200_000


class _LiveIds:
    """The members' ids of one unit's live orders and quotes."""

    def __init__(self) -> None:
        self.holders: dict[_Key, int] = {}  # a quote's two sides share one id
        self._keys: dict[int, _Key] = {}
        self._quotes: dict[_Key, list[int]] = {}

    def observe(self, event: outputs.Output) -> None:
        if isinstance(event, (outputs.Accepted, outputs.ComplexAccepted)):
            self._name(event.order_id, (event.member, event.id))
        elif isinstance(event, (outputs.Trade, outputs.ComplexTrade)):
            for fill in (event.buy_fill, event.sell_fill):
                if fill.leaves == 0:
                    self._end(fill.order_id)
        elif isinstance(event, outputs.Quoted):
            sides = [side for side in (event.bid_order_id, event.ask_order_id) if side is not None]
            for order_id in self._quotes.get((event.member, event.series), []):
                self._end(order_id)
            self._quotes[event.member, event.series] = sides
            for order_id in sides:
                self._name(order_id, (event.member, event.id))
        elif getattr(event, "leaves", None) == 0:
            self._end(getattr(event, "order_id", 0))
        elif isinstance(event, outputs.Replaced):
            self._name(event.order_id, (event.member, event.id))

    def _name(self, order_id: int, key: _Key) -> None:
        self._end(order_id)
        self._keys[order_id] = key
        self.holders[key] = self.holders.get(key, 0) + 1

    def _end(self, order_id: int) -> None:
        key = self._keys.pop(order_id, None)
        if key is not None:
            self.holders[key] -= 1
            if self.holders[key] == 0:
                del self.holders[key]


class Router:
    def __init__(self, units: int) -> None:
        self._units = units
        self._live = [_LiveIds() for _ in range(units)]
        self._classes: dict[str, int] = {}
        self._sent: OrderedDict[_Key, int] = OrderedDict()
        self._auctions: dict[tuple[int, int], bool] = {}  # those running, by unit and id

    def observe(self, unit: int, events: list[outputs.Output]) -> None:
        live = self._live[unit]
        for event in events:
            if isinstance(event, outputs.ClassListed):
                self._classes[event.class_] = unit
            elif isinstance(event, outputs.AuctionStarted):
                self._auctions[unit, event.auction] = True
            elif isinstance(event, outputs.AuctionEnded):
                del self._auctions[unit, event.auction]
            else:
                live.observe(event)

    def route_ahead(self, event: inputs.Input) -> Sequence[int]:
        """For a client, which sends more before it has seen the outputs of what it sent."""
        member, name = getattr(event, "member", ""), getattr(event, "id", "")
        names_an_order = isinstance(event, (inputs.Cancel, inputs.Replace, inputs.RouteReport))
        if names_an_order and event.unit is None:
            event.unit = self._sent.get((member, name))
        units = self.route(event)
        if isinstance(event, inputs.Class):
            self._classes[event.root] = units[0]
        elif member and name and len(units) == 1:
            self._sent[member, getattr(event, "new_id", None) or name] = units[0]
            if len(self._sent) > _MOST_IN_FLIGHT:
                self._sent.popitem(last=False)
        return units

    def route(self, event: inputs.Input) -> Sequence[int]:
        if is_venue_wide(event):
            return range(self._units)
        unit = self._by_product(event)
        if unit is None and event.unit is not None:
            if not 0 <= event.unit < self._units:
                raise InputError(f"it is for unit {event.unit}, but the last is {self._units - 1}")
            return [event.unit]
        if hasattr(event, "trade_id"):
            raise InputError("each unit numbers its own trades, so it needs a `unit`")
        if isinstance(event, inputs.Exercise):  # its id is not an order's
            return [unit or 0]
        # An id that is live in another unit goes there, to be rejected: it must stay unique.
        holder = self._holder(event, getattr(event, "id", None))
        if holder is not None:
            taken = self._holder(event, getattr(event, "new_id", None))
            holder = holder if taken is None else taken
        elif unit is None and isinstance(event, inputs.Response):
            running = [u for u in range(self._units) if (u, event.auction) in self._auctions]
            if len(running) > 1:
                raise InputError(
                    f"several units are running an auction {event.auction}: give `unit`"
                )
            holder = running[0] if running else None
        if unit is None:
            # Journalled, since units do not keep the order of inputs that share a time.
            event.unit = unit = holder or 0
        return [unit if holder is None else holder]

    def _holder(self, event: inputs.Input, name: str | None) -> int | None:
        member = getattr(event, "member", None)
        if name is not None and member is not None:
            for unit, live in enumerate(self._live):
                if (member, name) in live.holders:
                    return unit
        return None

    def _by_product(self, event: inputs.Input) -> int | None:
        if isinstance(event, inputs.Class):
            return self._of_class(event)
        if isinstance(event, inputs.Series):
            return self._of_root(event.symbol[:-15])
        series: str | None = getattr(event, "series", None)
        if isinstance(event, (inputs.Complex, inputs.Strategy)) and event.legs:
            series = event.legs[0].series
        if series is not None:
            return self._of_root(series[:-15])  # an OSI symbol's tail has a fixed width
        root: str | None = getattr(event, "class_", None)
        if root is not None:
            return self._of_root(root)
        underlying: str | None = getattr(event, "symbol", None)
        return None if underlying is None else self._of_underlying(underlying)

    def _of_class(self, event: inputs.Class) -> int:
        if event.underlying is None:
            return self._of_root(event.root)
        unit = self._of_underlying(event.underlying)
        if self._classes.get(event.root, unit) != unit:
            raise InputError(
                f"class {event.root!r} cannot change its underlying to {event.underlying!r} "
                "during the day, since that is in another unit"
            )
        return unit

    def _of_root(self, root: str) -> int:
        unit = self._classes.get(root)
        return self._of_underlying(root) if unit is None else unit

    def _of_underlying(self, symbol: str) -> int:
        return zlib.crc32(symbol.encode()) % self._units
