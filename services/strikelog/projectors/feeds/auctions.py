"""The messages of complex order auctions, Rule 21.20(d)(2). Responses are never shown."""

from strikelog.projectors.feeds import layouts
from strikelog.projectors.feeds.display import ANONYMOUS, Execution, Marks
from strikelog.projectors.feeds.framing import Framer
from strikelog.projectors.feeds.orders import side_code
from strikelog.values.feed_symbols import IDS_PER_UNIT
from strikelog_schemas import outputs
from strikelog_schemas.enums import Capacity


class _Auction:
    def __init__(self, auction_id: int, qty: int) -> None:
        self.auction_id = auction_id
        self.left = qty  # as the feed's readers reckon it


class Auctions:
    def __init__(self, framer: Framer, unit: int) -> None:
        self._framer = framer
        self._base = unit * IDS_PER_UNIT
        self._by_order: dict[int, _Auction] = {}
        self._ended: set[int] = set()

    def start(self, e: outputs.AuctionStarted, symbol: bytes, marks: Marks) -> None:
        auction = self._by_order[e.order_id] = _Auction(self._base + e.auction, e.qty)
        self._framer.send(
            layouts.AUCTION_NOTIFICATION, symbol, auction.auction_id, b"C", side_code(e.side),
            e.price or 0, e.qty, b"C" if e.capacity is Capacity.CUSTOMER else b"N",
            marks.participant, self._framer.offset(e.ends), ANONYMOUS,
        )  # fmt: skip

    def end(self, e: outputs.AuctionEnded) -> None:
        """Its trades follow, so what is left is not yet known."""
        self._ended.add(self._base + e.auction)

    def fill(self, order_id: int, execution: Execution) -> None:
        auction = self._by_order.get(order_id)
        if auction is not None:
            auction.left -= execution.qty
            self._framer.send(
                layouts.AUCTION_TRADE, auction.auction_id, execution.exec_id, execution.price,
                execution.qty,
            )  # fmt: skip

    def withdraw(self, order_id: int) -> None:
        """The order is in its auction no more, if it was in one."""
        auction = self._by_order.pop(order_id, None)
        if auction is not None and auction.left:
            self._framer.send(layouts.AUCTION_CANCEL, auction.auction_id)

    def end_step(self) -> None:
        if self._ended:
            for order_id, auction in list(self._by_order.items()):
                if auction.auction_id in self._ended:
                    self.withdraw(order_id)
            self._ended.clear()
