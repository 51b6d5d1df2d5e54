"""Other exchanges: the routing table, their quotes, and what an order has outstanding with them."""

from typing import final

from mypy_extensions import i64

from strikelog_schemas.enums import QuoteCondition, Reason


@final
class Venue:
    def __init__(self, name: str) -> None:
        self.name = name
        self.rank: int | None = None
        self.accessible = True
        self.self_help = False


@final
class AwayQuote:
    """One exchange's quote in one series. A price of 0 is no quote on that side."""

    def __init__(self, venue: Venue) -> None:
        self.venue = venue
        self.bid = 0
        self.bid_qty = 0
        self.ask = 0
        self.ask_qty = 0
        self.condition = QuoteCondition.FIRM
        self.stamp = 0
        # Its earlier quotes as (when it ended, bid, ask), while the look-back may need them.
        self.recent: list[tuple[int, int, int]] = []

    def is_protected(self) -> bool:
        """Rule 27.2(b)(1), (2) and (7)."""
        return self.condition is QuoteCondition.FIRM and not self.venue.self_help

    def price_facing(self, sign: i64) -> int:
        return self.ask if sign > 0 else self.bid

    def qty_facing(self, sign: i64) -> int:
        return self.ask_qty if sign > 0 else self.bid_qty


@final
class Route:
    def __init__(self, venue: str, qty: int, price: int) -> None:
        self.venue = venue
        self.qty = qty
        self.price = price


@final
class Journey:
    """A routed order's dealings with other exchanges."""

    def __init__(self) -> None:
        self.awaited: dict[str, Route] = {}
        self.tried: dict[str, int] = {}  # each venue's quote, by stamp, that it has been sent to
        self.cancel_reason: Reason | None = None
