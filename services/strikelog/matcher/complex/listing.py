"""From legs as written to a listed strategy, (a)(5) and (7)."""

from typing import Final

from strikelog.matcher.complex.strategy import Part, Strategy
from strikelog.matcher.directory import Directory
from strikelog.matcher.session import Session
from strikelog.values.strategies import format_legs, one_form
from strikelog_schemas import outputs
from strikelog_schemas.enums import Reason
from strikelog_schemas.groups import Leg

_LARGEST_RATIO: Final = 100


def check_legs(s: Session, directory: Directory, written: list[Leg]) -> Reason | None:
    if not s.rules.allow_complex:
        return Reason.NOT_UNDER_THESE_RULES
    if any(leg.series not in directory.series for leg in written):
        return Reason.UNKNOWN_SERIES
    listed = [directory.series[leg.series] for leg in written]
    if len(listed) < 2 or len({series.symbol for series in listed}) < len(listed):
        return Reason.BAD_LEGS
    first = listed[0]
    if any(each.root != first.root or each.multiplier != first.multiplier for each in listed):
        return Reason.BAD_LEGS
    most = first.option_class.max_legs
    if len(listed) > (s.rules.max_legs if most is None else most):
        return Reason.TOO_MANY_LEGS
    sizes = [abs(leg.ratio) for leg in written]
    if min(sizes) == 0 or max(sizes) > 3 * min(sizes):
        return Reason.BAD_RATIO
    legs, scale = one_form(written)
    if max(sizes) > _LARGEST_RATIO * abs(scale):
        return Reason.BAD_RATIO
    full = len(directory.strategies) >= s.rules.max_strategies
    return (
        Reason.TOO_MANY_STRATEGIES
        if full and format_legs(legs) not in directory.strategies
        else None
    )


def find(directory: Directory, written: list[Leg]) -> tuple[Strategy, int]:
    """The strategy that valid legs spell, listed or not, and the scale that they spell it in."""
    legs, scale = one_form(written)
    symbol = format_legs(legs)
    strategy = directory.strategies.get(symbol)
    if not isinstance(strategy, Strategy):
        parts = [Part(directory.series[leg.series], leg.ratio) for leg in legs]
        strategy = Strategy(symbol, legs, parts)
    return strategy, scale


def announce(s: Session, directory: Directory, strategy: Strategy) -> None:
    directory.strategies[strategy.symbol] = strategy
    underlying = strategy.option_class.underlying.symbol
    s.emit(outputs.StrategyListed(s.seq, s.time_ns, strategy.symbol, underlying, strategy.legs))
