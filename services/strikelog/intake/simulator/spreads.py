"""Complex orders: a menu of common spreads, those who trade them, and answers to auctions."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Final

from strikelog.intake.simulator.listings import Option
from strikelog.intake.simulator.market import Market
from strikelog.intake.simulator.members import BROKERS, FIRMS, MAKERS
from strikelog.values.prices import CENT
from strikelog_schemas import outputs
from strikelog_schemas.enums import Mtp, OpenClose, SeriesState, Side, Tif
from strikelog_schemas.groups import Handling, Leg, Party
from strikelog_schemas.inputs import Cancel, Complex, Input, Response

_SIZES: Final = (1, 1, 2, 2, 3, 5, 10)
_MOST_SERIES: Final = 400  # of the busiest, which spreads are made of
_MOST_RESTING: Final = 40
_POPULAR: Final = 8  # spreads that get half of the orders, so that these meet each other
# From the value. It keeps orders well inside the fat finger check.
_FURTHEST: Final = 30 * CENT
_WIDEST: Final = 100 * CENT


@dataclass(frozen=True, slots=True)
class Spread:
    legs: tuple[tuple[int, Option], ...]
    # The net prices that the protections allow.
    least: int | None = CENT
    most: int | None = None

    def value(self) -> int:
        return sum(ratio * option.value() for ratio, option in self.legs) // CENT * CENT

    def natural(self, sign: int) -> int:
        """The net price of buying (1) or selling (-1) each leg at its best quote anywhere."""
        net = 0
        for ratio, option in self.legs:
            bids, asks = zip(*option.all_quotes(), strict=True)
            net += ratio * (min(asks) if sign * ratio > 0 else max(bids))
        return net

    def allows(self, price: int) -> bool:
        too_low = self.least is not None and price < self.least
        return not too_low and (self.most is None or price <= self.most)


def menu(options: list[Option]) -> list[Spread]:
    """Straddles, calendars, verticals, ratio spreads and butterflies, the busiest series first."""
    chains: dict[tuple[str, str, str], list[Option]] = defaultdict(list)
    strikes: dict[tuple[str, int], list[Option]] = defaultdict(list)
    for option in sorted(options, key=lambda each: each.symbol):
        terms = option.contract
        chains[terms.root, terms.expiration, terms.put_call].append(option)
        strikes[terms.root, terms.strike].append(option)
    made = []
    for option in options:
        terms = option.contract
        for other in strikes[terms.root, terms.strike]:
            its = other.contract
            if its.expiration == terms.expiration and its.put_call > terms.put_call:
                made.append(Spread(((1, option), (1, other)), 2 * CENT))
            elif its.expiration > terms.expiration and its.put_call == terms.put_call:
                made.append(Spread(((1, other), (-1, option))))
        chain = chains[terms.root, terms.expiration, terms.put_call]
        dearest_first = chain if terms.put_call == "C" else chain[::-1]
        cheaper = dearest_first[dearest_first.index(option) + 1 :][:2]
        widths = [abs(each.contract.strike - terms.strike) for each in cheaper]
        if cheaper:
            made.append(Spread(((1, option), (-1, cheaper[0])), most=widths[0]))
            made.append(Spread(((1, option), (-2, cheaper[0])), None))
        if len(cheaper) == 2 and widths[1] == 2 * widths[0]:
            made.append(Spread(((1, option), (-2, cheaper[0]), (1, cheaper[1])), most=widths[0]))
    return made


class Spreaders:
    """Complex orders near a spread's value or at its legs' quotes, and cancels of old ones."""

    def __init__(self, market: Market) -> None:
        self._market = market
        self._menu = menu(market.active[:_MOST_SERIES])

    def act(self, time: int) -> Input | None:
        market, dice = self._market, self._market.dice
        if len(market.spreads) >= _MOST_RESTING:
            return Cancel(time, *next(iter(market.spreads.values())))
        if not self._menu or market.winding_down:
            return None
        spread = dice.favour_first(self._menu[:_POPULAR] if dice.chance(50) else self._menu)
        options = [option for _, option in spread.legs]
        if not all(_is_ready(option) for option in options):
            return None
        sign, value = dice.pick((1, -1)), spread.value()
        natural = spread.natural(sign)
        takes = dice.chance(35)
        price = natural if takes else value + sign * (dice.below(5) - 2) * CENT
        if max(sign * (price - value), sign * (price - natural)) > _FURTHEST:
            return None
        # Where quotes are wide, an old order inside them may be far better than the value.
        if sign * (price - spread.natural(-sign)) > _WIDEST:
            return None
        member = dice.pick(dice.pick((BROKERS, BROKERS, FIRMS, MAKERS)))
        if not spread.allows(price) or member in market.barred:
            return None
        legs = [Leg(ratio, option.symbol) for ratio, option in spread.legs]
        side = Side.BUY if sign > 0 else Side.SELL
        order = Complex(time, market.next_id("X"), member, legs, side, dice.pick(_SIZES), price)
        if any(option.closing_only for option in options):
            order.party = Party(open_close=OpenClose.CLOSE)
        if all(option.is_open for option in options):
            self._instruct(order, takes, options[0].stock.in_luld)
        elif dice.chance(30) and not any(option.is_open for option in options):
            order.tif = Tif.OPG
        self._respell(order)
        return order

    def _instruct(self, order: Complex, takes: bool, in_luld: bool) -> None:
        dice = self._market.dice
        if takes and dice.chance(50):
            order.tif = Tif.IOC
            if order.member in BROKERS and not in_luld and dice.chance(30):
                order.price = None
        elif order.member in MAKERS:
            order.coa, order.complex_only = False, dice.chance(50)
        elif dice.chance(40):
            order.coa, order.tif = False, dice.pick((Tif.DAY, Tif.DAY, Tif.GTC))
        if order.member in FIRMS and dice.chance(30):
            order.handling = Handling(mtp=dice.pick((Mtp.NEWEST, Mtp.OLDEST, Mtp.BOTH)))

    def _respell(self, order: Complex) -> None:
        """The same order with its legs in another sequence, reversed, or doubled."""
        dice = self._market.dice
        if dice.chance(30):
            order.legs.reverse()
        scale = dice.pick((1, 1, 1, -1, 1 if order.qty % 2 else 2))
        order.legs = [Leg(leg.ratio * scale, leg.series) for leg in order.legs]
        order.qty //= abs(scale)
        order.price = None if order.price is None else order.price * scale
        if scale < 0:
            order.side = _opposite(order.side)


def _is_ready(option: Option) -> bool:
    standing = option.is_open or option.state is SeriesState.PRE_OPEN
    return standing and option.takes_orders and bool(option.quotes) and not option.adjusted


def _opposite(side: Side) -> Side:
    return Side.SELL if side is Side.BUY else Side.BUY


def responses(market: Market, auction: outputs.AuctionStarted) -> list[Input]:
    """Some makers meet the auction's price, and some better it by a cent."""
    dice, made = market.dice, list[Input]()
    legs = [market.options[leg.partition(":")[2]] for leg in auction.series.split(",")]
    party = Party(open_close=OpenClose.CLOSE) if any(leg.closing_only for leg in legs) else None
    for maker in MAKERS:
        if auction.price is None or maker in (auction.member, *market.barred) or dice.chance(65):
            continue
        price = auction.price
        if abs(price) > 2 * CENT and dice.chance(30):
            price += -CENT if auction.side is Side.BUY else CENT
        made.append(Response(
            auction.time, market.next_id("R"), maker, auction.auction, _opposite(auction.side),
            1 + dice.below(auction.qty), price, party=party,
            class_=auction.series.rpartition(":")[2][:-15],
        ))  # fmt: skip
    return made
