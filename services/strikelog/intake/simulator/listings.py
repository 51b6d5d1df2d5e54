"""What is traded: made-up classes, or an imported chain. Each is cut to suit the day's length."""

from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Final

from strikelog.errors import InputError
from strikelog.intake.day import is_trading_day
from strikelog.intake.recordings.chain import Chain, Listing
from strikelog.intake.recordings.chain_day import previous_close
from strikelog.intake.simulator.pricing import (
    deviation,
    deviation_at_the_money,
    option_value,
    tick_above,
)
from strikelog.values.osi import Contract, format_symbol
from strikelog.values.prices import CENT, DOLLAR
from strikelog_schemas.enums import Allocation, ClassKind, SeriesState, Ticks

INPUTS_PER_SERIES: Final = 60  # With fewer, books are too thin to trade.

# Symbol, kind, increments, price, distance between strikes, yearly volatility in percent.
_BUILT_IN: Final = (
    ("XYZ", ClassKind.EQUITY, Ticks.PENNY, 5_012 * CENT, 250 * CENT, 32),
    ("BSKT", ClassKind.ETF, Ticks.ALL_PENNY, 21_140 * CENT, 5 * DOLLAR, 18),
    ("ACMQ", ClassKind.EQUITY, Ticks.STANDARD, 8_765 * CENT, 5 * DOLLAR, 41),
    ("WIDX", ClassKind.INDEX, Ticks.STANDARD, 120_430 * CENT, 25 * DOLLAR, 15),
)


@dataclass(slots=True, eq=False)
class Stock:
    symbol: str
    kind: ClassKind
    ticks: Ticks
    price: int
    volatility_pct: int
    options: list["Option"] = field(default_factory=list)  # the busiest first
    allocation: Allocation = Allocation.PRICE_TIME
    in_luld: bool = False


@dataclass(slots=True, eq=False)
class Option:
    symbol: str
    contract: Contract
    stock: Stock
    deviation: int
    previous_close: int | None = None
    premium: int = 0  # what an imported quote adds to the model's value
    state: SeriesState = SeriesState.PRE_OPEN
    closing_only: bool = False
    adjusted: bool = False  # its multiplier is not that of its class, so it is in no spread
    quotes: dict[str, tuple[int, int]] = field(default_factory=dict)  # by maker, oldest first
    away: dict[str, tuple[int, int]] = field(default_factory=dict)  # by venue, oldest first

    @property
    def is_open(self) -> bool:
        return self.state is SeriesState.OPEN

    @property
    def takes_orders(self) -> bool:
        return self.state is not SeriesState.HALTED and self.state is not SeriesState.DELISTED

    def all_quotes(self) -> list[tuple[int, int]]:
        return [*self.quotes.values(), *self.away.values()]

    def value(self) -> int:
        above = self.stock.price - self.contract.strike
        in_the_money = above if self.contract.put_call == "C" else -above
        return max(1, option_value(in_the_money, self.deviation) + self.premium)


def built_in(day: date, events: int) -> list[Stock]:
    classes = _BUILT_IN[: max(1, events // (4 * INPUTS_PER_SERIES))]
    expirations = _monthly_expirations(day)
    stocks = []
    for symbol, kind, ticks, price, gap, volatility_pct in classes:
        stock = Stock(symbol, kind, ticks, price, volatility_pct)
        if kind is ClassKind.ETF:
            stock.allocation = Allocation.CUSTOMER_PRO_RATA
        nearest = (price + gap // 2) // gap * gap
        for expiration in expirations:
            spread = deviation(price, volatility_pct, (expiration - day).days)
            for strike in range(nearest - 5 * gap, nearest + 6 * gap, gap):
                for put_call in "CP":
                    contract = Contract(symbol, expiration.isoformat(), put_call, strike)
                    option = Option(format_symbol(contract), contract, stock, spread)
                    option.previous_close = tick_above(ticks, option.value())
                    stock.options.append(option)
        _keep_busiest(stock, max(2, events // INPUTS_PER_SERIES // len(classes)))
        stocks.append(stock)
    return stocks


def from_chain(chain: Chain, day: date, events: int) -> Stock:
    stock = Stock(chain.underlying, chain.kind, Ticks.ALL_PENNY, chain.price, 20)
    live = [each for each in chain.listings if each.contract.expiration >= day.isoformat()]
    if not live:
        raise InputError(f"every series of the chain has expired by {day}")
    spreads = _implied_deviations(live, chain.price)
    for listing in live:
        expiration = listing.contract.expiration
        days = (date.fromisoformat(expiration) - day).days
        spread = spreads.get(expiration) or deviation(chain.price, stock.volatility_pct, days)
        option = Option(listing.symbol, listing.contract, stock, spread, previous_close(listing))
        if listing.ask:
            option.premium = (listing.bid + listing.ask) // 2 - option.value()
        stock.options.append(option)
    # At most half of the day goes on reference data. A root is listed, halted and resumed.
    roots = len({each.contract.root for each in live})
    _keep_busiest(stock, max(events // 8, events // 2 - 3 * roots))
    return stock


def _implied_deviations(listings: list[Listing], price: int) -> dict[str, int]:
    """By expiration, from the quoted out-of-the-money option that is nearest to the money."""
    spreads: dict[str, int] = {}
    for each in sorted(listings, key=lambda each: abs(each.contract.strike - price)):
        distance = each.contract.strike - price
        if each.ask and (distance >= 0) == (each.contract.put_call == "C"):
            at_the_money = (each.bid + each.ask + abs(distance)) // 2
            spreads.setdefault(each.contract.expiration, deviation_at_the_money(at_the_money))
    return spreads


def _keep_busiest(stock: Stock, count: int) -> None:
    """Trading gathers near the money and in the nearest expirations."""
    expirations = sorted({option.contract.expiration for option in stock.options})
    later = {text: rank * stock.price // 50 for rank, text in enumerate(expirations)}
    stock.options.sort(
        key=lambda each: abs(each.contract.strike - stock.price) + later[each.contract.expiration]
    )
    del stock.options[count:]


def _monthly_expirations(day: date) -> list[date]:
    """The third Friday of the next three months, or the day before where that is a holiday."""
    found = []
    for months in range(day.month, day.month + 3):
        fifteenth = date(day.year + months // 12, months % 12 + 1, 15)
        friday = fifteenth + timedelta(days=(4 - fifteenth.weekday()) % 7)
        found.append(friday if is_trading_day(friday) else friday - timedelta(days=1))
    return found
