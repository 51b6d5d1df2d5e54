"""The time in force and special instructions that an order carries. Most carry none."""

from collections.abc import Callable
from typing import Any, Final

from strikelog.intake.simulator.listings import Option
from strikelog.intake.simulator.market import Market
from strikelog.intake.simulator.members import FIRMS, VENUES
from strikelog.intake.simulator.pricing import increment, tick_above, tick_below
from strikelog.values.prices import CENT
from strikelog_schemas.enums import AfterRoute, Mtp, MtpLevel, Reprice, Reroute, Route, Side, Tif
from strikelog_schemas.groups import Handling
from strikelog_schemas.inputs import Order

Terms = dict[str, Any]  # the fields of a Handling, which cannot change once it is made
Instruction = Callable[[Market, Option, Order, Terms], None]

MODIFIERS: Final = tuple(Mtp)
_LEVELS: Final = tuple(MtpLevel)
_REPRICES: Final = tuple(Reprice)
_BALANCES: Final = tuple(AfterRoute)
_REROUTES: Final = (Reroute.AGGRESSIVE, Reroute.SUPER_AGGRESSIVE)
_PARALLEL: Final = (Route.PARALLEL_D, Route.PARALLEL_2D)
_ROUTES: Final = (*_PARALLEL, *_PARALLEL, Route.DESTINATION, Route.DIRECTED_ISO)


def instruct(market: Market, option: Option, order: Order, menu: list[Instruction]) -> Order:
    """Give a limit order one draw from a menu, whose length is its share in percent."""
    dice = market.dice
    terms: Terms = {}
    draw = dice.below(100)
    if draw < len(menu):
        menu[draw](market, option, order, terms)
    if order.member in FIRMS and dice.chance(30):
        terms["mtp"], terms["mtp_level"] = dice.pick(MODIFIERS), dice.pick(_LEVELS)
    if terms:
        order.handling = Handling(**terms)
    return order


def _reserve(market: Market, option: Option, order: Order, terms: Terms) -> None:
    terms["display"] = min(order.qty, 5)
    order.qty = terms["display"] * (3 + market.dice.below(8))


def _discretion(market: Market, option: Option, order: Order, terms: Terms) -> None:
    terms["discretion"] = increment(option.stock.ticks, option.value()) * (1 + market.dice.below(4))


def _improving(market: Market, option: Option, order: Order, terms: Terms) -> None:
    if order.price is not None and order.price > CENT:
        order.price += CENT if order.side is Side.BUY else -CENT


def _stop(market: Market, option: Option, order: Order, terms: Terms) -> None:
    ticks, value = option.stock.ticks, option.value()
    beyond = tick_above if order.side is Side.BUY else tick_below
    terms["stop"] = beyond(ticks, value) or None
    if terms["stop"]:
        limit = beyond(ticks, terms["stop"]) or terms["stop"]
        order.price = limit if market.dice.chance(50) else None


def _post_only(market: Market, option: Option, order: Order, terms: Terms) -> None:
    terms["post_only"] = True


def _partial_post_only(market: Market, option: Option, order: Order, terms: Terms) -> None:
    terms["partial_post_only"] = True
    terms["max_remove_pct"] = market.dice.pick((0, 25, 50))


def _attributable(market: Market, option: Option, order: Order, terms: Terms) -> None:
    terms["attributable"] = True


def _good_till_cancelled(market: Market, option: Option, order: Order, terms: Terms) -> None:
    order.tif, terms["keep_on_halt"] = Tif.GTC, True


def _good_till_date(market: Market, option: Option, order: Order, terms: Terms) -> None:
    # Measured in inputs, so that a longer day holds no more timers at once.
    order.tif = Tif.GTD
    terms["expires"] = order.time + market.mean_gap * (20 + market.dice.below(200))


def _wait(market: Market, option: Option, order: Order, terms: Terms) -> None:
    if option.is_open:
        order.tif = Tif.WAIT


def _rerouting(market: Market, option: Option, order: Order, terms: Terms) -> None:
    if option.is_open and not market.winding_down:
        terms["route"], terms["reroute"] = market.dice.pick(_PARALLEL), market.dice.pick(_REROUTES)


def _routed(market: Market, option: Option, order: Order, terms: Terms) -> None:
    dice = market.dice
    if option.away and not market.winding_down:
        terms["route"], terms["after_route"] = dice.pick(_ROUTES), dice.pick(_BALANCES)
        if terms["route"] not in _PARALLEL:
            terms["venue"] = dice.pick(VENUES)


def _repriced(market: Market, option: Option, order: Order, terms: Terms) -> None:
    terms["reprice"] = market.dice.pick(_REPRICES)


def _immediate(market: Market, option: Option, order: Order, terms: Terms) -> None:
    order.tif = Tif.IOC


def _fill_or_kill(market: Market, option: Option, order: Order, terms: Terms) -> None:
    order.tif = Tif.FOK


def _minimum(market: Market, option: Option, order: Order, terms: Terms) -> None:
    order.tif, terms["min_qty"] = Tif.IOC, (order.qty + 1) // 2


def _sweep(market: Market, option: Option, order: Order, terms: Terms) -> None:
    order.tif, terms["iso"] = Tif.IOC, True


def _menu(*shares: tuple[Instruction, int]) -> list[Instruction]:
    return [instruction for instruction, share in shares for _ in range(share)]


RESTING: Final = _menu(
    (_reserve, 6), (_post_only, 6), (_good_till_cancelled, 5), (_rerouting, 5), (_improving, 4),
    (_stop, 4), (_discretion, 3), (_good_till_date, 3), (_attributable, 2), (_wait, 1),
)  # fmt: skip
TAKING: Final = _menu(
    (_routed, 26), (_immediate, 22), (_repriced, 16), (_sweep, 5), (_fill_or_kill, 4),
    (_minimum, 4), (_post_only, 3), (_partial_post_only, 3),
)  # fmt: skip
