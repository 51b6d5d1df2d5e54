"""Customers and firms: orders that rest, orders that take, and second thoughts."""

from typing import Final

from strikelog.intake.simulator.instructions import MODIFIERS, RESTING, TAKING, instruct
from strikelog.intake.simulator.listings import Option
from strikelog.intake.simulator.market import Market
from strikelog.intake.simulator.members import BROKERS, FIRMS, MAKERS
from strikelog.intake.simulator.pricing import increment, tick_above, tick_below
from strikelog.values.times import SECOND
from strikelog_schemas.enums import Capacity, OpenClose, Side, Tif
from strikelog_schemas.groups import Handling, Party
from strikelog_schemas.inputs import Cancel, Input, Order, Replace

_SIDES: Final = (Side.BUY, Side.SELL)
_CUSTOMER_SIZES: Final = (1, 1, 1, 2, 2, 3, 5, 5, 10, 10, 20)
_FIRM_SIZES: Final = (5, 10, 10, 20, 25, 50, 100)
_ACCOUNTS: Final = 200
# Resting orders are held to this many a series, which bounds memory on a day of any length.
_DEPTH: Final = 20


class Resters:
    """Limit orders on their own side of the value."""

    def __init__(self, market: Market) -> None:
        self._market = market

    def act(self, time: int) -> Input | None:
        market, dice = self._market, self._market.dice
        if len(market.live) >= _DEPTH * len(market.active):
            order = dice.pick(market.live)
            return Cancel(time, order.id, order.member)
        option, side = dice.favour_first(market.active), dice.pick(_SIDES)
        if not option.takes_orders:
            return None
        price = _resting_price(market, option, side)
        if not price:
            side = Side.SELL
            price = _resting_price(market, option, side)
        return instruct(market, option, _order(market, time, option, side, price, Tif.DAY), RESTING)


class Openers:
    """Pairs of orders that cross before the open, for the opening process to match."""

    def __init__(self, market: Market, open_time: int) -> None:
        self._market = market
        self._open_time = open_time

    def act(self, time: int) -> Input | None:
        market, dice = self._market, self._market.dice
        if time >= self._open_time - SECOND or len(market.live) >= _DEPTH * len(market.active):
            return None
        option = dice.favour_first(market.active)
        value, ticks = option.value(), option.stock.ticks
        low = tick_below(ticks, value - value // 50) or None
        high = tick_above(ticks, value + value // 50)
        market.follow_ups.append(_order(market, time, option, Side.SELL, low, Tif.DAY))
        return _order(market, time, option, Side.BUY, high, Tif.OPG)


class Takers:
    """Market orders, and limit orders at or through the best quote of any exchange."""

    def __init__(self, market: Market) -> None:
        self._market = market

    def act(self, time: int) -> Input | None:
        market, dice = self._market, self._market.dice
        option = dice.favour_first(market.active)
        if not option.is_open or not option.quotes:
            return None
        if MAKERS[0] in option.quotes and dice.chance(6):
            return self._hedge(time, option)
        quotes = option.all_quotes()
        side, price = Side.SELL, max(bid for bid, _ in quotes)
        if not price or dice.chance(52):
            side, price = Side.BUY, min(ask for _, ask in quotes)
        if dice.chance(18) and not option.stock.in_luld:
            return _order(market, time, option, side, None, Tif.DAY)
        if dice.chance(40):
            beyond = tick_above if side is Side.BUY else tick_below
            price = beyond(option.stock.ticks, price) or price
        return instruct(market, option, _order(market, time, option, side, price, Tif.DAY), TAKING)

    def _hedge(self, time: int, option: Option) -> Order:
        """A maker sweeps as far as its own offer, and relies on match trade prevention."""
        market, dice = self._market, self._market.dice
        return Order(
            time, market.next_id("O"), MAKERS[0], option.symbol, Side.BUY, dice.pick(_FIRM_SIZES),
            option.quotes[MAKERS[0]][1], Tif.IOC, Party(open_close=OpenClose.CLOSE),
            Handling(iso=True, mtp=dice.pick(MODIFIERS)),
        )  # fmt: skip


class Amenders:
    """Cancels, in whole or in part, and replaces of live orders."""

    def __init__(self, market: Market) -> None:
        self._market = market

    def act(self, time: int) -> Input | None:
        market, dice = self._market, self._market.dice
        if not market.live:
            return None
        order = dice.pick(market.live)
        if not order.price or (order.reroutes and market.winding_down) or dice.chance(60):
            return Cancel(time, order.id, order.member)
        if order.leaves > 1 and dice.chance(30):
            fewer = 1 + dice.below(order.leaves - 1)
            if dice.chance(50):
                return Cancel(time, order.id, order.member, fewer)
            return Replace(time, order.id, order.member, qty=order.filled + order.leaves - fewer)
        price = _resting_price(market, order.option, order.side)
        if price in (0, order.price):
            return Cancel(time, order.id, order.member)
        return Replace(time, order.id, order.member, market.next_id("O"), price=price)


def _resting_price(market: Market, option: Option, side: Side) -> int:
    """0 where the option is worth too little to bid for."""
    value, ticks = option.value(), option.stock.ticks
    away = market.dice.below(4 * increment(ticks, value) + value // 40)
    return tick_below(ticks, value - away) if side is Side.BUY else tick_above(ticks, value + away)


def _in_good_standing(market: Market, members: tuple[str, ...]) -> str:
    return market.dice.pick([member for member in members if member not in market.barred])


def _order(
    market: Market, time: int, option: Option, side: Side, price: int | None, tif: Tif
) -> Order:
    dice = market.dice
    open_close = OpenClose.CLOSE if option.closing_only or dice.chance(30) else OpenClose.OPEN
    if price is None or dice.chance(70):
        member, qty = _in_good_standing(market, BROKERS), dice.pick(_CUSTOMER_SIZES)
        number = 1 + dice.below(_ACCOUNTS)
        capacity = Capacity.PROFESSIONAL if number % 20 == 0 else None
        account, customer = f"{member}-{number}", f"C{member[-1]}{number}"
        party = Party(None, capacity, account, customer, None, open_close)
    else:
        member, qty = _in_good_standing(market, FIRMS), dice.pick(_FIRM_SIZES)
        party = Party(open_close=open_close)
    return Order(time, market.next_id("O"), member, option.symbol, side, qty, price, tif, party)
