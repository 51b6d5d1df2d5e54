"""What every feed says of its books: their symbols, their trading status and their openings."""

from collections import defaultdict
from typing import Final

from strikelog.projectors.feeds import layouts
from strikelog.projectors.feeds.framing import Framer
from strikelog.projectors.feeds.layouts import U32_MAX, text
from strikelog.values.feed_symbols import feed_symbol
from strikelog_schemas import outputs
from strikelog_schemas.enums import SeriesState

_STATUSES: Final = {
    SeriesState.PRE_OPEN: b"Q",
    SeriesState.SUSPENDED: b"Q",
    SeriesState.OPENING: b"R",
    SeriesState.OPEN: b"T",
    SeriesState.REGULATORY_HALT: b"H",
    SeriesState.HALTED: b"H",
    SeriesState.CLOSED: b"H",
    SeriesState.DELISTED: b"H",
}


class Listing:
    def __init__(self, symbol: bytes) -> None:
        self.symbol = symbol
        self.status = b""
        self.has_opened = False
        self.is_opening = False
        self.legs: list[str] = []

    def opening_type(self) -> bytes:
        return b"H" if self.has_opened else b"O"


class _Opening:
    def __init__(self, listing: Listing, price: int) -> None:
        self.listing = listing
        self.type = listing.opening_type()
        self.price = price
        self.qty = 0


class Listings:
    def __init__(self, framer: Framer, unit: int, is_complex: bool) -> None:
        self._framer = framer
        self._unit = unit
        self._is_complex = is_complex
        self._symbols: dict[str, bytes] = {}
        self._openings: dict[str, _Opening] = {}
        self._leg_statuses: dict[str, bytes] = {}
        self._strategies_of: defaultdict[str, list[str]] = defaultdict(list)
        self._to_review: dict[str, None] = {}
        self.books: dict[str, Listing] = {}  # the series or the strategies: those on this feed
        self.reference: dict[str, bytes] = {}  # each mapping and definition, to be repeated
        self.is_queuing = False

    def list_series(self, e: outputs.SeriesListed) -> None:
        osi = text(e.series[:-15], 6) + text(e.series[-15:], 15)
        condition = b"C" if e.closing_only else b"N"
        mapping = layouts.MAPPING.pack(
            self._symbol(e.series), osi, condition, text(e.underlying, 8)
        )
        if self.reference.get(e.series) != mapping:
            self.reference[e.series] = mapping
            self._framer.send_unsequenced(mapping)
        if not self._is_complex:
            self._add_book(e.series)

    def list_strategy(self, e: outputs.StrategyListed) -> None:
        symbol = self._symbol(e.series)
        if not self._is_complex or e.series in self.books:
            return
        fields = symbol, text(e.underlying, 8), b"O   ", len(e.legs)
        legs = b"".join(
            layouts.LEG.pack(self._symbols[leg.series].ljust(8), leg.ratio, b"O") for leg in e.legs
        )
        self._framer.send(layouts.DEFINITION, *fields, tail=legs)
        self.reference[e.series] = layouts.DEFINITION.pack(0, *fields, tail=legs)
        self._add_book(e.series)
        for leg in e.legs:
            self.books[e.series].legs.append(leg.series)
            self._strategies_of[leg.series].append(e.series)

    def start_queuing(self) -> None:
        self.is_queuing = True
        for listing in self.books.values():
            self._set_status(listing, listing.status or b"Q")

    def change_state(self, e: outputs.StateChanged) -> None:
        listing = self.books.get(e.series)
        if listing is None:
            if self._is_complex:
                self._leg_statuses[e.series] = _STATUSES[e.state]
                self._to_review |= dict.fromkeys(self._strategies_of.get(e.series, ()))
            return
        self._summarize(e.series)
        listing.is_opening = e.state is SeriesState.OPENING
        rotates = self._is_complex and listing.is_opening  # that feed has no R
        self._set_status(listing, b"Q" if rotates else _STATUSES[e.state])
        if e.state is SeriesState.OPEN:
            if e.price is not None:
                self._openings[e.series] = _Opening(listing, e.price)
            listing.has_opened = True

    def indicate(self, e: outputs.OpeningIndicated) -> None:
        """Rule 21.20(c)(2)(A)."""
        listing = self.books.get(e.series)
        if listing is not None:
            buys, sells = (min(e.qty + max(side * e.imbalance, 0), U32_MAX) for side in (1, -1))
            self._framer.send(
                layouts.AUCTION_UPDATE, listing.symbol.ljust(8), listing.opening_type(),
                0, buys, sells, e.price or 0, 0, b" ", 0, 0,
            )  # fmt: skip

    def count_opening_trade(self, series: str, qty: int) -> None:
        if series in self._openings:
            self._openings[series].qty += qty

    def end_step(self) -> None:
        for series in list(self._openings):
            self._summarize(series)
        for series in self._to_review:
            self._follow_legs(self.books[series])
        self._to_review.clear()

    def _follow_legs(self, strategy: Listing) -> None:
        """The matcher states nothing of a strategy with no orders, yet it halts with its legs."""
        legs = {self._leg_statuses.get(leg, b"Q") for leg in strategy.legs}
        trades = legs == {b"T"} and not strategy.is_opening
        self._set_status(strategy, b"H" if b"H" in legs else b"T" if trades else b"Q")
        strategy.has_opened |= trades

    def _summarize(self, series: str) -> None:
        opening = self._openings.pop(series, None)
        if opening is not None and opening.qty:
            symbol, qty = opening.listing.symbol.ljust(8), min(opening.qty, U32_MAX)
            self._framer.send(layouts.AUCTION_SUMMARY, symbol, opening.type, opening.price, qty)

    def _symbol(self, series: str) -> bytes:
        if series not in self._symbols:
            self._symbols[series] = feed_symbol(self._unit, len(self._symbols)).encode()
        return self._symbols[series]

    def _add_book(self, series: str) -> None:
        if series not in self.books:
            listing = self.books[series] = Listing(self._symbols[series])
            if self.is_queuing:
                self._set_status(listing, b"Q")

    def _set_status(self, listing: Listing, status: bytes) -> None:
        if status != listing.status:
            listing.status = status
            self._framer.send(layouts.STATUS, listing.symbol, b"  ", status, b" ", b" ", b" ")
