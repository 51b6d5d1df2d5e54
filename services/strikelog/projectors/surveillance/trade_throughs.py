"""Trade-throughs, Rule 27.2. Both they and their exceptions are found from the away quotes."""

from typing import Final, final

from strikelog.projectors.surveillance.orders import Live
from strikelog.projectors.surveillance.venue import Venue
from strikelog.values.prices import format_price
from strikelog.values.times import SECOND
from strikelog_schemas import outputs
from strikelog_schemas.enums import QuoteCondition, Side

_PARAGRAPHS: Final = {
    "self_help": 1,
    "rotation": 2,
    "crossed_market": 3,
    "iso": 4,
    "look_back": 6,
    "non_firm": 7,
    "complex_trade": 8,
}


@final
class _Finding:
    def __init__(self, quote: outputs.AwayQuoted, through_bid: bool, protected: bool) -> None:
        self.quote = quote
        self.through_bid = through_bid
        self.protected = protected
        self.exceptions: dict[str, list[int]] = {}  # each that holds, and the inputs that show it

    def gravity(self, recorded: str) -> int:
        """Of several quotes traded through, the alert names the gravest."""
        if not self.exceptions:
            return 4
        return (2 if self.protected else 0) + (1 if recorded in self.exceptions else 0)


@final
class TradeThroughs:
    def __init__(self, venue: Venue) -> None:
        self._venue = venue
        # By series and exchange: the quotes that stood within a second of the latest.
        self._quotes: dict[str, dict[str, list[outputs.AwayQuoted]]] = {}
        self._self_help: dict[str, int] = {}
        self._crossed: dict[str, int] = {}  # the latest input that met a crossed market

    def quoted(self, e: outputs.AwayQuoted) -> None:
        venues = self._quotes.get(e.series)
        if venues is None:
            venues = self._quotes[e.series] = {}
        recent = venues.get(e.venue)
        if recent is None:
            venues[e.venue] = [e]
            return
        recent.append(e)
        while recent[1].time < e.time - SECOND:
            del recent[0]

    def venue_updated(self, e: outputs.VenueUpdated) -> None:
        if e.self_help:
            self._self_help.setdefault(e.venue, e.seq)
        else:
            self._self_help.pop(e.venue, None)

    def check(self, e: outputs.Trade, orders: list[Live]) -> None:
        venues = self._quotes.get(e.series)
        if venues is None:
            return
        # A sweep's first trade can uncross the market that all of its trades met.
        if e.nbb is not None and e.nbo is not None and e.nbb > e.nbo:
            self._crossed[e.series] = e.seq
        worst: _Finding | None = None
        recorded = "none" if e.exemption is None else str(e.exemption)
        for recent in venues.values():
            quote = recent[-1]
            through_bid = quote.bid is not None and e.price < quote.bid
            if through_bid or (quote.ask is not None and 0 < quote.ask < e.price):
                found = _Finding(quote, through_bid, self._is_protected(quote))
                self._find_exceptions(found, e, recent, orders)
                if worst is None or found.gravity(recorded) > worst.gravity(recorded):
                    worst = found
        if worst is not None:
            self._report(worst, e, recorded)

    def _is_protected(self, quote: outputs.AwayQuoted) -> bool:
        return quote.condition is QuoteCondition.FIRM and quote.venue not in self._self_help

    def _find_exceptions(
        self,
        found: _Finding,
        e: outputs.Trade,
        recent: list[outputs.AwayQuoted],
        orders: list[Live],
    ) -> None:
        holds, quote = found.exceptions, found.quote
        if quote.venue in self._self_help:
            holds["self_help"] = [self._self_help[quote.venue]]
        if quote.condition is not QuoteCondition.FIRM:
            holds[str(quote.condition)] = []
        if e.package is not None:
            holds["complex_trade"] = []
        for order in orders:
            if order.iso:
                holds["iso"] = [order.seq]
        firm = [q[-1] for q in self._quotes[e.series].values() if self._is_protected(q[-1])]
        crossing = [(b, a) for b in firm for a in firm if 0 < (a.ask or 0) < (b.bid or 0)]
        if crossing:
            holds["crossed_market"] = [crossing[0][0].seq, crossing[0][1].seq]
        elif self._crossed.get(e.series) == e.seq:
            holds["crossed_market"] = []
        for index in range(len(recent) - 1):
            old = recent[index]
            price = (old.bid if found.through_bid else old.ask) or 0
            inferior = 0 < price <= e.price if found.through_bid else price >= e.price
            if inferior and recent[index + 1].time >= e.time - SECOND:
                holds["look_back"] = [old.seq]

    def _report(self, found: _Finding, e: outputs.Trade, recorded: str) -> None:
        quote, holds = found.quote, found.exceptions
        buyer = not found.through_bid if e.remover is None else e.remover is Side.BUY
        alert = self._venue.trade_alert(e, "trade_through", "27.2(a)", buyer)
        side, price = ("bid", quote.bid) if found.through_bid else ("offer", quote.ask)
        alert.evidence.append(quote.seq)
        alert.detail = (
            f"{format_price(e.price)} is through {quote.venue}'s {side} of"
            f" {format_price(price or 0)}; "
        )
        name = "none"
        if holds:
            name = recorded if recorded in holds else next(iter(holds))
            alert.rule, alert.status = f"27.2(b)({_PARAGRAPHS[name]})", "excepted"
            alert.evidence += holds[name]
        alert.detail += f"exception: {name}"
        if name != recorded:
            alert.detail += f" (the trade records {recorded})"
