"""The simple books, as complex orders see them: synthetic prices, legging, and trades in a leg.

`sign` names a side of the strategy, 1 for its bid. That side is made of the bids of the legs that
the strategy buys and the offers of those that it sells.
"""

from typing import final

from strikelog.matcher import actions, execution, risk
from strikelog.matcher.book import NO_HANDLING, Ladder, Order
from strikelog.matcher.complex import pricing
from strikelog.matcher.complex.strategy import Part, Strategy
from strikelog.matcher.risk import Trip
from strikelog.matcher.session import Session
from strikelog.matcher.sweep import Step, Sweep
from strikelog.values.prices import CENT
from strikelog_schemas.enums import Side, Tif, TradeKind
from strikelog_schemas.groups import Fill


def _ladder(part: Part, sign: int) -> Ladder:
    return part.series.bids if sign == part.sign else part.series.asks


def synthetic(strategy: Strategy, sign: int, national: bool = False) -> int | None:
    """One side of the SBBO or the SNBBO, (a)(11) and (12). None if a leg has no price there."""
    net = 0
    for part in strategy.parts:
        ladder = _ladder(part, sign)
        price = ladder.national_best() if national else ladder.best_displayed()
        if price is None:
            return None
        net += part.ratio * price
    return net


def synthetic_with(strategy: Strategy, sign: int, order: Order, price: int) -> int | None:
    """That side of the SBBO if a simple order were displayed at the top of one of its legs."""
    net, found = 0, False
    for part in strategy.parts:
        ladder = _ladder(part, sign)
        best = ladder.best_displayed()
        if ladder is order.own_side():
            found = best is None or order.sign * price > order.sign * best
            found = found or (price == best and order.is_customer())
            best = price
        if best is None:
            return None
        net += part.ratio * best
    return net if found else None


def boundary(strategy: Strategy, sign: int) -> int | None:
    """That side of the SBBO, or a cent inside it where a customer is part of it."""
    net = synthetic(strategy, sign)
    if net is not None:
        for part in strategy.parts:
            if _has_customer(_ladder(part, sign)):
                return net + sign * CENT
    return net


def _has_customer(ladder: Ladder) -> bool:
    """At the best displayed price, or hidden ahead of it."""
    at = len(ladder.levels) - 1
    best = ladder.best_displayed()
    while at >= 0 and best is not None and ladder.sign * (ladder.levels[at].price - best) >= 0:
        if ladder.levels[at].customers:
            return True
        at -= 1
    return False


def leg_prices(strategy: Strategy, net: int) -> list[int] | None:
    """The legs' prices in a trade between complex orders, if it can take place."""
    no_offer = pricing.NO_OFFER * CENT
    markets = []
    for part in strategy.parts:
        bids, asks = part.series.bids, part.series.asks
        markets.append(
            pricing.Market(
                part.ratio,
                (bids.best_displayed() or 0) // CENT,
                (asks.best_displayed() or no_offer) // CENT,
                _has_customer(bids),
                _has_customer(asks),
                (bids.national_best() or 0) // CENT,
                (asks.national_best() or no_offer) // CENT,
            )
        )
    cents = pricing.leg_prices(markets, net // CENT)
    return None if cents is None else [price * CENT for price in cents]


def best_legging_price(strategy: Strategy, sign: int) -> int | None:
    """The net of the legs' best ranked prices on that side, hidden ones included."""
    net = 0
    for part in strategy.parts:
        level = _ladder(part, sign).best()
        if level is None:
            return None
        net += part.ratio * level.price
    return net


@final
class Package:
    """Whole units of a strategy at one net price, and the simple orders that would fill them."""

    def __init__(self, units: int, net: int, steps: list[list[Step]], for_customers: int) -> None:
        self.units = units
        self.net = net
        self.steps = steps  # by leg
        self.for_customers = for_customers  # the units that it takes to fill every customer in it


def plan(s: Session, strategy: Strategy, order: Order, most: int) -> Package | None:
    """As many units as the legs' best prices hold, (c)(2)(F)."""
    units = most
    for part in strategy.parts:
        steps = _sweep(s, part, order, units, to_displayed=False)
        units = sum([step.qty for step in steps]) // abs(part.ratio)
    # A hidden price that is too small for one unit does not shield the displayed one behind it.
    spans = units == 0
    units = max(units, 1)
    package = Package(units, 0, [], 0)
    for part in strategy.parts:
        steps = _sweep(s, part, order, units, to_displayed=spans)
        contracts = 0
        for step in steps:
            contracts += step.qty
            package.net += part.sign * step.qty * step.price
            if step.resting.is_customer():
                package.for_customers = max(package.for_customers, -(-contracts // abs(part.ratio)))
        if contracts < units * abs(part.ratio):
            return None
        package.steps.append(steps)
    package.net //= units
    return package


def _sweep(s: Session, part: Part, order: Order, units: int, to_displayed: bool) -> list[Step]:
    ladder = _ladder(part, -order.sign)
    level = ladder.best()
    if level is None:
        return []
    bound = (ladder.best_displayed() if to_displayed else None) or level.price
    side = Side.SELL if ladder.sign > 0 else Side.BUY
    qty = units * abs(part.ratio)
    taker = Order(
        0, "", order.member, part.series, side, qty, bound, Tif.IOC, order.party, NO_HANDLING
    )
    sweep = Sweep(s, part.series, taker)
    sweep.minds_risk = False  # a package is one execution, and completes
    sweep.take_levels(bound)
    return sweep.steps


def trade_package(s: Session, strategy: Strategy, order: Order, package: Package) -> list[Trip]:
    """Trade the legs of a complex order that has been given its fill."""
    own, first = _leg_fill(order), s.trade_id + 1
    filled = package.units
    trips: list[Trip] = []
    for part, steps in zip(strategy.parts, package.steps, strict=True):
        series, buys = part.series, order.sign == part.sign
        for step in steps:
            resting, qty, price = step.resting, step.qty, step.price
            buy, sell = (order, resting) if buys else (resting, order)
            trade = execution.leg_trade(s, series, buy, sell, own, own, qty, price, first)
            trade.kind, trade.remover = TradeKind.LEGGING, Side.BUY if buys else Side.SELL
            if buys:
                trade.sell_fill = actions.fill(s, resting, qty)
            else:
                trade.buy_fill = actions.fill(s, resting, qty)
            s.ledger.record(trade)
            execution.print_sale(s, series, price)
            trips += risk.count(s, order, qty, price, filled)
            trips += risk.count(s, resting, qty, price, qty)
            filled = 0
    return trips


def trade_legs(
    s: Session, strategy: Strategy, buy: Order, sell: Order, units: int, prices: list[int]
) -> list[Trip]:
    """The legs of the complex trade just made. They are no last sale, and so elect no stops."""
    parent, filled = s.trade_id, units
    trips: list[Trip] = []
    for part, price in zip(strategy.parts, prices, strict=True):
        qty = units * abs(part.ratio)
        a, b = (buy, sell) if part.sign > 0 else (sell, buy)
        trade = execution.leg_trade(
            s, part.series, a, b, _leg_fill(a), _leg_fill(b), qty, price, parent
        )
        trade.parent = parent
        s.ledger.record(trade)
        # Rule 21.16.01: each leg counts, but the percentage is the complex order's.
        trips += risk.count(s, buy, qty, price, filled) + risk.count(s, sell, qty, price, filled)
        filled = 0
    return trips


def _leg_fill(order: Order) -> Fill:
    return Fill(order.order_id, order.leaves, 0, 0, order.party)


def watch(strategy: Strategy, on: bool) -> None:
    """Only a strategy that has orders is evaluated when one of its legs changes."""
    if on != strategy.watching:
        strategy.watching = on
        for part in strategy.parts:
            series = part.series
            if series.strategies is None:
                series.strategies = {}
            if on:
                series.strategies[strategy.symbol] = strategy
                series.special = True
            else:
                del series.strategies[strategy.symbol]
