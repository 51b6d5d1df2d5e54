"""One unit's outputs to the datagrams of one feed. It does no I/O and reads no clock.

A step is the outputs of one input at one time. Its messages share datagrams, and wait for no other.
"""

from collections.abc import Callable, Iterable
from datetime import date
from typing import Any, Final

from strikelog.errors import InputError
from strikelog.projectors.feeds import layouts
from strikelog.projectors.feeds.auctions import Auctions
from strikelog.projectors.feeds.depth import Depth
from strikelog.projectors.feeds.display import Display
from strikelog.projectors.feeds.executions import Executions
from strikelog.projectors.feeds.framing import Datagram, Framer
from strikelog.projectors.feeds.layouts import Kind
from strikelog.projectors.feeds.listings import Listings
from strikelog.projectors.feeds.orders import Orders
from strikelog.projectors.feeds.top import Top
from strikelog.values.times import eastern
from strikelog_schemas import outputs as o
from strikelog_schemas.enums import RuleSet, Side, TradeKind
from strikelog_schemas.groups import Rulebook

_MOST_UNITS: Final = 255


class Publisher:
    def __init__(self, kind: Kind, unit: int) -> None:
        if unit >= _MOST_UNITS:
            raise InputError(f"a feed can number at most {_MOST_UNITS} units")
        self.framer = Framer(unit)
        self.listings = Listings(self.framer, unit, kind == "complex")
        self._books = self.listings.books
        self._display: Display = (
            Top(self.framer) if kind == "top" else Depth(self.framer, unit, kind == "complex")
        )
        self._orders = Orders(self._display)
        self._executions = Executions(self._display, unit)
        self._auctions = Auctions(self.framer, unit)
        self._settings: Rulebook | None = None
        self._step = (0, 0)
        self._of_the_venue: dict[type, Callable[[Any], None]] = {
            o.DayStarted: self._start_day,
            o.SettingsChanged: self._adopt,
            o.SeriesListed: self.listings.list_series,
            o.StrategyListed: self.listings.list_strategy,
            o.StateChanged: self._change_state,
            o.Busted: self._correct,
            o.Adjusted: self._correct,
            o.Reinstated: self._correct,
        }
        self._of_a_book: dict[type, Callable[[Any], None]] = {
            o.OpeningIndicated: self.listings.indicate,
            o.Accepted: self._accept,
            o.ComplexAccepted: self._accept,
            o.Quoted: self._quote,
            o.Booked: self._book,
            o.Unbooked: self._unbook,
            o.Cancelled: self._reduce,
            o.Resized: self._reduce,
            o.Trade: self._trade,
            o.ComplexTrade: self._trade,
            o.Legged: self._leg,
            o.RouteReturned: self._come_back,
            o.AuctionStarted: self._start_auction,
            o.AuctionEnded: self._auctions.end,
        }

    def take(self, batch: Iterable[o.Output]) -> list[Datagram]:
        """The datagrams of the steps that are now over. The last step may yet go on."""
        done: list[Datagram] = []
        for e in batch:
            if (e.seq, e.time) != self._step:
                done += self.end_step()
                self._step = e.seq, e.time
                self._move_to(e.time)
            if handle := self._of_a_book.get(type(e)):
                if e.series in self._books:  # type: ignore[attr-defined]
                    handle(e)
            elif handle := self._of_the_venue.get(type(e)):
                handle(e)
        return done

    def end_step(self) -> list[Datagram]:
        self._orders.settle()
        self._auctions.end_step()
        self.listings.end_step()
        self._display.end_step()
        return self.framer.drain()

    def has_closed(self) -> bool:
        return self._settings is not None and self.framer.time_ns >= self._settings.close_time

    def _move_to(self, time_ns: int) -> None:
        rules = self._settings
        if (
            rules
            and not (self.listings.is_queuing or rules.holiday)
            and time_ns >= rules.entry_time
        ):
            self.framer.move_to(rules.entry_time)
            self.listings.start_queuing()
        self.framer.move_to(time_ns)

    def _start_day(self, e: o.DayStarted) -> None:
        self.framer.midnight_ns = eastern(date.fromisoformat(e.date))
        self._orders.is_anonymous = e.rules is RuleSet.LAUNCH  # marks came with later filings
        self._adopt(e)

    def _adopt(self, e: o.DayStarted | o.SettingsChanged) -> None:
        self._settings = e.settings

    def _change_state(self, e: o.StateChanged) -> None:
        self._orders.settle()
        self.listings.change_state(e)

    def _accept(self, e: o.Accepted | o.ComplexAccepted) -> None:
        self._orders.enter(e.order_id, e.member, e.party, e.handling)

    def _quote(self, e: o.Quoted) -> None:
        for order_id in (e.bid_order_id, e.ask_order_id):
            if order_id is not None:
                self._orders.enter(order_id, e.member, e.party, e.handling)

    def _book(self, e: o.Booked) -> None:
        self._auctions.withdraw(e.order_id)
        self._orders.book(e, self._books[e.series].symbol)

    def _unbook(self, e: o.Unbooked) -> None:
        self._auctions.withdraw(e.order_id)
        self._orders.unbook(e)

    def _reduce(self, e: o.Cancelled | o.Resized) -> None:
        self._orders.reduce(e.order_id, e.display_qty)
        self._orders.note_leaves(e.order_id, e.leaves)
        if e.leaves == 0:
            self._auctions.withdraw(e.order_id)

    def _trade(self, e: o.Trade | o.ComplexTrade) -> None:
        fills = [e.sell_fill, e.buy_fill] if e.remover is Side.BUY else [e.buy_fill, e.sell_fill]
        iso = fills[1].order_id in self._orders.sweeping
        execution = self._executions.of_trade(e, self._books[e.series].symbol, iso)
        self._orders.execute(execution, [(fill.order_id, fill.display_qty) for fill in fills])
        for fill in fills:
            self._auctions.fill(fill.order_id, execution)
            self._orders.note_leaves(fill.order_id, fill.leaves)
        if e.kind is TradeKind.OPENING:
            self.listings.count_opening_trade(e.series, e.qty)

    def _leg(self, e: o.Legged) -> None:
        execution = self._executions.of_legging(e, self._books[e.series].symbol)
        self._orders.execute(execution, [(e.order_id, e.display_qty)])
        self._auctions.fill(e.order_id, execution)
        self._orders.note_leaves(e.order_id, e.leaves)

    def _come_back(self, e: o.RouteReturned) -> None:
        if e.filled and e.price is not None:
            self._executions.fill_away(self._books[e.series].symbol, e.price, e.filled)
        self._orders.note_leaves(e.order_id, e.leaves)

    def _start_auction(self, e: o.AuctionStarted) -> None:
        self._orders.settle()
        self._auctions.start(e, self._books[e.series].symbol, self._orders.marks(e.order_id))

    def _correct(self, e: o.Busted | o.Adjusted | o.Reinstated) -> None:
        if e.deal.series in self._books:
            self._executions.correct(e, self._books[e.deal.series].symbol)


def end_session(publishers: list[Publisher]) -> list[Datagram]:
    """Each unit's last message, if the day has closed. Trades can be broken after the close."""
    if not any(publisher.has_closed() for publisher in publishers):
        return []
    time_ns = max(publisher.framer.time_ns for publisher in publishers)
    for publisher in publishers:
        publisher.framer.move_to(time_ns)
        publisher.framer.send(layouts.END_OF_SESSION)
    return [datagram for publisher in publishers for datagram in publisher.framer.drain()]
