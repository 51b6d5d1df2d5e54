"""A complex strategy's one form, and its name: +1:XYZ270319C00050000,-1:XYZ270319C00055000."""

from math import gcd

from strikelog_schemas.groups import Leg


def one_form(legs: list[Leg]) -> tuple[list[Leg], int]:
    """Ratios reduced, legs sorted and the first a buy; and what that divided the ratios by.

    There must be a leg, and no ratio of 0.
    """
    ordered = sorted(legs, key=_position)
    scale = gcd(*[leg.ratio for leg in legs]) * (1 if ordered[0].ratio > 0 else -1)
    return [Leg(leg.ratio // scale, leg.series) for leg in ordered], scale


def _position(leg: Leg) -> tuple[str, str]:
    """An OSI symbol's tail sorts by expiry, calls before puts, then strike."""
    return leg.series[-15:], leg.series


def format_legs(legs: list[Leg]) -> str:
    return ",".join([f"{'+' if leg.ratio >= 0 else ''}{leg.ratio}:{leg.series}" for leg in legs])


def is_strategy(series: str) -> bool:
    """Whether the `series` of an output names a strategy."""
    return ":" in series
