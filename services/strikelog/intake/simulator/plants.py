"""Violations planted for surveillance to find.

Each kind has a class and two members of its own, named by its place in `KINDS`, so that neither
the actors nor the other plants disturb it.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Final

from strikelog.errors import InputError
from strikelog.intake.simulator.stale_quote import stale_quote
from strikelog.values.osi import Contract, format_symbol
from strikelog.values.prices import CENT, DOLLAR
from strikelog.values.times import MILLISECOND, MINUTE
from strikelog_schemas import inputs
from strikelog_schemas.enums import Capacity, ExerciseKind, OpenClose, Side
from strikelog_schemas.groups import Handling, Party
from strikelog_schemas.inputs import Day, Input

LEAST_EVENTS: Final = 500
_LIMIT: Final = 100


@dataclass
class _Stage:
    day: Day
    root: str
    time: int
    made: list[Input] = field(default_factory=list)

    @property
    def culprit(self) -> str:
        return f"{self.root}A"

    @property
    def other(self) -> str:
        return f"{self.root}B"

    def series(self, strike: int = 50 * DOLLAR, days: int = 95) -> str:
        """Lists a call with the day's reference data."""
        expiration = date.fromisoformat(self.day.date) + timedelta(days=days)
        symbol = format_symbol(Contract(self.root, expiration.isoformat(), "C", strike))
        self.made.append(inputs.Series(self.day.time, symbol))
        return symbol

    def now(self) -> int:
        self.time += 100 * MILLISECOND
        return self.time

    def order(
        self, member: str, series: str, side: Side, qty: int, cents: int = 100
    ) -> inputs.Order:
        name = f"P{len(self.made)}"
        order = inputs.Order(self.now(), name, member, series, side, qty, cents * CENT)
        self.made.append(order)
        return order

    def trade(self, series: str, qty: int, cents: int = 100) -> inputs.Order:
        """The culprit buys from the other member. Returns its order."""
        self.order(self.other, series, Side.SELL, qty, cents)
        return self.order(self.culprit, series, Side.BUY, qty, cents)

    def away(self, series: str, bid: int, ask: int) -> None:
        self.made.append(inputs.Away(self.now(), series, "EXA", bid * CENT, 10, ask * CENT, 10))

    def register(self, series: str) -> None:
        self.made.append(inputs.Register(self.day.time, self.culprit, None, series))

    def limit(self) -> None:
        self.made.append(inputs.Class(self.day.time, self.root, position_limit=_LIMIT))

    def hold(self, series: str, qty: int) -> None:
        self.made.append(inputs.Position(self.day.time, self.culprit, series, qty))
        self.made.append(inputs.Position(self.day.time, self.other, series, -qty))

    def quote(self, series: str, bid: int | None) -> None:
        size = None if bid is None else 5
        self.made.append(inputs.Quote(self.now(), "PQ", self.culprit, series, bid, size, DOLLAR, 5))


def _continuous_quoting(s: _Stage) -> None:
    quoted, neglected = s.series(), s.series(55 * DOLLAR)
    s.register(quoted)
    s.register(neglected)
    s.quote(quoted, 90 * CENT)


def _quote_entry(s: _Stage) -> None:
    series = s.series()
    s.register(series)
    s.quote(series, 90 * CENT)
    s.quote(series, None)


def _out_of_class(s: _Stage) -> None:
    own = s.series(55 * DOLLAR)
    s.register(own)
    s.quote(own, 90 * CENT)
    s.trade(s.series(), 10)


def _exposure(s: _Stage) -> None:
    series = s.series()
    s.order(s.culprit, series, Side.SELL, 5).party = Party(None, Capacity.CUSTOMER, None, "PC1")
    s.order(s.culprit, series, Side.BUY, 5)


def _self_trade(s: _Stage) -> None:
    series = s.series()
    s.order(s.culprit, series, Side.SELL, 5)
    s.order(s.culprit, series, Side.BUY, 5)


def _trade_through(s: _Stage) -> None:
    series = s.series()
    s.away(series, 90, 95)
    s.trade(series, 5).handling = Handling(iso=True)


def _obvious_error(s: _Stage) -> None:
    series = s.series()
    s.away(series, 50, 200)
    s.trade(series, 5, 195)


def _position_limit(s: _Stage) -> None:
    s.limit()
    s.trade(s.series(), _LIMIT + 20)


def _exercise_limit(s: _Stage) -> None:
    series = s.series()
    s.limit()
    s.hold(series, _LIMIT)
    s.made.append(inputs.Exercise(s.now(), "PX1", s.culprit, series, _LIMIT))
    s.trade(series, 1)
    s.made.append(inputs.Exercise(s.now(), "PX2", s.culprit, series, 1))


def _position_report(s: _Stage) -> None:
    s.trade(s.series(), 200)


def _late_exercise(s: _Stage) -> None:
    series, hours = s.series(days=0), s.day.settings
    s.hold(series, 5)
    late = hours.close_time + hours.advice_cutoff_ms * MILLISECOND + MINUTE
    s.made.append(inputs.Exercise(late, "PX", s.culprit, series, 5, ExerciseKind.CONTRARY_ABANDON))


def _listing(s: _Stage) -> None:
    s.series()
    s.series(5_050 * CENT)


def _low_volume(s: _Stage) -> None:
    s.trade(s.series(), 99)


_PLANTS: Final[dict[str, Callable[[_Stage], None]]] = {
    "continuous_quoting": _continuous_quoting,
    "quote_entry": _quote_entry,
    "out_of_class": _out_of_class,
    "exposure": _exposure,
    "self_trade": _self_trade,
    "trade_through": _trade_through,
    "obvious_error": _obvious_error,
    "position_limit": _position_limit,
    "exercise_limit": _exercise_limit,
    "position_report": _position_report,
    "late_exercise": _late_exercise,
    "listing": _listing,
    "low_volume": _low_volume,
}
KINDS: Final = tuple(_PLANTS)
NAMES: Final = ("all", *KINDS, "incident")


def planted(day: Day, kinds: Sequence[str], events: int) -> list[Input]:
    for kind in kinds:
        if kind not in NAMES:
            raise InputError(f"cannot plant {kind!r}: choose from {', '.join(NAMES)}")
    if kinds and events < LEAST_EVENTS:
        raise InputError(f"cannot plant in {events} events: it takes at least {LEAST_EVENTS}")
    made = stale_quote(day) if "incident" in kinds else []
    for number, (kind, plant) in enumerate(_PLANTS.items(), 1):
        if kind in kinds or "all" in kinds:
            s = _Stage(day, f"PL{number:02}", day.settings.open_time + number * MINUTE)
            for member in (s.culprit, s.other):
                party = Party("0017", Capacity.FIRM, f"{member}-1", None, "desk1", OpenClose.OPEN)
                s.made.append(inputs.Member(day.time, member, party))
            s.made.append(inputs.Class(day.time, s.root, s.root))
            s.made.append(inputs.Underlying(s.now(), s.root, 50 * DOLLAR))
            plant(s)
            made += s.made
    return made
