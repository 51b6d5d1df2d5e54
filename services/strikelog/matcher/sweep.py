"""An order's way through the other side of a book, in the priority of Rule 21.8.

It is planned first and changes nothing until it is run, so FOK and minimum quantity count exactly
what would trade: past prevented matches, and past members that a risk limit would pull.
"""

from typing import final

from strikelog.matcher import protection
from strikelog.matcher.book import Level, Order, chain
from strikelog.matcher.execution import execute
from strikelog.matcher.order_types import discretion, prevention, pro_rata
from strikelog.matcher.risk import Rehearsal
from strikelog.matcher.series import Series
from strikelog.matcher.session import Session
from strikelog_schemas.enums import Allocation, Exemption, TradeKind


@final
class Step:
    """A trade with a resting order or, if `qty` is 0, a prevented match."""

    def __init__(self, resting: Order, qty: int, price: int, kind: TradeKind) -> None:
        self.resting = resting
        self.qty = qty
        self.price = price
        self.kind = kind


@final
class Offer:
    def __init__(self, order: Order, size: int) -> None:
        self.order = order
        self.size = size


def _largest_first(offer: Offer) -> int:
    return -offer.size


@final
class Sweep:
    def __init__(self, s: Session, series: Series, order: Order, iso: bool = False) -> None:
        self.s = s
        self.series = series
        self.order = order
        self.left = order.leaves
        self.size = order.qty  # less what prevented matches take off
        self.iso = iso
        self.traded = 0
        self.steps: list[Step] = []
        self.next_level = len(order.other_side().levels) - 1
        self.gone: dict[int, bool] = {}  # resting orders that earlier steps end
        self.minds_risk = True
        self.rehearsal: Rehearsal | None = None

    def take_levels(self, bound: int) -> None:
        """Go on through the levels, as far as `bound`."""
        levels = self.order.other_side().levels
        while self.left and self.next_level >= 0:
            level = levels[self.next_level]
            if not self.order.reaches(bound, level.price):
                return
            self.next_level -= 1
            if self.series.option_class.allocation is Allocation.PRICE_TIME:
                self._in_time_order(level)
            else:
                self._by_size(level)

    def meet_discretion(self, price: int) -> None:
        """Trade at this order's price with the resting orders whose ranges cover it."""
        for resting in discretion.willing_at(self.order.other_side(), price):
            self._meet(resting, resting.leaves, price, TradeKind.DISCRETION)
            self.gone[resting.order_id] = True

    def run(self) -> None:
        s, series, order = self.s, self.series, self.order
        quoted_away = series.away is not None and len(self.steps) > 0
        crossed = quoted_away and protection.is_crossed(series)
        for step in self.steps:
            exemption: Exemption | None = None
            if quoted_away:
                exemption = protection.exemption(series, step.price, self.iso, crossed)
            if step.qty == 0:
                prevention.apply(s, order, step.resting)
            elif step.kind is TradeKind.DISCRETION:
                execute(s, series, step.resting, order, step.qty, step.price, step.kind, exemption)
            else:
                execute(s, series, order, step.resting, step.qty, step.price, step.kind, exemption)

    def _in_time_order(self, level: Level) -> None:
        resting = level.first
        while self.left and resting is not None:
            self._meet(resting, resting.shown, level.price, TradeKind.REGULAR)
            resting = resting.behind
        if self.left and level.reserves is not None:
            for reserve in level.reserves.values():
                self._meet(reserve, reserve.leaves - reserve.shown, level.price, TradeKind.REGULAR)
                if self.left == 0:
                    break

    def _by_size(self, level: Level) -> None:
        for tier in [chain(level.first, level.first_unseen), chain(level.first_unseen)]:
            self._share([Offer(resting, resting.shown) for resting in tier], level.price)
        if self.left and level.reserves is not None:
            reserves = level.reserves.values()
            self._share([Offer(r, r.leaves - r.shown) for r in reserves], level.price)

    def _share(self, offers: list[Offer], price: int) -> None:
        """Customers in time order, then the rest pro rata."""
        for offer in offers:
            if offer.order.is_customer():
                self._meet(offer.order, offer.size, price, TradeKind.REGULAR)
                offer.size = 0
        # Another round is needed only when an order drops out of this one.
        while self.left:
            offers = [offer for offer in offers if offer.size and self._is_there(offer.order)]
            if not offers:
                return
            ranked = sorted(offers, key=_largest_first)
            shares = pro_rata.shares(self.left, [offer.size for offer in ranked])
            allotted = [(offer, qty) for offer, qty in zip(ranked, shares, strict=True) if qty]
            own = [pair for pair in allotted if prevention.prevents(self.order, pair[0].order)]
            for offer, qty in own or allotted:
                self._meet(offer.order, qty, price, TradeKind.REGULAR)
                offer.size -= qty

    def _is_there(self, resting: Order) -> bool:
        if self.gone and resting.order_id in self.gone:
            return False
        return self.rehearsal is None or resting.member.name not in self.rehearsal.pulled

    def _meet(self, resting: Order, size: int, price: int, kind: TradeKind) -> None:
        order = self.order
        if self.left == 0 or size == 0 or not self._is_there(resting):
            return
        if prevention.prevents(order, resting):
            self.steps.append(Step(resting, 0, price, kind))
            loss = prevention.losses(order, self.left, resting)[0]
            self.left -= loss
            self.size -= loss
            self.gone[resting.order_id] = True
            return
        qty = min(self.left, size)
        self.steps.append(Step(resting, qty, price, kind))
        self.left -= qty
        self.traded += qty
        monitored = order.member.risk is not None or resting.member.risk is not None
        if self.left and monitored and self.minds_risk:
            if self.rehearsal is None:
                self.rehearsal = Rehearsal()
            self.rehearsal.count(self.s.time_ns, order, qty, price, self.size)
            self.rehearsal.count(self.s.time_ns, resting, qty, price, resting.qty)
            if order.member.name in self.rehearsal.pulled:
                self.left = 0
