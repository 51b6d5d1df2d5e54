"""Leg prices for a trade between two complex orders, (c)(1) and (c)(2)(E). All in whole cents.

They sum to the net price, none is zero or outside its BBO, and if one is at a customer's price,
another is strictly inside its BBO. If such prices exist, they are found.
"""

from typing import Final, NamedTuple

NO_OFFER: Final = 99_999_999 + 1  # just above the highest price

_Range = tuple[int, int]


class Market(NamedTuple):
    """One leg's quotes. No bid is 0."""

    ratio: int
    bid: int
    ask: int
    customer_bids: bool
    customer_offers: bool
    national_bid: int
    national_ask: int


def leg_prices(legs: list[Market], net: int) -> list[int] | None:
    """Within the NBBO and off customers' prices where that can be done."""
    ratios = [leg.ratio for leg in legs]
    whole = [_between(leg.bid, leg.ask) for leg in legs]
    clear = [_between(m.bid + int(m.customer_bids), m.ask - int(m.customer_offers)) for m in legs]
    tries = [
        [
            (max(low, m.national_bid), min(high, m.national_ask))
            for (low, high), m in zip(clear, legs, strict=True)
        ],
        clear,
    ]
    if clear != whole:
        for at, leg in enumerate(legs):
            tries.append([*whole[:at], (leg.bid + 1, leg.ask - 1), *whole[at + 1 :]])
    for ranges in tries:
        prices = _lowest(ratios, ranges, net)
        if prices is not None:
            return prices
    return None


def _between(low: int, high: int) -> _Range:
    return max(low, 1), min(high, NO_OFFER - 1)


def _lowest(ratios: list[int], ranges: list[_Range], net: int) -> list[int] | None:
    """A leg that nobody offers is given no more room above its bid than the sum needs."""
    room = 8
    while True:
        cut = [
            (low, min(high, low + room) if high == NO_OFFER - 1 else high) for low, high in ranges
        ]
        prices = _solve(ratios, cut, net)
        if prices is not None or cut == ranges:
            return prices
        room *= 4


def _solve(ratios: list[int], ranges: list[_Range], net: int) -> list[int] | None:
    """Count each leg in steps from the end of its range that makes the net price least."""
    weights = [abs(ratio) for ratio in ratios]
    widths = [high - low for low, high in ranges]
    starts = [ranges[at][0 if ratio > 0 else 1] for at, ratio in enumerate(ratios)]
    target, span = net - _dot(ratios, starts), _dot(weights, widths)
    if min(widths) < 0 or not 0 <= target <= span:
        return None
    steps = [width * target // max(span, 1) for width in widths]
    short = target - _dot(weights, steps)
    for at, weight in enumerate(weights):
        more = min(widths[at] - steps[at], short // weight)
        steps[at] += more
        short -= more * weight
    exact = _search(weights, widths, steps, target) if short else steps
    if exact is None:
        return None
    return [starts[at] + (step if ratios[at] > 0 else -step) for at, step in enumerate(exact)]


def _search(
    weights: list[int], widths: list[int], near: list[int], target: int
) -> list[int] | None:
    """`near` misses by less than the largest weight, W. So any solution has one within 2W steps.

    Take the steps to a solution in the order that keeps the miss within W of zero. Among more
    than 2W of them the same miss comes up twice, and the steps in between can be left out.
    """
    reach = 2 * max(weights)
    lows = [max(step - reach, 0) for step in near]
    counts = [min(step + reach, widths[at]) - lows[at] + 1 for at, step in enumerate(near)]
    sums = [1]  # bit n of sums[k] is set if the first k legs can add n to their lows
    for at, weight in enumerate(weights):
        possible = 0
        for step in range(counts[at]):
            possible |= sums[at] << (step * weight)
        sums.append(possible)
    left = target - _dot(weights, lows)
    if not (sums[-1] >> left) & 1:
        return None
    for at in range(len(weights) - 1, -1, -1):
        while not (sums[at] >> left) & 1:
            left -= weights[at]
            lows[at] += 1
    return lows


def _dot(a: list[int], b: list[int]) -> int:
    return sum([x * y for x, y in zip(a, b, strict=True)])
